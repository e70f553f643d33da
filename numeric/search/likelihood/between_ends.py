"""The quick rule of `convolution.py`, for a parent whose support starts late, or ends.

Such a parent is smooth in z = ln(t - low) - ln(high - t), or in ln(t - low) if it has no end. So the grid is laid in z,
where it moves with the ends and crowds towards them. Each panel is still integrated in y = ln t, in which the flaws'
exponential is exact.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from numeric.kernels.logs import log1mexp
from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family
from numeric.search.family import Columns
from numeric.search.likelihood import convolution, curves
from numeric.search.likelihood.convolution import FLOOR, Span, steps
from numeric.search.likelihood.curves import Function

_NEAREST = 1e-17  # share of an end: no float lies nearer to it than the grid does
_SLACK = 0.9  # the grid starts at this share of the shortest life, so that it serves the sets beside the first too
_MORE_PANELS = 2  # a power of the distance from an end bends in y all the way to it
_BEFORE = {"logpdf": -np.inf, "logcdf": -np.inf, "logsf": 0.0}
_AFTER = {"logpdf": -np.inf, "logcdf": 0.0, "logsf": -np.inf}


@dataclass(frozen=True)
class _Support:
    """From `low` over the `length`; or on for ever if it `is_endless`, when the length is only a unit for z."""

    low: Floats
    length: Floats
    is_endless: bool

    @property
    def high(self) -> Floats:
        return self.low + (np.inf if self.is_endless else self.length)

    def coordinate(self, times: Floats) -> Floats:
        """z, which is -inf before the support and inf after it."""
        remaining = self.length if self.is_endless else np.maximum(self.high - times, 0)
        return np.asarray(np.log(np.maximum(times - self.low, 0) / remaining))

    def time(self, z: Floats) -> Floats:
        return np.asarray(self.low + self.length * (np.exp(z) if self.is_endless else expit(z)))

    def log_speed(self, z: Floats, times: Floats) -> Floats:
        """ln dy/dz, where the times are those at z."""
        log_slope = z if self.is_endless else z - 2 * np.logaddexp(0, z)
        return np.asarray(log_slope + np.log(self.length / times))

    def distance(self, start: Floats, end: Floats) -> Floats:
        """In y, between two values of z. Near an end, a difference of times would have no digits."""
        share = np.exp(end) if self.is_endless else expit(end) * expit(-start)
        return np.asarray(np.log1p(self.length * (share * -np.expm1(start - end)) / self.time(start)))

    def halfway(self, start: Floats, end: Floats) -> Floats:
        """The z that is halfway between two others in y."""
        share = expit(-self.distance(start, end) / 2)  # of the way in t
        if self.is_endless:
            return np.asarray(start + np.log1p(share * np.expm1(end - start)))
        risen = (1 - share) * expit(start) + share * expit(end)
        return np.asarray(np.log(risen / ((1 - share) * expit(-start) + share * expit(-end))))


class ParentCurves:
    """The parent's own curves. A subclass gives the descendant's in `at`, where "logpdf" is the density of y."""

    def __init__(self, model: Model, columns: Columns) -> None:
        law, scale = model.module._law_between_ends(columns)
        low, high = law.parent_ends
        self.law, self.xi = law.parent, columns[family.gain_name(model)]
        length = scale + 0 * self.xi if high is None else scale * (high - low) + 0 * self.xi
        self.support = _Support(scale * low + 0 * self.xi, length, is_endless=high is None)

    def __call__(self, function: Function, times: Floats, life: Floats | None) -> Floats:
        logs = self.at(function, times if life is None else times * np.exp(-life))
        logs = np.where((self.support.length > 0) & (self.support.low >= 0), logs, np.nan)
        return np.asarray(logs - np.log(times) if function == "logpdf" else logs)

    def at(self, function: Function, times: Floats) -> Floats:
        return self.parent_at(function, times)

    def parent_at(self, function: Function, times: Floats) -> Floats:
        z = self.support.coordinate(times)
        logs = self.parent(function, z, times)
        return np.where(z == -np.inf, _BEFORE[function], np.where(z == np.inf, _AFTER[function], logs))

    def parent(self, function: Function, z: Floats, times: Floats) -> Floats:
        logs = curves.logs_of(self.law, function, z) + 0 * self.xi
        return np.asarray(logs - self.support.log_speed(z, times) if function == "logpdf" else logs)


class NearParent(ParentCurves):
    def at(self, function: Function, times: Floats) -> Floats:
        def curve(shift: Floats) -> Floats:
            return self.parent_at(function, times * np.exp(shift))

        return convolution.near_parent(curve, self.xi, np.zeros(()))


class Tabulated(ParentCurves):
    """Each climb's grid is adapted to its first set."""

    def __init__(self, model: Model, columns: Columns, span: Span, panels: int, finest: float) -> None:
        super().__init__(model, columns)
        first = ParentCurves(model, {name: column[0] for name, column in columns.items()})
        self.edges = _adapted_grid(first, span, _MORE_PANELS * panels, finest)
        starts, ends = self.edges[:, :-1], self.edges[:, 1:]
        self.middles = first.support.halfway(starts, ends)
        self.widths = self.support.distance(starts, ends)
        self.middle_shares = self.support.distance(starts, self.middles) / self.widths
        self.times = self.support.time(self.edges)
        self.tilt = (np.log(self.times) - span.high) / self.xi
        self.tables: dict[Function, convolution.Cubics] = {}

    def at(self, function: Function, times: Floats) -> Floats:
        z = self.support.coordinate(times)
        if function == "logcdf":
            moved = np.log(self.xi) + self.at("logpdf", times)
            return np.asarray(np.logaddexp(self.parent_at(function, times), moved))
        if function not in self.tables:
            self.tables[function] = self._table(function)
        cubics = self.tables[function]

        within = np.clip(z, self.edges[:, :1], self.edges[:, -1:])
        panel = convolution.panels_of(within, self.edges)
        place = cubics.places(panel)
        along = self.support.distance(self.edges[:, :-1].take(panel), within) / self.widths.take(place)
        logs = cubics(place, along)

        # Before the parent starts, its curve is level, and M closes in on that as e^(ky) falls.
        fall = np.minimum(np.log(times / self.times[..., :1]), 0) / self.xi
        logs = np.logaddexp(logs + fall, log1mexp(fall)) if function == "logsf" else logs + fall
        return np.where(z == np.inf, -np.inf, logs)

    def _table(self, function: Function) -> convolution.Cubics:
        at_edges = np.fmax(self.parent(function, self.edges, self.times), FLOOR)
        at_middles = np.fmax(self.parent(function, self.middles, self.support.time(self.middles)), FLOOR)
        decay, rise, share = self.widths / self.xi, steps(at_edges), self.middle_shares
        bend = (at_middles - at_edges[..., :-1] - share * rise) / (share * (1 - share))
        pieces = at_edges - self.tilt
        pieces[..., :-1] += convolution.log_panel_integral(rise - decay, bend, decay)

        # Past the last edge the integrand is taken to go on falling as it did, in z.
        log_speeds = self.support.log_speed(self.edges[:, -2:], self.times[..., -2:])
        fall = -(rise[..., -1:] + steps(log_speeds)) / steps(self.edges[:, -2:])
        pieces[..., -1:] -= np.log1p(np.maximum(fall * self.xi / np.exp(log_speeds[..., -1:]), 0))
        return convolution.Cubics(convolution.log_sums_from_right(pieces) + self.tilt, at_edges, decay)


