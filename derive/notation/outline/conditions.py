"""Conditions as papers list them, such as 0 < x < 1, α, β > 0, μ ∈ R and k = 0, 1, …, as comparisons of two sides."""

import re
from itertools import combinations, pairwise, product
from typing import Literal, NamedTuple

import sympy as sp

from codegen.functions import Expr
from derive.notation.formula import tokens_of
from derive.notation.outline.spans import DOTS, GAP, WIDE_GAPS, Span
from derive.notation.tokens import Source

Side = Source | Expr  # an excerpt, or a number that needs no reading

MOST_SIDES = 60
SIGNS = {
    "<=": r"<=|[≤⩽]|\\le(?:q|qslant|qq)?(?![A-Za-z])",
    ">=": r">=|[≥⩾]|\\ge(?:q|qslant|qq)?(?![A-Za-z])",
    "!=": r"(?<=\s)!=|≠|\\neq?(?![A-Za-z])|\\not\s*=",
    "<": r"<|\\lt\b",
    ">": r">|\\gt\b",
    "in": r"∈|\\in(?![A-Za-z])|(?<=\s)in(?=\s)",
    "=": "=",
}
ANY_SIGN = "|".join(SIGNS.values())
NAME = r"(?:\\[A-Za-z]+|[^\W\d_]\w*?)(?:\s*_\s*(?:\w|\{[^{}]*\}|\\[A-Za-z]+))?"
COMMA = rf"[,;{WIDE_GAPS}]"

_INFINITY = re.compile(r"([-+−]?)\s*(?:\\infty|∞|inf|oo)")
_NUMBER = re.compile(rf"[-+−]?\s*[\d.]+|{_INFINITY.pattern}")
_NAMED_SET = re.compile(
    r"(?:\\(?:mathbb|mathbf|mathcal|mathrm|Bbb))?(?P<letter>Re|[RNZℝℕℤ])(?P<scripts>.*?)"
    r"(?P<but_one>\\(?:setminus|backslash)\\[^,]*\\)?"
)
_SCRIPTS = {"": None, "+": False, ">0": False, "*": False, "+*": False, "0": True, "0+": True, "+0": True}
_EXAMPLES = r"Write one as 0 < x < 1, as a, b > 0, as x \in [0, \infty), or as x = 0, 1, \ldots."


class Condition(NamedTuple):
    """`is_whole` says that it came of a list of whole numbers. `span` is where it stands."""

    left: Side
    sign: Literal["<", "<=", "=", "!="]
    right: Side
    span: Span
    is_whole: bool = False


def conditions_in(span: Span) -> list[Condition]:
    """All hold together."""
    signs = [_sign_of(match[0]) for match in span.find(ANY_SIGN)]
    lists = [_items(part) for part in span.cut(ANY_SIGN)]
    if not (signs or lists[0]):
        return []
    if not (signs and all(lists)):
        span.refuse(f"this is not a condition. {_EXAMPLES}")
    if sum(map(len, lists)) > MOST_SIDES:
        span.refuse(f"these conditions compare more than {MOST_SIDES} things.")
    found: list[Condition] = []
    chain, chain_signs = [lists[0]], list[str]()
    for sign, next_sign, items in zip(signs, [*signs[1:], None], lists[1:], strict=True):
        chain_signs.append(sign)
        if _is_shared(items, chain, sign, next_sign):
            chain.append(items)
            continue
        if next_sign and len(items) == 1:
            items = items[0].items(GAP)
        count = _length_of_list(items, more_follow=bool(next_sign)) if sign == "=" else 1
        chain.append(items[:count])
        if items[count:] or not next_sign:
            found += _of_chain(chain, chain_signs)
            chain, chain_signs = [items[count:]], []
    if chain_signs:
        return found + _of_chain(chain, chain_signs)
    if chain[0]:
        chain[0][0].refuse(f"this is not a condition. {_EXAMPLES}")
    return found


def _sign_of(written: str) -> str:
    return next(sign for sign, pattern in SIGNS.items() if re.fullmatch(pattern, written) or sign == written)


def _items(span: Span) -> list[Span]:
    """Dots are an item, with or without commas."""
    return span.items(rf"{COMMA}|(?={DOTS})|(?<={DOTS})")


def _is_shared(items: list[Span], chain: list[list[Span]], sign: str, next_sign: str | None) -> bool:
    """Whether all of these names are compared with a number before them, as in 0 < α, β < 1."""
    follows_number = len(chain) == 1 and bool(_NUMBER.fullmatch(chain[0][-1].text))
    runs_on = sign[0] in "<>" and (next_sign or sign)[0] == sign[0]
    return follows_number and runs_on and all(re.fullmatch(NAME, item.text) for item in items)


def _length_of_list(items: list[Span], more_follow: bool) -> int:
    """How many items belong to the = before them: one, or all of 0, 1, …, n."""
    own = items[:-1] if more_follow else items
    count = next((place for place, item in enumerate(own) if not (item.text.isdigit() or item.text == DOTS)), len(own))
    has_last_letter = 0 < count < len(own) and own[count - 1].text == DOTS and own[count].text in ("n", "N", "m", "k")
    return max(1, count + has_last_letter)


