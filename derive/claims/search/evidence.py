"""Try a statement at one set of parameters after another, until it fails or there is enough evidence for it."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Literal

from flint import arb

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.search.descent import worst_places
from derive.claims.search.places import Place, Places
from derive.claims.statement import Conditions, Relation, Shape, Statement
from derive.claims.subject import Subject, plain
from derive.claims.survivors import survivors
from derive.claims.trials import Failure, shapes, trial
from derive.claims.values.formulas import BINDERS
from derive.laws import names
from numeric.reference.allowance import TooCostlyError, allowance, remaining
from numeric.reference.balls import InfiniteError, NoLawError, PoleError, UnsettledError, shown

DIGITS, CONFIRMING_DIGITS = 30, 45
SHORT_DECIMALS = (2, 4, 8)  # digits that a counterexample is rounded to, if it then still is one
# The operations that are allowed: for an ordinary set of parameters, for any other, and to confirm a failure.
ORDINARY_WORK, OTHER_WORK, CONFIRMING_WORK = 3e6, 3e5, 1e7
MOST_WORK = 1.2e7  # for one claim
USUAL_WORK = 2e4  # a search that takes more than this for each set stops at the least number of them
COSTLY_CLAIM = 3  # any set may take this many times the work of the average ordinary one
MOST_EASED = 24  # sets that stand in for corners which were beyond reach
NUDGE = 1e-3  # a share of each parameter: a formula that has a pole this far off too has no mere gap
MOST_POINTS, MOST_COSTLY_POINTS = 12, 3  # in one set
DRAWS_A_SET = 6  # where most sets give no evidence
BARREN = 120  # sets without any evidence
HOPELESS = 16  # sets that are beyond reach, while none has been within it

Miss = Literal["infinite", "no law", "pole", "unsettled"]


@dataclass(frozen=True)
class Depth:
    """The `sets` of parameters to try, and the `least` that must give evidence.

    A search of `edges` goes past the typical ranges, and one of `extremes` on to their corners and further. A `hunt`
    follows each edge far out, and then descends to the worst point.
    """

    sets: int = 48
    least: int = 24
    edges: bool = True
    extremes: bool = True
    hunt: bool = True
    work: float = MOST_WORK


CONFIRMING = Depth(sets=12, least=1, extremes=False, hunt=False, work=1.5e6)  # for a claim that has a proof


@dataclass(frozen=True)
class Counterexample:
    point: Point
    failure: Failure

    def __str__(self) -> str:
        return f"at {described(self.point)} {self.failure.story}" if self.point else self.failure.story


@dataclass
class Evidence:
    """`sets` are where the statement held, and `points` all the points within them. `misses` gave no evidence.
    `laws` counts the sets that were not found to make no distribution, and `lawless` are the others. `unseen` are sets
    at an edge of the region, in short decimals, whose values could not be had.

    A `doubt` is a failure that could be neither confirmed nor cleared. `examples` has a point for each
    shape that was seen. `digits` are the fewest to which two sides agreed.
    """

    status: Literal["checked", "false", "undecided"] = "undecided"
    counterexample: Counterexample | None = None
    doubt: Counterexample | None = None
    sets: list[Place] = field(default_factory=list)
    points: list[Place] = field(default_factory=list)
    misses: Counter[Miss] = field(default_factory=Counter)
    laws: int = 0
    lawless: list[Place] = field(default_factory=list)
    unseen: list[Point] = field(default_factory=list)
    is_cut_short: bool = False  # its allowance of work ran out before it had seen every corner
    digits: int = DIGITS
    examples: dict[str, Point] = field(default_factory=dict)

    @property
    def spans(self) -> dict[Expr, tuple[arb, arb]]:
        """The least and the greatest value of each symbol."""
        points = [place.point for place in self.points] + ([self.counterexample.point] if self.counterexample else [])
        columns = {symbol: [point[symbol].mid() for point in points] for symbol in (points[0] if points else ())}
        return {symbol: (min(values), max(values)) for symbol, values in columns.items()}


def described(point: Point) -> str:
    return ", ".join(f"{symbol}={shown(value, 12)}" for symbol, value in point.items()) or "no parameters"


def gather(
    statement: Statement,
    subject: Subject,
    depth: Depth = Depth(),
    *,
    first: Conditions = (),
    hints: Sequence[Conditions] = (),
    boundaries: Conditions = (),
    must_be_finite: bool = False,
) -> Evidence:
    """`first` are further conditions for the first point, and `hints` for later ones. `Places` has `boundaries`.

    Where a quantity is infinite, a finite claim is passed over, unless it `must_be_finite`.
    """
    order = tuple(
        Relation(plain(low), "<", plain(high))
        for group in subject.d.parent.increasing
        for low, high in itertools.pairwise(group)
        if {plain(low), plain(high)} <= set(subject.parameters)
    )
    statement = replace(statement, regions=tuple((*region, *order) for region in statement.regions))
    bench = Bench(subject, DIGITS)
    with bench.working():
        return _Search(statement, bench, Places(statement, bench, boundaries), must_be_finite).run(depth, first, hints)


class _Search:
    def __init__(self, statement: Statement, bench: Bench, places: Places, must_be_finite: bool) -> None:
        self.statement, self.bench, self.places, self.must_be_finite = statement, bench, places, must_be_finite
        self.evidence = Evidence()
        self.work = 0.0
        self.is_past_corners = False
        self.ordinary_work: list[float] = []  # of each ordinary set that gave evidence
        self.beyond_reach: list[Place] = []
        self.passed_over: list[Place] = []  # where the claim has no value, or the quantity no finite one
        self.is_typed = bench.subject.d.parent.name not in names.entries()
        said = statement.assertion
        self.wanted = said.names if isinstance(said, Shape) and said.verb == "can be" else None
        is_costly = statement.quantity == "mrl" or any(e.has(*BINDERS) for e in said.formulas)
        self.most_points = MOST_COSTLY_POINTS if is_costly else MOST_POINTS

    def run(self, depth: Depth, first: Conditions, hints: Sequence[Conditions]) -> Evidence:
        evidence, seen = self.evidence, set()
        for place in self._sets(depth, first, hints):
            name = (place.conditions == first, place.ordinary, *_values(place))
            if name not in seen or (self.places.has_arguments and len(evidence.points) < depth.sets):
                self._try_set(place)
                seen.add(name)
            if evidence.counterexample or (self.wanted and self.wanted <= set(evidence.examples)):
                evidence.status = "false" if evidence.counterexample else "checked"
                return evidence
            if not evidence.sets and (evidence.misses["unsettled"] >= HOPELESS or evidence.misses.total() > BARREN):
                break
            if self.work > (depth.work if evidence.sets else MOST_WORK):
                evidence.is_cut_short = depth.hunt and not self.is_past_corners
                break
        if depth.hunt and not (self.wanted or evidence.doubt or evidence.is_cut_short):
            self._descend()
        if not evidence.sets and not evidence.misses["unsettled"]:
            self._refute_for_want_of_a_value()
        least = depth.least if self.places.is_continuum else 1
        is_covered = self.ordinary_work or not any(place.ordinary for place in self.beyond_reach)
        if evidence.counterexample:
            evidence.status = "false"
        elif (
            len(evidence.sets) >= least and is_covered and not (evidence.doubt or evidence.is_cut_short or self.wanted)
        ):
            evidence.status = "checked"
        return evidence

    def _descend(self) -> None:
        for place in worst_places(self.statement, self.bench, self.places, self.evidence.points):
            with suppress(NoLawError, TooCostlyError), allowance(ORDINARY_WORK):
                if isinstance(outcome := self._try_point(place), Failure) and not self.evidence.counterexample:
                    self._follow_up(place, outcome)
            if self.evidence.counterexample:
                return

    def _sets(self, depth: Depth, first: Conditions, hints: Sequence[Conditions]) -> Iterator[Place]:
        if first:
            yield from self.places.first(first)
        yield from self.places.ordinary()
        yield from (place for hint in hints for place in self.places.hinted(hint))
        if depth.edges:
            yield from self.places.searching(depth.extremes)
            eased = (place for corner in list(self.beyond_reach) for place in self.places.eased(corner))
            yield from itertools.islice(eased, MOST_EASED)
            yield from self.places.along_edges() if depth.hunt else ()
        self.is_past_corners = True
        sets = depth.sets * (DRAWS_A_SET if self.wanted else 1)
        for _ in range(sets * DRAWS_A_SET):
            is_laborious = self.work > depth.sets * USUAL_WORK
            if len(self.evidence.sets) >= (depth.least if is_laborious and not self.wanted else sets):
                return
            if self.work > depth.sets * self._other_work * DRAWS_A_SET / 2:
                return
            yield from self.places.further(self.evidence.sets)

    @property
    def _other_work(self) -> float:
        usual = OTHER_WORK if self.work < MOST_WORK / 3 else OTHER_WORK / 10
        return max(usual, COSTLY_CLAIM * fmean(self.ordinary_work or [0]))

    def _try_set(self, place: Place) -> None:
        allowed = ORDINARY_WORK if place.ordinary else self._other_work
        with allowance(allowed):
            outcomes = list(self._outcomes(place))
            work = allowed - max(remaining(), 0)  # what was refused was not done
        self.work += work
        misses = {outcome for _, outcome in outcomes if isinstance(outcome, str)}
        self.evidence.laws += "no law" not in misses
        self.evidence.lawless += [place] * ("no law" in misses)
        held = [] if "no law" in misses else [point for point, outcome in outcomes if outcome is None]
        for point, outcome in outcomes:
            if isinstance(outcome, Failure):
                self._follow_up(point, outcome)
        if misses == {"pole"} and not held:
            self._follow_up_pole(outcomes[0][0])
        if place.ordinary and held:
            self.ordinary_work.append(work)
        elif not held and "unsettled" in misses:
            self.beyond_reach.append(place)
            if not place.extremes and (short := self.places.shortened(place, SHORT_DECIMALS[-1])):
                self.evidence.unseen.append(short)
        self.evidence.points += held
        self.evidence.digits = self.bench.fewest_digits
        if held and _values(place) not in map(_values, self.evidence.sets):
            self.evidence.sets.append(place)
        self.evidence.misses.update(miss for miss in sorted(misses) if miss == "infinite" or not held)

    def _outcomes(self, place: Place) -> Iterator[tuple[Place, Failure | Miss | None]]:
        """Of each point at one set of parameters, up to the first failure."""
        try:
            law = self.bench.law(place.point)
            if self.is_typed and survivors(self.bench, place.point) is not None:
                raise NoLawError
            # A formula that is no law can agree with a claim too.
            if not self.evidence.sets or (self.is_typed and len(place.extremes) == 1 and not self.evidence.lawless):
                with suppress(UnsettledError):
                    law.verify()
            for point in self.places.within(place, law, self.most_points):
                outcome = self._try_point(point)
                yield point, outcome
                if isinstance(outcome, Failure):
                    return
        except NoLawError:
            yield place, "no law"
        except (UnsettledError, TooCostlyError):
            yield place, "unsettled"

    def _try_point(self, place: Place) -> Failure | Miss | None:
        said = self.statement.assertion
        try:
            if self.wanted and isinstance(said, Shape):
                self.evidence.examples.setdefault(shapes.seen(said, self.bench, place.point), place.point)
                return None
            return trial(self.statement, self.bench, place.point, place.ordinary, self.must_be_finite)
        except (InfiniteError, PoleError) as fault:
            self.passed_over.append(place)
            return "infinite" if isinstance(fault, InfiniteError) else "pole"
        except UnsettledError:
            return "unsettled"

    def _follow_up(self, place: Place, failure: Failure) -> None:
        """A failure counts only if it is there at higher precision too. Short decimals are easier to look into."""
        if not failure.sure:
            self.evidence.doubt = self.evidence.doubt or Counterexample(place.point, failure)
            return
        for digits in SHORT_DECIMALS:
            with suppress(ArithmeticError), allowance(CONFIRMING_WORK):
                short = self.places.rounded(place, digits)
                again = short and trial(self.statement, self.bench, short.point, short.ordinary, self.must_be_finite)
                if short and again and self._confirm(short, again):
                    return
        try:
            with allowance(CONFIRMING_WORK):
                self._confirm(place, failure)
        except NoLawError:
            self.evidence.misses["no law"] += 1
        except ArithmeticError:
            if failure.slight:
                self.evidence.misses["unsettled"] += 1
            else:
                self.evidence.doubt = self.evidence.doubt or Counterexample(place.point, failure)

    def _confirm(self, place: Place, failure: Failure) -> bool:
        finer = Bench(self.bench.subject, CONFIRMING_DIGITS)
        with finer.working():
            again = trial(self.statement, finer, place.point, place.ordinary, self.must_be_finite)
        if again is None:
            return False
        if not (again.sure and again.repeats(failure)):
            raise UnsettledError
        with suppress(UnsettledError):
            self.bench.law(place.point).verify()
        self.evidence.counterexample = Counterexample(place.point, again)
        return True

    def _follow_up_pole(self, place: Place) -> None:
        """A formula may divide by zero at one value of a parameter, such as a = 1, but not all around it too."""
        for near in self.places.near(place, NUDGE):
            with allowance(ORDINARY_WORK):
                outcomes = {outcome for _, outcome in self._outcomes(near)}
            if outcomes == {"pole"}:
                self._refute_at(place)

    def _refute_for_want_of_a_value(self) -> None:
        """A quantity that is nowhere finite makes a finite claim false, and so does a formula that is all poles."""
        self.must_be_finite = True
        if self.passed_over:
            self._refute_at(self.passed_over[0])

    def _refute_at(self, place: Place) -> None:
        try:
            with allowance(CONFIRMING_WORK):
                failure = trial(self.statement, self.bench, place.point, place.ordinary, self.must_be_finite)
        except PoleError as fault:
            self.evidence.counterexample = Counterexample(place.point, Failure(f"the claim {fault}"))
        except ArithmeticError:
            return
        else:
            if failure:
                self._follow_up(place, failure)


def _values(place: Place) -> list[arb]:
    return [value.mid() for value in place.point.values()]


def ordinary_points(statement: Statement, bench: Bench) -> list[Point]:
    """A few points of a statement's regions, with nothing extreme in them."""
    places, points = Places(statement, bench), []
    for place in places.ordinary():
        with suppress(ArithmeticError), allowance(ORDINARY_WORK):
            points += [inner.point for inner in places.within(place, bench.law(place.point), 2)[:2]]
    return points
