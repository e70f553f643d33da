"""Put a source's statement to the workbench's checker, and what that finds to the second opinion."""

import re
from dataclasses import replace
from functools import cache
from typing import Any, Literal

from flint import arb
from mpmath import mp

from derive.claims import theorems
from derive.claims.bench import Point as Balls
from derive.claims.language import Reader
from derive.claims.reading import read_claim, read_conditions
from derive.claims.search.evidence import CONFIRMING, Counterexample, Depth, gather
from derive.claims.statement import Limit, Relation, Shape
from derive.claims.subject import Subject
from derive.claims.verdict import agreement, shortfall
from derive.laws.descendant import Descendant
from derive.laws.names import PREFIXES
from derive.laws.request import descendant_of
from derive.notation.parameters import Parameter, declared
from derive.theorems.patterns import shape_name
from derive.threads import one_at_a_time
from numeric.errors import NoAnswerError
from paper_checks.family import Family
from paper_checks.figures import Finding
from paper_checks.second_opinion.laws import pattern, settled
from paper_checks.second_opinion.notation import DIGITS, Number, Point, shown

FULL, QUICK = Depth(sets=30, least=12, extremes=False), Depth(sets=6, least=3, edges=False, hunt=False)
COUNTS = {"k": (1, 3), "n": (1, 4), "r": (1, 3)}  # letters that are whole numbers, with their least and greatest
PROBABILITY = "q"
SAME = 1e-12  # the two routes, or two sides by the second opinion, agree to this share

_LETTER = re.compile(r"\b(?![te]\b|[ΓΦ])[^\W\d]\d?\b")
_CLOSED_FORMS = {
    **{name: f"{name}(t)" for name in ("pdf", "cdf", "survival", "hazard", "cumhazard", "mrl")},
    "quantile": "quantile(q)",
    "median": "quantile(1/2)",
    "moment": "moment(k)",
    "mean": "moment(1)",
    "variance": "moment(2) - moment(1)^2",
}
_SIDES = re.compile(r"(.+?) (?:=|<=|>=|<|>|->|is|can be|starts|ends) (.+?)(?: as .+?)?(?: if .+)?")


@one_at_a_time
def judge(family: Family, text: str, first: str, quick: bool) -> Finding:
    """`first` has conditions for the first point. Raises NoAnswerError where the two routes disagree."""
    subject = _subject(family, text)
    statement, domain = read_claim(text, subject), read_conditions(family.domain, subject)
    statement = replace(statement, regions=tuple((*region, *domain) for region in statement.regions))
    said = statement.assertion
    is_a_search = isinstance(said, Shape) and said.verb == "can be"
    attempt = theorems.attempt(statement, subject)
    depth = QUICK if quick and not is_a_search else CONFIRMING if attempt.steps else FULL
    evidence = gather(statement, subject, depth, first=read_conditions(first, subject), hints=attempt.hints)
    if attempt.steps if evidence.counterexample else attempt.objection:
        raise NoAnswerError(f"a proof and the search disagree: {evidence.counterexample or attempt.objection}.")

    written = _SIDES.fullmatch(text)
    assert written  # the checker has read it
    sides = _CLOSED_FORMS.get(written[1], written[1]), written[2]
    with mp.workdps(DIGITS):
        if evidence.counterexample:
            return Finding(False, _confirmed(family, said, sides, evidence.counterexample))
        if evidence.status == "undecided" and not (is_a_search and evidence.sets):
            raise NoAnswerError(f"{shortfall(statement, evidence)}.")
        if evidence.status == "undecided":
            return Finding(False, shortfall(statement, evidence))
        if written[1] in _CLOSED_FORMS and isinstance(said, Relation) and "moment" not in sides[0]:
            point = _numbers(evidence.points[0].point)
            if not said.allows(_order(*(settled(family, side, point) for side in sides))):
                raise NoAnswerError(
                    f"the workbench finds it true, but high precision does not, at {_described(point)}."
                )
    return Finding(
        True, "it is proved, and " * bool(attempt.steps) + agreement(statement, evidence), bool(attempt.steps)
    )


def _subject(family: Family, text: str) -> Subject:
    texts = [text, family.domain, *family.parameters.values()]
    texts += [family.terms[name] for name in family.terms_in(" ".join(texts))]
    letters = set(_LETTER.findall(" ".join(texts))) - set(family.terms)
    letters -= {"moment": {"k"}, "quantile": {PROBABILITY}}.get(text.partition(" = ")[0], set())  # its argument
    variables = {name: _letter(name, family) for name in sorted(letters)}
    counts = frozenset(name for name in letters if name in COUNTS and name not in family.ranges)
    d = _descendant(family.model, tuple(family.request.items()))
    subject = Subject(d, variables, (), counts, family.terms)
    return replace(
        subject, parameters=tuple(Reader(subject).formula(family.parameters[one.name]) for one in d.parameters)
    )


def _letter(name: str, family: Family) -> Parameter:
    if name in family.ranges:
        return declared(name, family.ranges[name])
    return declared(name, "(0, 1)" if name == PROBABILITY else None, COUNTS.get(name))


@cache
def _descendant(model: str, request: tuple[tuple[str, Any], ...]) -> Descendant:
    is_descendant = any(prefix and model.startswith(prefix) for prefix in PREFIXES.values())
    return descendant_of(model, **(dict(request) or ({} if is_descendant else {"by": "none"})))


def _confirmed(family: Family, said: Relation | Limit | Shape, sides: tuple[str, str], found: Counterexample) -> str:
    """The counterexample in words, once the second opinion has found it too."""
    point, failure = _numbers(found.point), found.failure
    if isinstance(said, Shape):
        other = pattern([settled(family, sides[0], {**point, "t": _number(time)}) for time in failure.times])
        if other != failure.pattern:
            raise NoAnswerError(f"at {_described(point)}, {failure.story}, but {shape_name(other)} in high precision.")
        return f"at {_described(point)}, {failure.story.replace('t=', 't = ')}"
    if isinstance(said, Limit):
        point = {**point, said.variable.name: _number(failure.times[0])}
    values = [settled(family, side, point) for side in sides]
    if isinstance(said, Limit):
        is_confirmed = all(
            _order(value, _number(ours)) == "=" for value, ours in zip(values, failure.sides, strict=True)
        )
    else:
        is_confirmed = any(map(mp.isnan, values)) or not said.allows(_order(*values))
    if not is_confirmed:
        raise NoAnswerError(f"the workbench finds it false, but high precision does not, at {_described(point)}.")
    digits = next((n for n in range(4, 12) if shown(values[0], n) != shown(values[1], n)), 4)
    left, right = (shown(value, digits) for value in values)
    further = ", and they come no closer further on" if isinstance(said, Limit) else ""
    return f"at {_described(point)}, the left side is {left} and the right side is {right}{further}"


def _order(left: Number, right: Number) -> Literal["<", "=", ">"]:
    if left == right or (mp.isfinite(left + right) and mp.almosteq(left, right, SAME, 0)):
        return "="
    return "<" if left < right else ">"


def _number(value: arb) -> Number:
    return mp.mpf(value.mid().str(DIGITS, radius=False) if value.is_finite() else float(value.mid()))


def _numbers(point: Balls) -> Point:
    return {symbol.name: _number(value) for symbol, value in point.items()}


def _described(point: Point) -> str:
    order = sorted(point, key=lambda name: (name == "t", name))
    return ", ".join(f"{name} = {shown(point[name], 6)}" for name in order)