def _of_chain(chain: list[list[Span]], signs: list[str]) -> list[Condition]:
    for items in chain[:1] if signs == ["="] else chain:
        _refuse_strays(items)
    if signs == ["in"]:
        names = [name for item in chain[0] for name in _items(item.inside(("(", ")")) or item)]
        return [condition for name in names for condition in _in_set(name, chain[1][0])]
    if signs == ["="] and len(chain[1]) > 1:
        return [condition for name in chain[0] for condition in _in_list(name, chain[1])]
    if signs in (["="], ["!="]):
        return [Condition(_side(name), "=" if signs == ["="] else "!=", _side(chain[1][0]), name) for name in chain[0]]
    if {sign[0] for sign in signs} not in ({"<"}, {">"}):
        chain[0][0].refuse(f"these signs do not make one chain. Is a comma missing? {_EXAMPLES}")
    if signs[0][0] == ">":
        chain, signs = chain[::-1], signs[::-1]
    found = []
    for first, last in combinations(range(len(chain)), 2):
        is_closed = all(sign.endswith("=") for sign in signs[first:last])
        for lesser, greater in product(chain[first], chain[last]):
            if last == first + 1 or _passes_through(chain[first + 1 : last], lesser, greater):
                found.append(Condition(_side(lesser), "<=" if is_closed else "<", _side(greater), lesser))
    return found


def _refuse_strays(items: list[Span]) -> None:
    """Only names can share a sign, as in a, b > 0. Anything else may be the end of a formula, and would be lost."""
    for place, item in enumerate(items[:-1]):
        is_name = [token.kind for token in tokens_of(item.excerpt())] == ["name"]
        if not is_name or item.text in (later.text for later in items[place + 1 :]):
            item.refuse(
                "a comma cuts this off from what is before it, and it is no condition. "
                "Write numbers as 0.5 and 1000, and list only names before a sign, each once, as in a, b > 0."
            )


def _passes_through(between: list[list[Span]], lesser: Span, greater: Span) -> bool:
    """In 0 < a < b < 1 each number bounds both letters. But in a < x < ∞ only x is free to be any number."""
    numbers = [end for end in (lesser, greater) if _NUMBER.fullmatch(end.text)]
    return len(numbers) == 1 and not any(item.is_time for items in between for item in items)


def _side(span: Span) -> Side:
    if infinity := _INFINITY.fullmatch(span.text):
        return -sp.oo if infinity[1] in ("-", "−") else sp.oo
    return span.excerpt()


def _between(name: Span, low: Side, high: Side, closed: tuple[bool, bool], is_whole: bool) -> list[Condition]:
    return [
        Condition(low, "<=" if closed[0] else "<", name.excerpt(), name, is_whole),
        Condition(name.excerpt(), "<=" if closed[1] else "<", high, name, is_whole),
    ]


def _in_list(name: Span, items: list[Span]) -> list[Condition]:
    texts = [item.text for item in items]
    dots = texts.index(DOTS) if DOTS in texts else len(texts)
    run, ending = texts[:dots], texts[dots + 1 :]
    if not (run and _are_in_a_row(run) and (len(ending) < 2 or _are_in_a_row(ending))):
        items[0].refuse(r"a list must be of whole numbers in a row, as in 0, 1, 2, \ldots.")
    last = sp.oo if texts[-1] == DOTS else _side(items[-1])
    return _between(name, _side(items[0]), last, (True, True), is_whole=True)


def _are_in_a_row(texts: list[str]) -> bool:
    return all(map(str.isdecimal, texts)) and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _in_set(name: Span, written: Span) -> list[Condition]:
    if listed := written.inside((r"\{", r"\}"), ("{", "}")):
        return _in_list(name, _items(listed))
    interval = written.inside(*product("([", ")]"))
    if interval and len(ends := _items(interval)) == 2:
        closed = written.text[0] == "[", written.text[-1] == "]"
        return _between(name, _side(ends[0]), _side(ends[1]), closed, is_whole=False)
    named = _NAMED_SET.fullmatch(re.sub(r"[\s{}]|\\(?=Re)|\^\s*\{?[2-9]", "", written.text))
    scripts = re.sub(r"\\geq?|≥", "", re.sub("[_^]", "", named["scripts"])) if named else "?"
    if named is None or scripts not in _SCRIPTS:
        written.refuse(f"this set is not read. {_EXAMPLES}")
    has_zero, is_whole = _SCRIPTS[scripts], named["letter"] in "NZℕℤ"
    if is_whole and named["but_one"]:
        written.refuse(f"this set is not read. {_EXAMPLES}")
    is_signed = has_zero is None and named["letter"] not in "Nℕ"
    return _between(name, -sp.oo if is_signed else sp.S.Zero, sp.oo, (bool(has_zero), False), is_whole)
