"""Parents by name, from the catalog or from a user's file in the same format."""

import codecs
import difflib
import functools
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from derive.laws import names, stepwise
from derive.laws.combinations import combine
from derive.laws.parent import FORMS, Parent
from derive.laws.typed import Declarations, define
from derive.notation.expression import spelled_as_in
from derive.notation.formula import parameter_name
from numeric.errors import InputError

DEFINITIONS = (*FORMS, *stepwise.FORMS, "combination")
KEYS: dict[str, Any] = {
    "range": dict,
    "typical": dict,
    "support": list | str,
    "source": str,
    "aliases": list,
    "letters": dict,
}
MOST_BYTES = 1_000_000


@functools.cache
def lookup(name: str) -> Parent:
    """A parent in the catalog."""
    name, by = names.split(name)
    if by != "none":
        raise InputError(f"{names.model_name(name, by)} is a descendant, and cannot be a part. Name its parent.")
    return from_entry(name, names.entries()[name], {})


def from_entry(name: str, entry: Mapping[str, Any], others: Mapping[str, Any]) -> Parent:
    """A parent from its table. A combination may use the `others` in its file."""
    for key, value in entry.items():
        if key not in (*DEFINITIONS, *KEYS):
            near = difflib.get_close_matches(key, [*DEFINITIONS, *KEYS], 1)
            raise InputError(f"{key!r} is not a key of a parent.{f' Did you mean {near[0]}?' if near else ''}")
        if not isinstance(value, KEYS.get(key, object)):
            raise InputError(f"{key} has the wrong kind of value. See the examples in the catalog.")
    forms = [form for form in DEFINITIONS if form in entry]
    if len(forms) != 1:
        raise InputError(
            f"a parent needs exactly one of {', '.join(DEFINITIONS)}; this has {' and '.join(forms) or 'none'}."
        )
    if forms == ["combination"]:
        if extra := {"range", "typical", "support"} & set(entry):
            raise InputError(f"a combination takes its {min(extra)} from its parts. Give it there.")
        rest = {key: value for key, value in others.items() if key != name}
        parent = combine(
            name,
            str(entry["combination"]),
            lambda part: from_entry(part, rest[part], rest) if part in rest else lookup(part),
        )
    else:
        kind = stepwise.Stepwise if forms[0] in stepwise.FORMS else Parent
        if kind is not Parent and "support" in entry:
            raise InputError("a discrete parent takes no support: it lives on 1, 2, ...")
        formula, support = entry[forms[0]], entry.get("support")
        ranges, typical = (spelled_as_in([formula], entry.get(key)) for key in ("range", "typical"))
        parent = define(name, forms[0], formula, Declarations(ranges, typical), support, kind)
        refuse_strangers([*ranges, *typical], [one.name for one in parent.parameters])
    letters = {str(key): str(value) for key, value in entry.get("letters", {}).items()}
    return replace(parent, source=entry.get("source", ""), letters=letters)


def refuse_strangers(given: list[str], parameters: list[str]) -> None:
    for name in given:
        if parameter_name(name) not in parameters:
            raise InputError(
                f"a range is given for {name!r}, but the parameters are: {', '.join(parameters) or 'none'}."
            )


def from_file(path: Path, name: str | None) -> Parent:
    """The parent in a TOML file. If it holds several, `name` chooses; if one, `name` renames it."""
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
        if len(raw) > MOST_BYTES:
            raise InputError(f"{path} is over 1 MB, which is too large for a file of parents.")
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        tables = tomllib.loads(raw.decode("utf-16" if wide else "utf-8-sig").replace("\r\n", "\n").replace("\r", "\n"))
    except OSError as fault:
        raise InputError(f"cannot read {path}: {fault.strerror}.") from fault
    except UnicodeDecodeError as fault:
        raise InputError(f"{path} is not UTF-8 text (byte {fault.start + 1}). Save it as UTF-8.") from fault
    except (tomllib.TOMLDecodeError, RecursionError) as fault:
        raise InputError(
            f'{path} is not valid TOML: {fault}. A formula goes in straight quotes, as in cdf = "...".'
        ) from fault
    if not tables or not all(isinstance(table, dict) for table in tables.values()):
        raise InputError(f"{path} must hold a table for each parent, starting with its name, as in [my-parent].")
    if len(tables) > 1 and name not in tables:
        raise InputError(f"{path} holds several parents: {', '.join(tables)}. Choose one with --name.")
    key = name if name in tables else next(iter(tables))
    try:
        return replace(from_entry(key, tables[key], tables), name=names.checked(name or key))
    except InputError as fault:
        raise InputError(f"{path}, [{key}]: {fault}") from fault