def end_of_support(model: Model, columns: Columns) -> Floats:
    """At each climb's first set."""
    return ParentCurves(model, {name: column[0] for name, column in columns.items()}).support.high


def _adapted_grid(first: ParentCurves, span: Span, panels: int, finest: float) -> Floats:
    """Edges in z, as `convolution.adapted_grid` finds them in y."""
    support, xi = first.support, first.xi
    start, top, end = _extent(support, xi, span)
    unit = np.fmin(finest * span.spread / np.exp(support.log_speed(top, support.time(top))), finest)
    from_top = np.arcsinh((start - top) / unit), np.arcsinh((end - top) / unit)
    pilot = top + unit * np.sinh(from_top[0] + (from_top[1] - from_top[0]) * convolution.evenly(2 * panels))
    for _ in range(convolution.MOST_LOOKS):
        times, is_beyond = support.time(pilot), pilot[:, 1:] > top
        logs = np.fmax(first.parent("logpdf", pilot, times), FLOOR)
        integrand = logs + support.log_speed(pilot, times) - np.log(times) / xi
        widths = support.distance(pilot[:, :-1], pilot[:, 1:])
        need, is_resolved = convolution.need_of_panels(logs, widths, integrand, is_beyond)
        base = np.where(is_beyond, convolution.BASE_BEYOND, convolution.BASE_WITHIN)
        pilot = convolution.equal_shares(pilot, need + base * steps(np.arcsinh((pilot - top) / unit)), 2 * panels)
        if is_resolved:
            break
    return np.asarray(pilot[:, ::2])


def _extent(support: _Support, xi: Floats, span: Span) -> tuple[Floats, Floats, Floats]:
    """The z at which the grid starts, that of the longest life, and that at which it ends."""
    at_low = np.log(_NEAREST * support.low / support.length)
    start = np.fmax(support.coordinate(_SLACK * np.exp(span.low)), at_low)
    top = support.coordinate(np.exp(span.high))
    top = np.where(np.isfinite(top), top, 0.0)
    start = np.fmin(start, top - 1)
    if support.is_endless:
        end = np.fmax(top, np.log(support.time(top) / support.length)) + convolution.tail_length(xi, span)
    else:
        end = np.fmax(np.log(support.length / (_NEAREST * support.high)), top + 1)
    is_sound = np.isfinite(end - start)  # a set that makes no law must not spoil the search for the others' panels
    return np.where(is_sound, start, -1.0), np.where(is_sound, top, 0.0), np.where(is_sound, end, 1.0)
