"""The sets of parameters at which a claim is tried, and the points within each. They are the same on every run."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

import sympy as sp
from flint import arb, ctx

from codegen.functions import Expr
from derive.claims.bench import Bench, Point
from derive.claims.search import arguments
from derive.claims.search.axes import Axis, Zone
from derive.claims.search.regions import Region
from derive.claims.statement import Conditions, Relation, Shape, Statement
from derive.claims.subject import plain
from derive.claims.values.formulas import free_symbols
from derive.reference.law import ReferenceLaw
from numeric.reference.balls import MOST_BITS
from numeric.reference.pieces import Piece

REDRAWS = 6  # before a point is moved into its region
TYPICAL_SETS, ROUND_SETS = 6, 6
MOST_CORNERS = 16
MOST_EDGES = 3  # that meet in one corner
MOST_FAR_CORNERS = 36
MOST_CONSTANTS = 4
# Shares of a value by which to step off a boundary. Any nearer, and a turn can lie too far out to follow.
ORDINARY_STEP, NEAR_STEP, NEAREST_STEP = 0.1, 4e-3, 1e-6
SIMPLE = 8  # a fraction of whole numbers up to this is an ordinary value
NEIGHBOURHOOD = 1.0  # in the logarithm of each parameter
ABOUT_A_CONSTANT = (1 + 1e-5, 3.0, 0.3)
UNREMARKABLE = (0.25, 4.0)  # constants that the typical values surround anyway


@dataclass(frozen=True)
class Place:
    """A point is `ordinary` if nothing in it is extreme, or very near a boundary."""

    point: Point
    conditions: Conditions
    ordinary: bool
    extremes: tuple[Expr, ...] = ()  # the parameters that were drawn far from their typical values


class Places:
    """`boundaries` are where the truth may change, beside the edges of the statement's own regions."""

    def __init__(self, statement: Statement, bench: Bench, boundaries: Conditions = ()) -> None:
        self.statement, self._bench = statement, bench
        subject, said = bench.subject, statement.assertion
        formulas = [*said.formulas, *subject.parameters, *(e for one in statement.conditions for e in one.formulas)]
        used = {symbol for e in formulas for symbol in free_symbols(e)}
        axes = (Axis(plain(name), one, name in subject.counts) for name, one in subject.variables.items())
        self.axes = {axis.symbol: axis for axis in axes if axis.symbol in used}
        self._followed = None if isinstance(said, Relation) else said.variable
        self._arguments = {symbol: kind for symbol, kind in statement.arguments.items() if symbol != self._followed}
        self._is_equation = isinstance(said, Relation) and said.sign == "=" and not said.right.is_infinite
        self._boundaries = boundaries
        self._constants = _remarkable_constants(said.formulas)
        self._chance = Random(0)

    @property
    def is_continuum(self) -> bool:
        """Whether there is no end to the sets that could be tried."""
        free = {symbol for conditions in self.statement.regions for symbol in self._region(conditions).free}
        return any(not self.axes[symbol].is_count and symbol != self._followed for symbol in free)

    @property
    def has_arguments(self) -> bool:
        """Whether one set has many points."""
        return bool(self._arguments)

    def first(self, conditions: Conditions) -> Iterator[Place]:
        """A set at which these conditions hold too."""
        for region in self.statement.regions:
            yield from self._drawn((*conditions, *region), dict.fromkeys(self.axes, Zone.TYPICAL))

    def hinted(self, hint: Conditions) -> Iterator[Place]:
        """The same for values that a failed proof points to. They may be extreme, and are free to be rounded."""
        counts = {symbol for symbol, axis in self.axes.items() if axis.is_count}
        hint = tuple(one for one in hint if one.left not in counts)  # to a proof they are any numbers
        of_arguments = tuple(one for one in hint if one.symbols <= set(self._arguments))
        is_simple = all(one.right.is_Rational and max(abs(one.right.p), one.right.q) <= SIMPLE for one in hint)
        for place in self.first(hint):
            yield Place(place.point, (*of_arguments, *place.conditions[len(hint) :]), ordinary=is_simple)

    def ordinary(self) -> Iterator[Place]:
        for conditions in self.statement.regions:
            for _ in range(TYPICAL_SETS):
                yield from self._drawn(conditions, {})

    def searching(self, extremes: bool) -> Iterator[Place]:
        """Where a claim that is true of ordinary values most often fails: each edge and corner of its regions."""
        for conditions in self.statement.regions:
            for edges in self._corners(conditions):
                for steps in self._steps_from(edges):
                    yield from self._at_corner(conditions, steps, {})
            for zones in self._zones(self._varied(conditions), extremes):
                yield from self._drawn(conditions, zones)
            yield from self._at_constants(conditions) if extremes else ()

    def along_edges(self) -> Iterator[Place]:
        """Far out along each edge, where it meets the end of a parameter's range."""
        for conditions in () if self._is_equation else self.statement.regions:
            far = [{symbol: zone} for symbol in self._varied(conditions) for zone in (Zone.LOW, Zone.HIGH)]
            ways = itertools.product(self._corners(conditions), far)
            places = (one for edges, zones in ways for one in self._at_corner(conditions, _nearest(edges), zones))
            yield from itertools.islice(places, MOST_FAR_CORNERS)

    def further(self, settled: Sequence[Place]) -> Iterator[Place]:
        """One more: anywhere, or else near one of those that gave evidence, since few others may."""
        regions, chance = self.statement.regions, self._chance
        if settled and chance.random() < 0.4:
            yield from self.near(settled[int(chance.random() * len(settled))], NEIGHBOURHOOD)
            return
        zones = {symbol: Zone.WIDE for symbol in self.axes if chance.random() < 0.6}
        yield from self._drawn(regions[int(chance.random() * len(regions))], zones)

    def eased(self, corner: Place) -> Iterator[Place]:
        """A corner of three or more parameters, with each in turn brought back to a typical value."""
        for symbol in corner.extremes if len(corner.extremes) > 2 else ():
            point = {**corner.point, symbol: self.axes[symbol].draw(Zone.TYPICAL, self._chance)}
            if (inside := self._region(corner.conditions).inside(point)) is not None:
                yield Place(inside, corner.conditions, ordinary=False)

    def near(self, place: Place, reach: float) -> Iterator[Place]:
        """A set with every parameter moved, by up to `reach` in its logarithm, if that is still in the region."""
        point = {symbol: axis.beside(place.point[symbol], reach, self._chance) for symbol, axis in self.axes.items()}
        if (inside := self._region(place.conditions).inside(point)) is not None:
            yield Place(inside, place.conditions, ordinary=False)

    def within(self, place: Place, law: ReferenceLaw, most: int) -> list[Place]:
        """The points at one set of parameters: one for each value of the arguments."""
        kinds = self._arguments
        if not kinds:
            return [place]
        region, chance = self._inner_region(place.conditions, law), self._chance
        columns = [arguments.candidates(kind, law, chance) for kind in kinds.values()]
        drawn = [{**place.point, **dict(zip(kinds, row, strict=True))} for row in zip(*columns, strict=False)]
        points = [point for point in map(region.inside, drawn) if point is not None][: most if region.free else 1]
        is_central = bool(points) and (not region.free or all(points[0][one] is drawn[0][one] for one in region.free))
        if drawn and region.free:
            beside = [region.inside(point) for point in self._beside_arguments(region, drawn[0], law)]
            fallback = [] if points else [region.reached_from(drawn[0], chance)]
            points += [point for point in (*fallback, *beside) if point is not None]
        return [
            Place(point, place.conditions, place.ordinary and is_central and index == 0)
            for index, point in enumerate(points)
        ]

    def rounded(self, place: Place, digits: int) -> Place | None:
        """The place with short decimals, if it is then still in its region."""
        return self.moved(place, _short(place.point, digits))

    def shortened(self, place: Place, digits: int) -> Point | None:
        """The same of its parameters alone, which need not make a law."""
        return self._inside(place.conditions, _short(place.point, digits))

    def moved(self, place: Place, values: Point) -> Place | None:
        """The place at other values, if it is then still in its region."""
        point = self._inside(place.conditions, values)
        if point is None:
            return None
        law = self._bench.law(point)
        inner = self._inner_region(place.conditions, law)
        if not all(arguments.admits(self.statement.arguments[one], law, point[one]) for one in inner.free):
            return None
        point = inner.inside(point)
        return None if point is None else replace(place, point=point)

    def scales(self, place: Place) -> dict[Expr, Piece]:
        """For each value of a place that can be moved smoothly, the interval that it lies in."""
        law = self._bench.law(place.point)
        own = {symbol: self.axes[symbol].piece for symbol in self._varied(place.conditions)}
        free = self._inner_region(place.conditions, law).free
        own |= {symbol: piece for symbol in free if (piece := arguments.interval(self._arguments[symbol], law))}
        return {symbol: piece for symbol, piece in own.items() if piece.holds(place.point[symbol])}

    def _inside(self, conditions: Conditions, values: Point) -> Point | None:
        region = self._region(conditions)
        return region.inside(values) if all(self.axes[one].admits(values[one]) for one in region.free) else None

    def _region(self, conditions: Conditions) -> Region:
        own = tuple(one for one in conditions if one.symbols <= set(self.axes))
        return Region(own, self.axes, lambda symbol, value: self.axes[symbol].admits(value), self._bench)

    def _inner_region(self, conditions: Conditions, law: ReferenceLaw) -> Region:
        kinds = self._arguments
        own = tuple(one for one in conditions if one.symbols & set(kinds) and one.symbols <= {*kinds, *self.axes})
        return Region(own, kinds, lambda symbol, value: arguments.admits(kinds[symbol], law, value), self._bench)

    def _draw(self, zones: dict[Expr, Zone]) -> Point:
        return {symbol: axis.draw(zones.get(symbol, Zone.TYPICAL), self._chance) for symbol, axis in self.axes.items()}

    def _drawn(self, conditions: Conditions, zones: dict[Expr, Zone]) -> Iterator[Place]:
        region = self._region(conditions)
        tries = (region.inside(self._draw(zones)) for _ in range(REDRAWS))
        point = next((one for one in tries if one is not None), None)
        if point is None:
            point = region.reached_from(self._draw(zones), self._chance)
        if point is not None:
            extremes = tuple(symbol for symbol, zone in zones.items() if zone not in (Zone.TYPICAL, Zone.ROUND))
            yield Place(point, conditions, not extremes, extremes)

    def _varied(self, conditions: Conditions) -> list[Expr]:
        """The parameters that may take any value. A mere scale changes no shape."""
        free = [one for one in self._region(conditions).free if not self.axes[one].is_count and one != self._followed]
        subject, bound = self._bench.subject, {symbol for one in conditions for symbol in one.symbols}
        if isinstance(self.statement.assertion, Shape) and self.statement.quantity and not subject.d.parent.discrete:
            own = zip(subject.d.parameters, subject.parameters, strict=True)
            scales = {e for parameter, e in own if subject.d.unit.has(parameter.symbol)}
            return [one for one in free if one in bound or one not in scales]
        return free

    def _zones(self, free: Sequence[Expr], extremes: bool) -> Iterator[dict[Expr, Zone]]:
        """Round values; each parameter at each edge; the corners, where all are; and each at each extreme."""
        if not self._is_equation:
            yield from [dict.fromkeys(free, Zone.ROUND)] * ROUND_SETS
        yield from ({symbol: zone} for symbol in free for zone in (Zone.LOW, Zone.HIGH))
        if not extremes:
            return
        for corner in range(min(2 ** len(free), MOST_CORNERS)):
            bits = corner if 2 ** len(free) <= MOST_CORNERS else int(self._chance.random() * 2 ** len(free))
            yield {symbol: Zone.HIGH if bits >> index & 1 else Zone.LOW for index, symbol in enumerate(free)}
        yield from ({symbol: zone} for symbol in free for zone in (Zone.LOWEST, Zone.HIGHEST))
        if not self._is_equation:
            yield from ({symbol: zone} for symbol in free for zone in (Zone.BOTTOM, Zone.TOP))

    def _corners(self, conditions: Conditions) -> list[Conditions]:
        """Each edge of a region, and each two or three that may meet."""
        stated = [one for one in (*conditions, *self._boundaries) if one.sign != "=" and one.symbols <= set(self.axes)]
        closed = [one for symbol in self._region(conditions).free for one in self.axes[symbol].closed_edges]
        edges = [one for one in dict.fromkeys((*stated, *closed)) if self._followed not in one.symbols]
        meetings = (each for count in range(2, MOST_EDGES + 1) for each in itertools.combinations(edges, count))
        return [*((edge,) for edge in edges), *itertools.islice(meetings, MOST_CORNERS)]

    def _steps_from(self, edges: Conditions) -> Iterator[dict[Relation, float]]:
        """On the edges that belong to the region, and ever further from them."""
        yield _nearest(edges)
        is_stated = any(edge in (*self.statement.conditions, *self._boundaries) for edge in edges)
        for size in (NEAREST_STEP, NEAR_STEP, ORDINARY_STEP) if is_stated else ():
            if size not in _nearest(edges).values() or len(set(_nearest(edges).values())) > 1:
                yield dict.fromkeys(edges, size * (1 + self._chance.random()))

    def _at_corner(
        self, conditions: Conditions, steps: dict[Relation, float], zones: dict[Expr, Zone]
    ) -> Iterator[Place]:
        """The parameters that these edges do not settle are typical, or in their `zones`."""
        region = self._region(conditions)
        movable = [symbol for symbol in region.free if symbol not in zones]
        is_ordinary = not zones and not any(0 < step < ORDINARY_STEP for step in steps.values())
        for _ in range(REDRAWS):
            order = sorted(movable, key=lambda _: self._chance.random())
            if points := list(region.at_corner(self._draw(zones), steps, order)):
                yield from (Place(one, conditions, is_ordinary) for one in points[: 2 if len(steps) == 1 else 1])
                return

    def _at_constants(self, conditions: Conditions) -> Iterator[Place]:
        """About each large or small number that the claim has in it."""
        region = self._region(conditions)
        for symbol, value in itertools.product(region.free, self._about_constants()):
            point = region.inside({**self._draw({}), symbol: value}) if self.axes[symbol].admits(value) else None
            if point is not None and symbol != self._followed:
                yield Place(point, conditions, ordinary=False)

    def _about_constants(self) -> list[arb]:
        sizes = [arb(constant) * factor for constant in self._constants for factor in ABOUT_A_CONSTANT]
        sizes += [1 / (arb(constant) * 3) if constant > 1 else 3 / arb(constant) for constant in self._constants]
        return [(sign * size).mid() for size in sizes for sign in (1, -1)]

    def _beside_arguments(self, region: Region, start: Point, law: ReferenceLaw) -> Iterator[Point]:
        """One point near each boundary that the arguments have, and one near a number that the claim has in it."""
        known = set(start)
        for edge in (*region.conditions, *self._boundaries):
            if edge.sign != "=" and edge.symbols <= known:
                size = (0.0, ORDINARY_STEP, NEAR_STEP, NEAREST_STEP)[int(4 * self._chance.random())]
                for way in (1, -1):
                    yield from region.at_boundary(start, edge, way * size * (1 + self._chance.random()))
        for symbol in region.free:
            values = [
                value for value in self._about_constants() if arguments.admits(self._arguments[symbol], law, value)
            ]
            count = 1 if self.axes else len(values)  # with no parameters, there is no other set to try the rest at
            for value in arguments.shuffled(values, self._chance)[:count]:
                yield {**start, symbol: value}


def _short(point: Point, digits: int) -> Point:
    with ctx.workprec(MOST_BITS):
        return {symbol: arb(value.mid().str(digits, radius=False)) for symbol, value in point.items()}


def _nearest(edges: Conditions) -> dict[Relation, float]:
    return {edge: 0.0 if edge.sign in (">=", "<=") else NEAREST_STEP for edge in edges}


def _remarkable_constants(formulas: Sequence[Expr]) -> list[float]:
    low, high = UNREMARKABLE
    sizes = {abs(float(number)) for e in formulas for number in e.atoms(sp.Rational)}
    remarkable = sorted((size for size in sizes if 0 < size < math.inf and not low <= size <= high), reverse=True)
    return sorted(remarkable, key=lambda size: -abs(math.log(size)))[:MOST_CONSTANTS]
