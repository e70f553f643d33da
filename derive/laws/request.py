"""From what a user asks for, on the command line or in Python, to a descendant."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from derive.laws import catalog, names
from derive.laws.combinations import combine
from derive.laws.constructions import construct, construct_with
from derive.laws.descendant import Descendant
from derive.laws.parent import FORMS, Parent
from derive.laws.typed import Declarations, define
from derive.notation.expression import spelled_as_in
from numeric.errors import InputError


def descendant_of(
    parent: str | os.PathLike[str] | None = None,
    by: str | None = None,
    name: str | None = None,
    u: Any = None,
    v: Any = None,
    ranges: Mapping[str, Any] | None = None,
    typical: Mapping[str, Any] | None = None,
    support: Any = None,
    **formula: Any,
) -> Descendant:
    """See `derive.derive`."""
    typed = {form: text for form, text in formula.items() if text is not None}
    if strangers := set(typed) - set(FORMS):
        raise TypeError(f"unexpected argument {min(strangers)!r}; a parent is typed as one of {', '.join(FORMS)}")
    if len(typed) + (parent is not None) != 1:
        raise InputError(f"give one parent: a name such as weibull, a TOML file, or one of --{', --'.join(FORMS)}.")
    if by is not None and by not in names.PREFIXES:
        raise InputError(f"there is no construction called {by[:40]!r}. Use one of: {', '.join(names.PREFIXES)}.")
    factors = {key: value for key, value in (("u", u), ("v", v)) if value is not None}
    if len(factors) + (by is not None) > 1:
        raise InputError("give only one of --by, --u and --v.")
    name = None if name is None else names.checked(name)
    ranges, typical = (spelled_as_in([*typed.values(), u, v], spans) for spans in (ranges, typical))
    if typed:
        ((form, text),) = typed.items()
        found, implied = (
            define(
                "custom" if factors or name is None else name,
                form,
                text,
                Declarations(ranges or {}, typical or {}),
                support,
            ),
            None,
        )
        inherited = []
    else:
        if support is not None:
            raise InputError("a support can be given only with a typed parent.")
        found, implied = _named(parent or "", None if factors else name)
        inherited = [one.name for one in found.parameters]
    if implied and (factors or by not in (None, implied)):
        raise InputError(f"{parent} already names a construction. Give its parent, {found.name}, instead.")
    if factors:
        ((by, given),) = factors.items()
        if isinstance(given, str) and given.strip() in names.entries():
            given = catalog.lookup(given)
        result = construct_with(name or f"{by}-{found.name}", found, by, given, ranges or {}, typical or {})
    else:
        by = by or implied or "power"
        result = construct(names.model_name(found.name, by), found, by)
    given_for = [*(ranges or ()), *(typical or ())]
    if fixed := [one for one in given_for if one in inherited or (one in ("xi", "lam") and not factors)]:
        raise InputError(
            f"the range of {fixed[0]} is already set. To change a parent's, type it or put it in a TOML file."
        )
    catalog.refuse_strangers(given_for, [one.name for one in result.parameters])
    return result


def _named(parent: str | os.PathLike[str], name: str | None) -> tuple[Parent, str | None]:
    """The parent, and the construction that its name implies, if any."""
    if not isinstance(parent, str) or parent.lower().endswith(".toml"):
        return catalog.from_file(Path(parent), name), None
    text, by = names.split(parent)
    found = combine("", text, catalog.lookup) if "(" in text else catalog.lookup(text)
    return (replace(found, name=name) if name else found), None if by == "none" else by
