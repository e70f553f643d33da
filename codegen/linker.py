"""Copy into a module just the kernel definitions that it needs, under private names."""

import ast
import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources

# In the order of their imports, which is also the order in which to read them.
KERNELS = (
    "logs", "wide", "special", "panels", "law", "moments", "parents", "closed", "constructions", "combinations",
    "quantile", "table", "family", "sums", "steps", "discrete", "to_scipy",
)  # fmt: skip


@dataclass(frozen=True)
class _Definition:
    kernel: str
    names: tuple[str, ...]
    text: str
    uses: frozenset[str]
    is_constant: bool


def _bound(node: ast.stmt) -> tuple[str, ...]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return (node.name,)
    targets = node.targets if isinstance(node, ast.Assign) else [node.target] if isinstance(node, ast.AnnAssign) else []
    return tuple(name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name))


def _globals_in(node: ast.AST, names: set[str]) -> Iterable[ast.Name]:
    """Each mention of a top-level name that no enclosing function shadows."""
    if isinstance(node, ast.Name) and node.id in names:
        yield node
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        inner = [n for n in ast.walk(node) if n is not node]
        names = names - {n.arg for n in inner if isinstance(n, ast.arg)}
        names -= {n.id for n in inner if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        names -= {n.name for n in inner if isinstance(n, ast.FunctionDef)}
    for child in ast.iter_child_nodes(node):
        yield from _globals_in(child, names)


@functools.cache
def _library() -> tuple[list[_Definition], dict[str, str], list[tuple[str, str]]]:
    """Every definition; each kernel's description; and each import, as the name it binds and its statement."""
    definitions, descriptions, imports = [], {}, set()
    for kernel in KERNELS:
        source = resources.files("numeric.kernels").joinpath(f"{kernel}.py").read_text(encoding="utf-8")
        tree, lines = ast.parse(source), [line.encode() for line in source.splitlines()]
        descriptions[kernel] = ast.get_docstring(tree) or ""
        names = {name for node in tree.body for name in _bound(node)}
        for node in tree.body:
            if isinstance(node, ast.ImportFrom) and str(node.module).startswith("numeric."):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module != "__future__":
                imports |= {(alias.name, f"from {node.module}") for alias in node.names}
            elif isinstance(node, ast.Import):
                imports |= {(alias.asname or alias.name, ast.unparse(node)) for alias in node.names}
        for node in filter(_bound, tree.body):
            mentions = list(_globals_in(node, names))
            for mention in sorted(mentions, key=lambda n: -n.col_offset):
                line = lines[mention.lineno - 1]
                lines[mention.lineno - 1] = line[: mention.col_offset] + b"_" + line[mention.col_offset :]
            first = min([node.lineno, *(d.lineno for d in getattr(node, "decorator_list", ()))]) - 1
            while lines[first - 1].startswith(b"#"):
                first -= 1
            text = re.sub(r"(?m)^(def|class) ", r"\1 _", b"\n".join(lines[first : node.end_lineno]).decode())
            constant = not isinstance(node, ast.FunctionDef | ast.ClassDef)
            definitions.append(_Definition(kernel, _bound(node), text, frozenset(n.id for n in mentions), constant))
    return definitions, descriptions, sorted(imports)


def link(code: str) -> tuple[str, str]:
    """The imports and the kernel definitions for code that calls kernels by their names with a leading underscore."""
    definitions, descriptions, imports = _library()
    wanted = {node.id[1:] for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name) and node.id[0] == "_"}
    while True:
        chosen = [definition for definition in definitions if wanted & set(definition.names)]
        more = {name for definition in chosen for name in definition.uses} - wanted
        if not more:
            break
        wanted |= more
    text, previous = "", None
    for definition in chosen:
        if previous is None or definition.kernel != previous.kernel:
            heading = "\n".join(f"# {line}".rstrip() for line in descriptions[definition.kernel].splitlines())
            text += f"\n\n\n# {'-' * 118}\n{heading}"
            previous = None
        text += ("\n" if previous and previous.is_constant and definition.is_constant else "\n\n\n") + definition.text
        previous = definition
    used = {node.id for node in ast.walk(ast.parse(code + text)) if isinstance(node, ast.Name)}
    return _import_block([(name, statement) for name, statement in imports if name in used]), text.strip("\n")


def _import_block(imports: list[tuple[str, str]]) -> str:
    statements = {
        statement
        if statement.startswith("import")
        else f"{statement} import {', '.join(name for name, source in imports if source == statement)}"
        for _, statement in imports
    }
    ordered = sorted(statements, key=lambda line: (line.startswith("from"), line))
    outside = [line for line in ordered if line.split()[1].startswith(("numpy", "scipy"))]
    return "\n".join([*(line for line in ordered if line not in outside), "", *outside])
