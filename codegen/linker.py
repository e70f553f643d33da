"""Copy into a module just the kernel definitions that it needs, under private names. It does not import SymPy.

A module's own part is its text with the two lines IMPORTS and KERNELS in place of all that is copied.
"""

import ast
import functools
import graphlib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import resources

PACKAGE = "numeric.kernels"
IMPORTS, KERNELS = "# <imports>", "# <kernels>"
RULE = "# " + "-" * 118  # over each file's definitions
LAST_LINES = f"{RULE}\n# This distribution, put together.\n\n"


@dataclass(frozen=True)
class _Definition:
    """A function, class or assignment at the top of a kernel file. Only those that a module needs are looked into."""

    file: str
    names: tuple[str, ...]
    node: ast.stmt
    lines: list[bytes]  # of the file
    kernel_names: set[str]
    imported: set[str]

    @functools.cached_property
    def _mentions(self) -> list[ast.Name]:
        return list(_globals_in(self.node, self.kernel_names | self.imported))

    @functools.cached_property
    def text(self) -> str:
        return _private_text(self.node, self.lines, [one for one in self._mentions if one.id in self.kernel_names])

    @functools.cached_property
    def uses(self) -> frozenset[str]:
        """Kernels' names, and imported ones."""
        return frozenset(f"_{one.id}" if one.id in self.kernel_names else one.id for one in self._mentions)

    @property
    def is_constant(self) -> bool:
        return not isinstance(self.node, ast.FunctionDef | ast.ClassDef)


@dataclass(frozen=True, order=True)
class _Import:
    """`import module as name`, or `from module import name`."""

    is_from: bool
    module: str
    name: str


@dataclass(frozen=True)
class _File:
    description: str
    definitions: list[_Definition]
    imports: set[_Import]
    needs: list[str]  # the kernel files that it imports


def linked(own_part: str) -> str:
    """The whole text of a module, whose own part calls kernels by their names with a leading underscore."""
    files = _library()
    mentioned = {node.id for node in ast.walk(ast.parse(own_part)) if isinstance(node, ast.Name)}
    chosen = _reached(mentioned, [definition for file in files.values() for definition in file.definitions])
    _refuse_clashes(chosen)
    used = mentioned.union(*(definition.uses for definition in chosen))
    imports = {one for file in files.values() for one in file.imports} | {_Import(True, "typing", "overload")}
    sections = [
        _section(files[name].description, list(definitions))
        for name, definitions in itertools.groupby(chosen, lambda definition: definition.file)
    ]
    # The docstring comes first and may hold a user's words, so each marker is sought from the end.
    before, _, last = own_part.rpartition(f"\n{KERNELS}\n\n\n")
    head, _, code = before.rpartition(f"\n{IMPORTS}\n")
    import_block = _import_block([one for one in imports if one.name in used])
    return f"{head}\n{import_block}\n{code}\n" + "\n\n\n".join([*sections, LAST_LINES + last])


def own_part(text: str) -> str:
    """The inverse of `linked`."""
    head, future, rest = text.rpartition("\nfrom __future__ import annotations\n\n")
    code = rest[rest.index("\n\n__all__") : rest.index(RULE)]
    return f"{head}{future}{IMPORTS}{code}{KERNELS}\n\n\n{rest.rpartition(LAST_LINES)[2]}"


def _reached(names: set[str], definitions: Sequence[_Definition]) -> list[_Definition]:
    """The definitions of these names, and of all that those use in turn."""
    while True:
        chosen = [definition for definition in definitions if names.intersection(definition.names)]
        more = names.union(*(definition.uses for definition in chosen))
        if more == names:
            return chosen
        names = more


def _refuse_clashes(definitions: Sequence[_Definition]) -> None:
    """A module has one namespace, where a second file's definition would silently replace the first's."""
    homes: dict[str, str] = {}
    for definition in definitions:
        for name in definition.names:
            if homes.setdefault(name, definition.file) != definition.file:
                raise NameError(f"the kernel {name[1:]} is defined in both {homes[name]}.py and {definition.file}.py")


