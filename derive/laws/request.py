"""From what a user asks for, on the command line or in Python, to a descendant."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from derive.laws import catalog, names
from derive.laws.combinations import apply_generator, combine
from derive.laws.command import command_for
from derive.laws.constructions import construct, construct_with
from derive.laws.descendant import Descendant
from derive.laws.parent import FORMS, Parent
from derive.laws.typed import Declarations, define, define_generator, refuse_other_opening, with_bare_baseline
from numeric.errors import InputError

TYPED_FORMS = (*FORMS, "pmf")
UNNAMED = "custom"


def descendant_of(
    parent: str | os.PathLike[str] | None = None,
    by: str | None = None,
    name: str | None = None,
    u: object = None,
    v: object = None,
    ranges: Mapping[str, object] | None = None,
    typical: Mapping[str, object] | None = None,
    support: object = None,
    generator: object = None,
    **formula: object,
) -> Descendant:
    """See `derive.derive`."""
    typed = {form: text for form, text in formula.items() if text is not None}
    factors = {key: value for key, value in (("u", u), ("v", v)) if value is not None}
    _check_choices(parent, typed, by, factors)
    name = None if name is None else names.checked(name)
    parent_name = None if factors else name
    declarations = Declarations.for_formulas([*typed.values(), u, v, with_bare_baseline(generator)], ranges, typical)

    if parent is None:
        ((form, text),) = typed.items()
        refuse_other_opening(form, text)
        found = define(parent_name or UNNAMED, form, text, declarations, support)
    elif support is not None:
        raise InputError("a support can be given only with a typed parent.")
    elif _is_file(parent):
        found = declarations.applied_to(catalog.from_file(Path(parent), parent_name))
    else:
        text, by = _without_construction(str(parent), by, is_built_on=bool(factors) or generator is not None)
        found = declarations.applied_to(_named(text, parent_name))
        parent = text
    if generator is not None:
        found = apply_generator(parent_name or "", _generator(generator, declarations), found)

    if factors:
        ((by, given),) = factors.items()
        if isinstance(given, str) and given.strip() in names.entries():
            given = catalog.lookup(given)
        result = construct_with(name or f"{by}-{found.name}", found, by, given, declarations)
    else:
        by = by or "power"
        result = construct(names.model_name(found.name, by), found, by)
        declarations.refuse_for(result.own)
    declarations.refuse_strangers(result.parameters)

    options = {**typed, "generator": generator, "support": support, "range": ranges, "typical": typical}
    construction = factors or {"by": None if by == "power" else by}
    return replace(result, command=command_for(parent, {**options, **construction, "name": name}))


def _check_choices(parent: object, typed: Mapping[str, object], by: str | None, factors: Mapping[str, object]) -> None:
    if strangers := set(typed) - set(TYPED_FORMS):
        forms = ", ".join(TYPED_FORMS)
        raise TypeError(f"unexpected argument {min(strangers)!r}; a parent is typed as one of {forms}")
    if len(typed) + (parent is not None) != 1:
        flags = ", ".join(f"--{form}" for form in TYPED_FORMS)
        raise InputError(f"give one parent: a name such as weibull, a TOML file, or one of {flags}.")
    if by is not None and by not in names.PREFIXES:
        raise InputError(f"there is no construction called {by[:40]!r}. Use one of: {', '.join(names.PREFIXES)}.")
    if len(factors) + (by is not None) > 1:
        raise InputError("give only one of --by, --u and --v.")


def _is_file(given: object) -> bool:
    return isinstance(given, os.PathLike) or (isinstance(given, str) and given.lower().endswith(".toml"))


def _without_construction(model: str, by: str | None, is_built_on: bool) -> tuple[str, str | None]:
    """The parent's text, and the construction.

    A name such as lambda-weibull is the model itself, unless something else is to be made of it. Then it is the parent.
    """
    text, implied = names.split(model)
    if implied == "none":
        return text, by
    if is_built_on or by not in (None, "none", implied):
        return f"({model})", by
    return text, implied


def _named(text: str, name: str | None) -> Parent:
    found = combine("", text, catalog.Library()) if "(" in text else catalog.lookup(text)
    return replace(found, name=name) if name else found


def _generator(given: object, declarations: Declarations) -> Parent:
    """From a file, a name or a formula."""
    if _is_file(given):
        return declarations.applied_to(catalog.generator_in(Path(str(given))))
    named = catalog.Library().generator(given.strip()) if isinstance(given, str) else None
    return declarations.applied_to(named) if named else define_generator(UNNAMED, given, declarations)
