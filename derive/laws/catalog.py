"""Parents and generators by name, from the catalog or from a user's file in the same format."""

import codecs
import difflib
import functools
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import UnionType

from derive.laws import names, stepwise
from derive.laws.combinations import apply_generator, combine
from derive.laws.names import Table
from derive.laws.parent import FORMS, Parent
from derive.laws.typed import Declarations, define, define_generator, with_bare_baseline
from numeric.errors import InputError

DEFINITIONS = (*FORMS, "pmf", *stepwise.FORMS, "combination", "generator")
KEYS: dict[str, type | UnionType] = {
    "baseline": str,
    "range": dict,
    "typical": dict,
    "support": list | str,
    "source": str,
    "aliases": list,
    "letters": dict,
    "claims": list,
    "let": dict,
    "free": dict,
}
MOST_BYTES = 1_000_000


@dataclass(frozen=True)
class Library:
    """The tables of a user's file, and behind them the catalog."""

    tables: Mapping[str, Table] = field(default_factory=dict)

    def has_own(self, name: str) -> bool:
        return name in self.tables

    def parent(self, name: str) -> Parent:
        return from_entry(name, self.tables[name], self.tables) if self.has_own(name) else lookup(name)

    def generator(self, name: str) -> Parent | None:
        entry = self.tables.get(name, {})
        if "generator" not in entry:
            entry = names.generators().get(names.normalized(name), {})
        if not entry:
            return None
        _form_of(entry)
        return _generator(name, entry)


@functools.cache
def lookup(name: str) -> Parent:
    """A parent in the catalog."""
    name = names.in_catalog(name)
    return from_entry(name, names.entries()[name], {})


def from_entry(name: str, entry: Table, others: Mapping[str, Table]) -> Parent:
    """A parent from its table. A combination or a baseline may use the `others` in its file."""
    form = _form_of(entry)
    library = Library({key: table for key, table in others.items() if key != name})
    if form == "generator":
        if "baseline" not in entry:
            raise InputError(f'{name} is a generator, and needs a parent to apply to. Add baseline = "weibull".')
        parent = apply_generator(name, _generator(name, entry), combine("", entry["baseline"], library))
    else:
        declarations = _declarations(entry, form)
        if form == "combination":
            parent = declarations.applied_to(combine(name, str(entry[form]), library))
        else:
            parent = define(name, form, entry[form], declarations, entry.get("support"))
        declarations.refuse_strangers(parent.parameters)
    letters = {str(key): str(value) for key, value in entry.get("letters", {}).items()}
    return replace(parent, source=entry.get("source", ""), letters=letters)


def _form_of(entry: Table) -> str:
    """The key that defines it, once all of its keys are found in order."""
    for key, value in entry.items():
        if key not in (*DEFINITIONS, *KEYS):
            near = difflib.get_close_matches(key, [*DEFINITIONS, *KEYS], 1)
            guess = f" Did you mean {near[0]}?" if near else ""
            raise InputError(f"{key!r} is not a key of a parent.{guess}")
        if not isinstance(value, KEYS.get(key, object)):
            raise InputError(f"{key} has the wrong kind of value. See the examples in the catalog.")
    forms = [form for form in DEFINITIONS if form in entry]
    if len(forms) != 1:
        found = " and ".join(forms) or "none"
        raise InputError(f"a parent needs exactly one of {', '.join(DEFINITIONS)}; this has {found}.")
    (form,) = forms
    if "baseline" in entry and form != "generator":
        raise InputError("only a generator has a baseline.")
    if "support" in entry and form in ("combination", "generator"):
        raise InputError(f"a {form} takes its support from its parts. Give it there.")
    return form


def _declarations(entry: Table, form: str) -> Declarations:
    formula = with_bare_baseline(entry[form]) if form == "generator" else entry[form]
    return Declarations.for_formulas([formula], entry.get("range"), entry.get("typical"))


def _generator(name: str, entry: Table) -> Parent:
    declarations = _declarations(entry, "generator")
    generator = define_generator(name, entry["generator"], declarations)
    declarations.refuse_strangers(generator.parameters)
    return generator


def from_file(path: Path, name: str | None) -> Parent:
    """The parent in a TOML file. If it holds several, `name` chooses; if one, `name` renames it."""
    tables = tables_in(path)
    parents = parents_among(tables)
    if len(parents) > 1 and name not in tables:
        raise InputError(f"{path} holds several parents: {', '.join(parents)}. Choose one with --name.")
    key = name if name in tables else next(iter(parents or tables))
    try:
        return replace(from_entry(key, tables[key], tables), name=names.checked(name or key))
    except InputError as fault:
        raise InputError(f"{path}, [{key}]: {fault}") from fault


def parents_among(tables: Mapping[str, Table]) -> list[str]:
    """A generator with no baseline is not one."""
    return [key for key, table in tables.items() if "generator" not in table or "baseline" in table]


def generator_in(path: Path) -> Parent:
    """The one generator in a TOML file."""
    generators = {key: table for key, table in tables_in(path).items() if "generator" in table}
    if len(generators) != 1:
        raise InputError(f"{path} must hold one table with a generator, and has {len(generators)}.")
    ((name, entry),) = generators.items()
    _form_of(entry)
    return _generator(names.checked(name), entry)


def tables_in(path: Path) -> dict[str, Table]:
    try:
        tables = tomllib.loads(_text_of(path))
    except (tomllib.TOMLDecodeError, RecursionError) as fault:
        advice = 'A formula goes in straight quotes, as in cdf = "..."; and LaTeX in single ones.'
        raise InputError(f"{path} is not valid TOML: {fault}. {advice}") from fault
    if not tables or not all(isinstance(table, dict) for table in tables.values()):
        raise InputError(f"{path} must hold a table for each parent, starting with its name, as in [my-parent].")
    return tables


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
    except OSError as fault:
        raise InputError(f"cannot read {path}: {fault.strerror}.") from fault
    if len(raw) > MOST_BYTES:
        raise InputError(f"{path} is over 1 MB, which is too large for a file of parents.")
    is_wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as fault:
        raise InputError(f"{path} is not UTF-8 text (byte {fault.start + 1}). Save it as UTF-8.") from fault
    return text.replace("\r\n", "\n").replace("\r", "\n")
