"""Generated modules by name or path. A named model is generated on first use, and then cached."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from platformdirs import user_cache_path

from codegen.linker import linked
from derive.laws import names
from numeric.errors import InputError
from numeric.files import write_atomically
from numeric.model import Model, module_from_source

CACHE_VARIABLE = "BYPARTS_CACHE"
SHIPPED = Path(__file__).parent / "shipped"  # the own lines of common models, which have been verified
_GENERATOR = ("derive", "codegen", "numeric/kernels", "numeric/reference")
_PARENT_FILE = re.compile(r"(.*\.toml)(?::([^:]*))?", re.IGNORECASE | re.DOTALL)


def load(name_or_path: str | os.PathLike[str]) -> ModuleType:
    """The module of a model such as "lambda-weibull" or "weibull" (the parent), or the one in a .py file.

    A parent's TOML file stands where its name would: "paper.toml", "lambda-paper.toml", or "paper.toml:its-table".
    """
    name = os.fspath(name_or_path)
    if found := _PARENT_FILE.fullmatch(name):
        return _from_parent_file(*found.groups())
    if not isinstance(name_or_path, str) or name.lower().endswith(".py"):
        return _from_file(Path(name))
    return _cached(name, partial(_generate, name))


def _cached(request: str, generate: Callable[[], str]) -> ModuleType:
    label = re.sub(r"[^a-z0-9]+", "_", request.lower())[:60]
    file = cache_folder() / _generator_digest() / f"{label}_{_digest(os.fsencode(request))[:16]}.py"
    source = _read_cached(file)
    if source is None:
        source = generate()
        # Runs that race write the same bytes, each in one step. A cache that cannot be written only costs time.
        with suppress(InputError, OSError):
            write_atomically({file: source + _seal(source)})
    return module_from_source(source)


def cache_folder() -> Path:
    """Where generated models are kept. It is safe to delete."""
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("byparts", appauthor=False))


def _generate(name: str) -> str:
    """A shipped model needs only its kernels linked. A test shows that this gives the text of a full run."""
    shipped = {file.stem: file for file in SHIPPED.glob("*.txt")}
    if name in shipped:
        return linked(shipped[name].read_text(encoding="utf-8"))
    return _derive(name)


def _derive(name: str) -> str:
    from derive.derivation import derive

    parent, by = names.split(name)
    return derive(parent, by=by).source


def _from_parent_file(file: str, table: str | None) -> ModuleType:
    """The module is cached under the file's tables, so an edit takes effect at once."""
    from derive.derivation import derive
    from derive.laws import catalog

    file, by = (file, "none") if os.path.lexists(file) else names.without_prefix(file)
    tables = catalog.tables_in(Path(file))
    parents = catalog.parents_among(tables)
    if parents and table not in parents and (table is not None or len(parents) > 1):
        raise InputError(f"name one of the parents in {file}: {', '.join(f'{file}:{each}' for each in parents)}.")
    return _cached(f"{by} {file} {table} {tables}", lambda: derive(file, by=by, name=table).source)


def _read_cached(file: Path) -> str | None:
    """The cached text, unless it is missing or damaged."""
    try:
        text = file.read_bytes().decode()
    except (OSError, UnicodeDecodeError):
        return None
    source = text[: -len(_seal(""))]
    return source if source and text == source + _seal(source) else None


def _seal(source: str) -> str:
    return f"# sha256 {_digest(source.encode())}\n"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def _generator_digest() -> str:
    """A hash of the code and catalog that decide a module's text, so that a stale module is never found."""
    root = Path(__file__).parent.parent
    files = (file for package in _GENERATOR for file in (root / package).rglob("*") if file.is_file())
    paths = sorted(file.relative_to(root).as_posix() for file in files)
    wanted = (name for name in paths if not re.search(r"^derive/cli/|__pycache__|/\.", name))
    return _digest(b"".join(name.encode() + (root / name).read_bytes() for name in wanted))[:16]


def _from_file(path: Path) -> ModuleType:
    try:
        source = path.read_text(encoding="utf-8-sig")
    except OSError as fault:
        raise InputError(f"cannot read the module {path}: {fault.strerror}.") from fault
    except ValueError as fault:
        raise InputError(f"{path} is not a generated module: it is not UTF-8 text.") from fault
    if not re.search(r"^MODEL\b", source, re.MULTILINE):  # never run a script that was named by mistake
        raise InputError(f"{path} is not a generated module: it has no MODEL record.")
    try:
        module = module_from_source(source)
        Model.of(module)
        _ = module.logsf, module.ppf, module.rvs
    except InputError:
        raise
    except Exception as fault:
        raise InputError(
            f"the module {path} is damaged ({type(fault).__name__}: {fault}). Generate it again."
        ) from fault
    return module
