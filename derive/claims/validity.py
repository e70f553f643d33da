"""Why some parameters within the ranges make no distribution."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import arb

from derive.claims.bench import Bench, Point
from derive.claims.search.evidence import CONFIRMING_DIGITS, OTHER_WORK, described
from derive.claims.search.places import Place, Places
from derive.claims.statement import Relation, Shape, Statement
from derive.claims.subject import TIME, Subject, without_signs
from derive.claims.survivors import survivors
from derive.reference.law import ReferenceLaw
from numeric.reference.allowance import TooCostlyError, allowance
from numeric.reference.balls import NoLawError, UndefinedError, shown
from numeric.reference.pieces import Piece

MOST_SETS = 4
COORDINATES = sorted((step / 4 for step in range(-120, 121)), key=abs)
# What says that the pdf is nowhere negative.
_NOT_NEGATIVE = {("pdf", ">="), ("pdf", ">"), ("hazard", ">="), ("hazard", ">")}
_MONOTONE = {("cdf", "increasing"), ("survival", "decreasing"), ("cumhazard", "increasing")}


@dataclass(frozen=True)
class Flaw:
    """The `reason` completes "there is no distribution, since ..."."""

    point: Point
    reason: str
    is_negative: bool = False

    def __str__(self) -> str:
        return f"at {described(self.point)} there is no distribution, since {self.reason}"


def flaw_among(lawless: Sequence[Place], statement: Statement, subject: Subject) -> Flaw | None:
    """None if the law is sound at these sets, and only one that the claim has at other parameters is not."""
    bench = Bench(subject, CONFIRMING_DIGITS)
    places = Places(statement, bench)
    flaws = []
    with bench.working():
        for place in lawless[:MOST_SETS]:
            with suppress(ArithmeticError, TooCostlyError), allowance(OTHER_WORK):
                short = places.shortened(place, 2)
                if flaw := (short and _flaw_at(short, bench)) or _flaw_at(place.point, bench):
                    flaws.append(flaw)
    return max(flaws, key=lambda flaw: flaw.is_negative, default=None)


def is_refuted_by(flaw: Flaw, statement: Statement, subject: Subject) -> bool:
    said, quantity = statement.assertion, statement.quantity
    is_of_all_times = quantity and said.formulas[0].args[0] in statement.arguments
    is_narrowed = any(one.symbols & set(statement.arguments) for one in statement.conditions)
    if not (flaw.is_negative and is_of_all_times) or is_narrowed or subject.d.moves_mass:
        return False
    if isinstance(said, Shape):
        return said.verb == "is" and all((quantity, name) in _MONOTONE for name in said.names)
    return isinstance(said, Relation) and said.right == 0 and (quantity, said.sign) in _NOT_NEGATIVE


def _flaw_at(point: Point, bench: Bench) -> Flaw | None:
    pdf = without_signs(bench.subject.d.parent.pdf)
    try:
        law = bench.law(point)
        times = list(_times(law))
    except NoLawError:
        return Flaw(point, "its parameters are out of order, or leave it no support")
    for time in times:
        try:
            density = bench.value(pdf, {**point, TIME: time})
        except UndefinedError:
            return Flaw(point, f"its pdf has no value at t={shown(time, 3)}")
        except ArithmeticError:
            continue
        if density < 0:
            return Flaw(point, f"its pdf is {shown(density, 3)} at t={shown(time, 3)}", is_negative=True)
    if (share := survivors(bench, point)) is not None:
        return Flaw(point, f"a share of {shown(share, 3)} would never fail")
    try:
        law.verify()
    except NoLawError:
        return Flaw(point, "its pdf is negative somewhere, or does not add up to 1")
    return None


def _times(law: ReferenceLaw) -> Iterator[arb]:
    support = Piece(law.breaks[0], law.breaks[-1])
    times = (support.at(y).ceil() if law.discrete else support.at(y) for y in COORDINATES)
    return filter(support.holds, times)
