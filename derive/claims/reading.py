"""Read a claim: cut it into its formulas, which go to the parser, and the words and signs between them.

mean = scale/(a - 1) if a > 1                   a relation
hazard(t) -> inf as t -> 0 if xi > 1            a limit
hazard is bathtub if shape > 1, xi > 1          a shape
"""

import difflib
import re
from typing import cast

import sympy as sp

from codegen.functions import Expr
from derive.claims.language import Reader
from derive.claims.statement import (
    ANY_OTHER_SHAPE,
    SHAPES,
    Assertion,
    Conditions,
    Limit,
    Relation,
    Shape,
    Sign,
    Statement,
    Verb,
)
from derive.claims.subject import TIME, Subject, plain
from derive.claims.values.quantities import QUANTITIES, Argument
from derive.notation.formula import MOST_CHARACTERS, parameter_name
from derive.reference.formulas import LawParameters, free_symbols
from numeric.errors import InputError

MOST_ORDER = 50
# The names that an argument may go by, where the claim gives it none.
USUAL_ARGUMENTS: dict[Argument, tuple[str, ...]] = {
    "time": ("t",),
    "order": ("n", "order", "r", "k"),
    "level": ("q", "p", "u"),
    "rate": ("s", "z"),
}
_ALIASES = {alias: name for name, quantity in QUANTITIES.items() for alias in (name, *quantity.aliases)}
_OTHER_SPELLINGS = {
    r"≤|\\leq?\b": "<=",
    r"≥|\\geq?\b": ">=",
    r"≠|\\neq?\b": "!=",
    r"→|\\to\b|\\rightarrow\b": "->",
    "==": "=",
    "∞": " inf ",
}
_SIGN = r"->|<=|>=|(?<=\s)!=|(?<=\w)!=(?=\S)|[<>=]"  # n! = 6 has a factorial, and no inequality
_HEAD = re.compile(r"\s*(\w+)\s*(?:\(([^()=]*|[^()=]*\([^()]*\)[^()=]*)\))?\s*")
_EXPECTATION = re.compile(r"\s*E\s*[(\[]\s*[TX]\s*(?:\^(.+))?[)\]]\s*")
_SHAPE = re.compile(r"(.+?)\s+(is never|is|can be|starts|ends)\s+([A-Za-z, -]+)")
_FORMS = (
    'write a claim as "QUANTITY = FORMULA", "hazard(t) -> inf as t -> 0" or "hazard is bathtub", and then any '
    f'condition, as in "if shape > 1". The quantities are: {", ".join(QUANTITIES)}.'
)


def read_claim(claim: str, subject: Subject) -> Statement:
    text = _in_usual_signs(claim)
    said, *rest = _cut(text, r"\sif\s")[::2]
    if len(rest) > 1:
        raise InputError('a claim has one "if". Join its conditions with commas, or with "or".')
    said, *approach = _cut(said, r"\sas\s")[::2]
    parts = _cut(said, _SIGN)
    shape = _SHAPE.fullmatch(said.strip()) if len(parts) == 1 else None
    is_limit = len(parts) == 3 and parts[1] == "->"
    if not (shape or len(parts) == 3) or len(approach) != is_limit:
        raise InputError(_FORMS)

    opening = shape[1] if shape else parts[0]
    quantity, argument = _head(opening, subject, text[len(opening) :])
    reader = Reader(subject, (parameter_name(argument),) if argument.isidentifier() else ())
    left = _quantity(reader, quantity, argument) if quantity else _left_side(reader, opening)
    assertion: Assertion
    if shape:
        assertion = _shape(left, cast(Verb, shape[2]), shape[3], subject)
    elif is_limit:
        assertion = Limit(left, reader.formula(parts[2]), *_approach(reader, approach[0]))
    else:
        assertion = Relation(left, cast(Sign, parts[1]), reader.formula(parts[2]))
    regions = _regions(reader, rest[0]) if rest else ((),)
    title = quantity or opening.strip()
    arguments = _arguments(assertion, regions, subject, title)
    return Statement(title, assertion, regions, arguments, quantity, dict(sorted(reader.letters.items())))


