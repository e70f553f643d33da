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
from derive.claims import printed
from derive.claims.language import INFINITIES, Reader
from derive.claims.statement import (
    Assertion,
    Conditions,
    Limit,
    Relation,
    Shape,
    Sign,
    Statement,
    Verb,
)
from derive.claims.subject import TIME, Subject, name_and_arguments, plain, spelled
from derive.claims.values.formulas import LawParameters, free_symbols
from derive.claims.values.quantities import QUANTITIES, Argument
from derive.notation.formula import MOST_CHARACTERS, parameter_name
from derive.notation.outline import equal_forms
from derive.notation.tokens import Source
from derive.theorems.conditions import ALWAYS
from derive.theorems.patterns import ANY_OTHER_SHAPE, SHAPES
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
_SIGN = r"->|<=|>=|(?<=\s)!=|(?<=\w)!=(?=\S)|[<>=]"  # n! = 6 has a factorial, and no inequality
_HEAD = re.compile(r"\s*(\w+)\s*(?:\(([^()=]*|[^()=]*\([^()]*\)[^()=]*)\))?\s*")
_SHAPE = re.compile(r"(.+?)\s+(is never|is|can be|starts|ends)\s+([A-Za-z, -]+)")
_FORMS = (
    'write a claim as "QUANTITY = FORMULA", "hazard(t) -> inf as t -> 0" or "hazard is bathtub", and then any '
    f'condition, as in "if shape > 1". The quantities are: {", ".join(QUANTITIES)}.'
)


def read_claim(claim: str, subject: Subject) -> Statement:
    link, *others = links(claim, subject)
    text = printed.in_own_words(link, subject)
    said, *rest = _cut(text, r"\sif\s")[::2]
    if len(rest) > 1:
        raise InputError('a claim has one "if". Join its conditions with commas, or with "or".')
    said, *approach = _cut(said, r"\sas\s")[::2]
    opening, sign, right = _sides(said)
    shape = None if sign else _SHAPE.fullmatch(said.strip())
    forms, conditions, letters = printed.right_side(said, len(said) - len(right), subject)
    if others or not (shape or sign) or len(approach) != (sign == "->") or (sign and _sides(forms[0])[1]):
        raise InputError(_FORMS)
    if sign == "=" and (limit := printed.limit_in(opening)):
        opening, *approach = limit

    subject = subject.with_letters(letters)
    after = text[len(shape[1] if shape else opening) :]
    reader, left, quantity = _opening(shape[1] if shape else opening, after, subject, printed.looks_printed(link))
    assertion: Assertion
    if shape:
        assertion = _shape(left, cast(Verb, shape[2]), shape[3], subject)
    elif approach:
        assertion = Limit(left, reader.formula(forms[0]), *_approach(reader, approach[0]))
    else:
        assertion = Relation(left, cast(Sign, sign), reader.formula(forms[0]))
    always = tuple(one for condition in conditions for one in _conditions(reader, condition))
    regions = tuple((*always, *region) for region in _regions(reader, rest[0] if rest else ALWAYS))
    title = quantity or (shape[1] if shape else opening).strip()
    arguments = _arguments(assertion, regions, subject, title)
    return Statement(title, assertion, regions, arguments, quantity, dict(sorted(reader.letters.items())))


def links(claim: str, subject: Subject) -> list[str]:
    """A = B = C is the two claims A = B and A = C, each with the conditions. If A only names B, it is B = C."""
    text = _in_usual_signs(claim)
    said = _cut(text, r"\s(?:if|as)\s")[0]
    first, sign, right = _sides(said)
    if sign != "=":
        return [text]
    forms, ending = equal_forms(Source(said, "the claim"), len(said) - len(right))
    if len(forms) == 1:
        return [text]
    written, following = (printed.left_side(printed.in_own_words(one, subject), subject) for one in (first, forms[0]))
    name = name_and_arguments(written)[0]
    is_new = not (_head(written, subject, "")[0] or (re.fullmatch(printed.NAME, name) and subject.has_meaning(name)))
    if re.fullmatch(printed.NAME, name) and (is_new or _head(following, subject, "")[0]):
        first, *forms = forms
    return [f"{first.strip()} = {form.strip()} {ending}{text[len(said) :]}".strip() for form in forms]


def read_conditions(text: str, subject: Subject) -> Conditions:
    """Conditions that are joined by commas."""
    return _conditions(Reader(subject), _in_usual_signs(text)) if text.strip() else ()


def _in_usual_signs(claim: str) -> str:
    if len(claim) > 2 * MOST_CHARACTERS:
        raise InputError(f"the claim has {len(claim)} characters; the limit is {MOST_CHARACTERS} for each side.")
    return printed.in_usual_signs(claim)


def _sides(text: str) -> tuple[str, str, str]:
    """What is before the first sign, that sign if there is one, and what is after it."""
    left, *rest = _cut(text, _SIGN)
    return left, "".join(rest[:1]), "".join(rest[1:])


def _cut(text: str, separator: str) -> list[str]:
    """The parts of a text, and between them each separator that no bracket encloses."""
    parts, start = [], 0
    for match in re.finditer(separator, text):
        before = text[: match.start()]
        if sum(map(before.count, "([{")) <= sum(map(before.count, ")]}")):
            parts += [text[start : match.start()], match[0]]
            start = match.end()
    return [*parts, text[start:]]