def _section(description: str, definitions: Sequence[_Definition]) -> str:
    text = "\n".join([RULE, *(f"# {line}".rstrip() for line in description.splitlines())])
    follows_constant = False
    for definition in definitions:
        text += "\n" if follows_constant and definition.is_constant else "\n\n\n"
        text += definition.text
        follows_constant = definition.is_constant
    return text


def _import_block(imports: Sequence[_Import]) -> str:
    """The standard library's, and then NumPy's and SciPy's."""
    standard: list[str] = []
    outside: list[str] = []
    for (is_from, module), group in itertools.groupby(sorted(imports), lambda one: (one.is_from, one.module)):
        names = ", ".join(one.name for one in group)
        if is_from:
            statement = f"from {module} import {names}"
        else:
            statement = f"import {module}" if names == module else f"import {module} as {names}"
        (outside if module.startswith(("numpy", "scipy")) else standard).append(statement)
    return "\n".join([*standard, "", *outside])


@functools.cache
def _library() -> dict[str, _File]:
    """Every kernel file, each after those that it imports."""
    paths = sorted(resources.files(PACKAGE).iterdir(), key=lambda path: path.name)
    sources = {path.name[:-3]: path for path in paths if re.fullmatch(r"[a-z]\w*\.py", path.name)}
    files = {name: _read(name, path.read_text(encoding="utf-8")) for name, path in sources.items()}
    order = graphlib.TopologicalSorter({name: file.needs for name, file in files.items()}).static_order()
    return {name: files[name] for name in order}


def _read(file: str, source: str) -> _File:
    tree = ast.parse(source)
    kernel_names = {name for node in tree.body for name in _bound(node)}
    imports: set[_Import] = set()
    needs = []
    for node in tree.body:
        if isinstance(node, ast.Import):
            imports |= {_Import(False, alias.name, alias.asname or alias.name) for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and str(node.module).startswith(PACKAGE):
            kernel_names |= {alias.name for alias in node.names}
            needs.append(str(node.module).removeprefix(f"{PACKAGE}."))
        elif isinstance(node, ast.ImportFrom) and node.module != "__future__":
            imports |= {_Import(True, str(node.module), alias.name) for alias in node.names}

    lines = [line.encode() for line in source.splitlines()]  # the parser counts columns in bytes
    imported = {one.name for one in imports}
    definitions = [
        _Definition(file, tuple(f"_{name}" for name in _bound(node)), node, lines, kernel_names, imported)
        for node in filter(_bound, tree.body)
    ]
    return _File(ast.get_docstring(tree) or "", definitions, imports, needs)


def _private_text(node: ast.stmt, lines: list[bytes], mentions: Sequence[ast.Name]) -> str:
    """A definition with the comment over it, and an underscore before its name and each of these mentions."""
    for mention in sorted(mentions, key=lambda one: -one.col_offset):
        line = lines[mention.lineno - 1]
        lines[mention.lineno - 1] = line[: mention.col_offset] + b"_" + line[mention.col_offset :]
    first = min(one.lineno for one in [node, *getattr(node, "decorator_list", ())]) - 1
    while lines[first - 1].startswith(b"#"):
        first -= 1
    return re.sub(r"(?m)^(def|class) ", r"\1 _", b"\n".join(lines[first : node.end_lineno]).decode())


def _bound(node: ast.stmt) -> tuple[str, ...]:
    """The names that a statement defines."""
    match node:
        case ast.FunctionDef() | ast.ClassDef():
            return (node.name,)
        case ast.Assign():
            targets = node.targets
        case ast.AnnAssign() | ast.AugAssign():
            targets = [node.target]
        case _:
            return ()
    return tuple(name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name))


def _globals_in(node: ast.AST, names: set[str]) -> Iterator[ast.Name]:
    """Each mention of one of these top-level names that no enclosing function shadows."""
    if isinstance(node, ast.Name) and node.id in names:
        yield node
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        names = names - set(_locals_of(node))
    for child in ast.iter_child_nodes(node):
        yield from _globals_in(child, names)


def _locals_of(function: ast.AST) -> Iterator[str]:
    for node in ast.walk(function):
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.FunctionDef) and node is not function:
            yield node.name