def read_conditions(text: str, subject: Subject) -> Conditions:
    """Conditions that are joined by commas."""
    return _conditions(Reader(subject), _in_usual_signs(text)) if text.strip() else ()


def _in_usual_signs(claim: str) -> str:
    if len(claim) > 2 * MOST_CHARACTERS:
        raise InputError(f"the claim has {len(claim)} characters; the limit is {MOST_CHARACTERS} for each side.")
    for spelling, sign in _OTHER_SPELLINGS.items():
        claim = re.sub(spelling, sign, claim)
    return claim


def _cut(text: str, separator: str) -> list[str]:
    """The parts of a text, and between them each separator that no bracket encloses."""
    parts, start = [], 0
    for match in re.finditer(separator, text):
        before = text[: match.start()]
        if sum(map(before.count, "([{")) <= sum(map(before.count, ")]}")):
            parts += [text[start : match.start()], match[0]]
            start = match.end()
    return [*parts, text[start:]]


def _head(opening: str, subject: Subject, rest: str) -> tuple[str | None, str]:
    """The quantity that a claim opens with, if it is just that, and the text of its argument."""
    if expectation := _EXPECTATION.fullmatch(opening):
        return "moment", (expectation[1] or "1").strip().removeprefix("{").removesuffix("}")
    head = _HEAD.fullmatch(opening)
    if head is None or head[1] in subject.terms:
        return None, ""
    name = _ALIASES.get(head[1]) or _ALIASES.get(head[1].lower())
    if name is None:
        return None, ""
    kind, argument = QUANTITIES[name].argument, (head[2] or "").strip()
    if kind is None:
        if argument and not argument.isidentifier():
            raise InputError(f"the {name} takes no argument.")
        return name, ""
    if not argument:
        free = [one for one in USUAL_ARGUMENTS[kind] if not subject.knows(one)] or [kind]
        used = (one for one in free if re.search(rf"(?<![A-Za-z_\\]){one}(?!\w)", rest))
        return name, next(used, free[0])
    if not subject.knows(parameter_name(argument)):
        return name, argument
    parameter = subject.variables.get(parameter_name(argument))
    is_of_law = any(e.has(plain(parameter_name(argument))) for e in subject.parameters)
    if parameter and is_of_law and not (kind == "time" and parameter.role in ("scale", "location")):
        raise InputError(f"{argument} is a parameter of {subject.d.name}. Give the claim's argument another name.")
    return name, f"({argument})"


def _quantity(reader: Reader, name: str, argument: str) -> Expr:
    if not argument:
        return reader.quantity(name, [], {})
    value, kind = reader.formula(argument, "the claim's argument"), QUANTITIES[name].argument
    if value.is_Rational and kind == "order" and abs(value) >= MOST_ORDER:
        raise InputError(f"the order of a moment must be a name, as in moment(n), or a number under {MOST_ORDER}.")
    if value.is_Rational and kind == "level" and not 0 <= value <= 1:
        raise InputError("the argument of a quantile must be a name, as in quantile(q), or a probability.")
    return reader.quantity(name, [value], {})


def _left_side(reader: Reader, text: str) -> Expr:
    word = re.fullmatch(r"\s*(\w+)\s*(\(\w*\))?\s*", text)
    if word and not reader.subject.knows(word[1]):
        near = difflib.get_close_matches(word[1].lower(), QUANTITIES, n=1)
        if near or not word[2]:
            raise InputError(f"{word[1]} is not a quantity.{f' Did you mean {near[0]}?' if near else ''}\n{_FORMS}")
    return reader.formula(text, "the claim's left side")


def _shape(curve: Expr, verb: Verb, listed: str, subject: Subject) -> Shape:
    names = frozenset(re.split(r",\s*(?:or\s+|and\s+)?|\s+or\s+|\s+and\s+", listed.strip().lower()))
    known = ["increasing", "decreasing"] if verb in ("starts", "ends") else [*SHAPES.values(), ANY_OTHER_SHAPE]
    if strangers := names - set(known):
        raise InputError(f"{min(strangers)!r} is not a shape that a curve {verb}. Use: {', '.join(known)}.")
    times = [symbol for symbol in free_symbols(curve) if symbol.name not in subject.variables]
    if len(times) != 1 or _kinds(curve).get(times[0], "time") != "time":
        raise InputError("only a function of time has a shape, as the hazard, pdf or mrl does.")
    return Shape(curve, times[0], verb, names)