def _opening(opening: str, rest: str, subject: Subject, is_printed: bool) -> tuple[Reader, Expr, str | None]:
    """A reader that knows the arguments which a left side declares; that side; and its quantity, if it is just one."""
    written = printed.left_side(opening, subject)
    name, arguments = name_and_arguments(written)
    if re.fullmatch(printed.NAME, name) and spelled(name) in subject.defined:
        declared = tuple(one for one in map(_name_or_text, arguments) if _is_new_name(one, subject))
        reader = Reader(subject, declared, plain("x") if "x" in declared else TIME, is_printed)
        call = f"({', '.join(arguments)})" if arguments else ""
        left = reader.formula(spelled(name) + call, "the claim's left side")
        is_quantity = left.func.__name__ in QUANTITIES and left.args[-1] == reader.law({})
        return reader, left, left.func.__name__ if is_quantity else None
    quantity, argument = _head(written, subject, rest)
    declared = (argument,) if _is_new_name(argument, subject) else ()
    is_time = quantity and QUANTITIES[quantity].argument == "time" and declared
    reader = Reader(subject, declared, plain(argument) if is_time else TIME, is_printed)
    return reader, _quantity(reader, quantity, argument) if quantity else _left_side(reader, opening, written), quantity


def _name_or_text(argument: str) -> str:
    return parameter_name(argument) if re.fullmatch(printed.NAME, argument) else argument


def _is_new_name(text: str, subject: Subject) -> bool:
    return text.isidentifier() and not subject.knows(text) and text not in INFINITIES


def _head(opening: str, subject: Subject, rest: str) -> tuple[str | None, str]:
    """The quantity that a claim opens with, if it is just that, and the text of its argument."""
    head = _HEAD.fullmatch(opening)
    if head is None or head[1] in subject.terms:
        return None, ""
    name = _ALIASES.get(head[1]) or _ALIASES.get(head[1].lower())
    if name is None or len(_cut(head[2] or "", "[,;|]")) > 1:
        return None, ""
    kind, argument = QUANTITIES[name].argument, _name_or_text((head[2] or "").strip())
    if kind is None:
        if argument and not argument.isidentifier():
            raise InputError(f"the {name} takes no argument.")
        return name, ""
    if not argument:
        free = [one for one in USUAL_ARGUMENTS[kind] if one in subject.free or not subject.knows(one)] or [kind]
        used = (one for one in free if re.search(rf"(?<![A-Za-z_\\]){one}(?!\w)", rest))
        return name, next(used, free[0])
    parameter = subject.variables.get(argument)
    is_of_law = parameter and spelled(argument) not in subject.free
    if parameter and is_of_law and not (kind == "time" and parameter.role in ("scale", "location")):
        raise InputError(f"{argument} is a parameter of {subject.d.name}. Give the claim's argument another name.")
    return name, argument


def _quantity(reader: Reader, name: str, argument: str) -> Expr:
    if not argument:
        return reader.quantity(name, [], {})
    value, kind = reader.formula(argument, "the claim's argument"), QUANTITIES[name].argument
    if value.is_Rational and kind == "order" and abs(value) >= MOST_ORDER:
        raise InputError(f"the order of a moment must be a name, as in moment(n), or a number under {MOST_ORDER}.")
    if value.is_Rational and kind == "level" and not 0 <= value <= 1:
        raise InputError("the argument of a quantile must be a name, as in quantile(q), or a probability.")
    return reader.quantity(name, [value], {})


def _left_side(reader: Reader, text: str, written: str) -> Expr:
    name, arguments = name_and_arguments(written)
    if not re.fullmatch(printed.NAME, name) or reader.subject.knows(name) or name in _ALIASES:
        return reader.formula(text, "the claim's left side")
    if arguments:
        try:
            return reader.formula(text, "the claim's left side")
        except InputError:
            if not all(re.fullmatch(printed.NAME, one) for one in arguments):
                raise
    near = difflib.get_close_matches(name.lower(), QUANTITIES, n=1)
    guess = f"Did you mean {near[0]}?" if near else f'Say what it stands for, as in --let "{written}=mean".'
    raise InputError(f"{name} is not a quantity. {guess}\nOr {_FORMS}")


def _shape(curve: Expr, verb: Verb, listed: str, subject: Subject) -> Shape:
    listed = re.sub(r"(upside[- ]down|inverted|inverse) bathtub", "unimodal", listed.strip().lower())
    names = frozenset(re.split(r",\s*(?:or\s+|and\s+)?|\s+or\s+|\s+and\s+", re.sub(r"[- ]shaped", "", listed)))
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
    parts = _cut(text, r"\sor\s")[::2]
    return tuple(() if part.strip() == ALWAYS else _conditions(reader, part) for part in parts)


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
            own = (name for name in subject.variables if spelled(name) not in subject.free)
            allowed = [*own, *(one.name for one in others if one in kinds)]
            raise InputError(
                f"the claim has {symbol}, but the {title} of {subject.d.name} depends on: "
                f"{', '.join(allowed) or 'nothing'}.\n"
                f'If it is a letter of the paper, say what it stands for, as in --let "{symbol}=1/scale". '
                f'If the claim is for every {symbol}, give its range, as in --free "{symbol}=(0,inf)", or '
                f'"{symbol}=1..30" for whole numbers.'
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