def _approach(reader: Reader, text: str) -> tuple[Expr, Expr]:
    parts = _cut(text, "->")
    variable = reader.formula(parts[0], "the limit's variable")
    if len(parts) != 3 or not variable.is_Symbol:
        raise InputError('end a limit with the time or a parameter, and where it goes, as in "as t -> 0".')
    end = reader.formula(parts[2], "the limit's end")
    if end.has(variable):
        raise InputError(f"the end of the limit cannot depend on {variable}.")
    return variable, end


def _regions(reader: Reader, text: str) -> tuple[Conditions, ...]:
    return tuple(_conditions(reader, part) for part in _cut(text, r"\sor\s")[::2])


def _conditions(reader: Reader, text: str) -> Conditions:
    conditions: list[Relation] = []
    for chain in _cut(text, r",(?:\s*and\s)?|\sand\s")[::2]:
        parts = _cut(chain, _SIGN)
        if len(parts) == 1 or "->" in parts:
            raise InputError(f'{chain.strip()!r} is not a condition. Write one as "shape > 1" or "0 < p <= 1".')
        sides = [reader.formula(part, "the condition") for part in parts[::2]]
        conditions += map(Relation, sides, cast(list[Sign], parts[1::2]), sides[1:])
    return tuple(conditions)


def _kinds(e: Expr) -> dict[Expr, Argument]:
    """The kind of each symbol that stands in the argument of a quantity."""
    kinds: dict[Expr, Argument] = {}
    for node in sp.preorder_traversal(e):
        quantity = QUANTITIES.get(node.func.__name__) if node.args and node.args[-1].func == LawParameters else None
        if quantity and quantity.argument:
            kinds |= dict.fromkeys(free_symbols(node.args[0]), quantity.argument)
    return kinds


def _arguments(
    assertion: Assertion, regions: tuple[Conditions, ...], subject: Subject, title: str
) -> dict[Expr, Argument]:
    """The symbols that are no parameters. Each must be the argument of a quantity, or else it is a slip."""
    conditions = [condition for region in regions for condition in region]
    formulas = [*assertion.formulas, *(e for condition in conditions for e in condition.formulas)]
    kinds = {symbol: kind for e in formulas for symbol, kind in _kinds(e).items()}
    used = {symbol for e in formulas for symbol in free_symbols(e)}
    if not isinstance(assertion, Relation):
        if isinstance(assertion, Shape) and any(assertion.variable in one.symbols for one in conditions):
            raise InputError(f"a shape is of all times, so its conditions cannot have {assertion.variable}.")
        if assertion.variable not in used:
            raise InputError(f"the limit is in {assertion.variable}, but neither side depends on it.")
    is_of_no_time = assertion.formulas[0].func.__name__ in QUANTITIES and "time" not in kinds.values()
    if TIME in kinds or not is_of_no_time:
        kinds[TIME] = kinds.get(TIME, "time")
    others = sorted((symbol for symbol in used if symbol.name not in subject.variables), key=str)
    for symbol in others:
        if symbol not in kinds:
            allowed = [*subject.variables, *(one.name for one in others if one in kinds)]
            raise InputError(
                f"the claim has {symbol}, but the {title} of {subject.d.name} depends on: "
                f"{', '.join(allowed) or 'nothing'}.\n"
                f'If it is a letter of the paper, say what it stands for, as in --let "{symbol}=1/scale".'
            )
    for symbol in others:
        if kinds[symbol] == "order" and any(_lets_below_zero(one, symbol) for one in conditions):
            kinds[symbol] = "signed order"
    return {symbol: kinds[symbol] for symbol in others}


def _lets_below_zero(condition: Relation, order: Expr) -> bool:
    """An order is positive, unless the claim gives it a lower bound of its own, as in n > -shape."""
    if condition.sign in ("=", "!="):
        return False
    greater, lesser = condition.formulas if ">" in condition.sign else condition.formulas[::-1]
    slope = sp.diff(greater - lesser, order)
    return slope != 0 and not slope.could_extract_minus_sign() and not (greater == order and lesser.is_nonnegative)
