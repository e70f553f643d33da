"""How far a generated module is from the reference."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from mpmath import mp

from codegen.precise import BITS
from derive.verification.tables import Reference
from numeric.kernels.logs import Array
from numeric.kernels.table import MANY
from numeric.reference.balls import Mp

Errors = Iterator[tuple[float, str]]  # each error, and what it is of
BODY = 0.01  # of a law lies beyond each point of its body
LEAST_VALUE = 1e-290  # nearer to underflow than this, a float may have lost digits
HUGE = 1e300  # at the edge of the floats, a value need only be huge, and of the right sign
LEAST_STEP = 1e-9  # of a tail: a smaller probability may be lost in the tail's own error
LEVEL_SLOPE = 1e-13  # under this, a probability is level to its last digit, so any t nearby is its quantile
GAUSS_NODES = 8, 11  # of two rules, whose difference bounds the error
SAME_POWER, FADING = 1e-8, 0.99
FLOAT_TOLERANCE = 1e-11  # of an integral in floats


def error(name: str, found: float, right: Mp) -> float:
    """The relative error over max(1, |ln value|), which is all that float64 can hold of a value far in a tail.

    For the log of a density, which crosses zero, it is the absolute error over max(1, |value|).
    """
    if math.isnan(found):
        return math.inf
    is_log_density = name in ("logpdf", "logpmf")
    if abs(right) > HUGE:
        return 0.0 if found * float(mp.sign(right)) > 1e290 else math.inf
    if abs(right) < LEAST_VALUE and not is_log_density:
        return 0.0 if abs(found) < 1e-280 else math.inf
    if is_log_density:
        return float(abs(found - right) / max(1, abs(right)))
    return float(abs(found / right - 1) / max(1, abs(mp.log(abs(right)))))


def expected(point: Mapping[str, Mp]) -> dict[str, Mp]:
    """Every function of time, from the pdf or pmf and the two tails."""
    kind, sf, cdf = "pmf" if "pmf" in point else "pdf", point["sf"], point["cdf"]
    with mp.workprec(BITS):
        logsf, logcdf = (mp.log(sf), mp.log1p(-sf)) if sf < cdf else (mp.log1p(-cdf), mp.log(cdf))
        values = {
            kind: point[kind],
            f"log{kind}": mp.log(point[kind]),
            "sf": sf,
            "cdf": cdf,
            "logsf": logsf,
            "logcdf": logcdf,
        }
        if sf:
            values["hazard"] = point[kind] / (sf + point.get("pmf", 0))
            values |= {"alternative_hazard": mp.log1p(point[kind] / sf)} if kind == "pmf" else {}
        return values | {"cumhazard": -logsf}


def point_errors(module: Any, values: Mapping[str, float], found: Reference, mrl: bool) -> Errors:
    """Each point is tried in a small array, and again in one so large that it goes through a table."""
    rows = {
        t: {"mrl": point["mrl"]} if mrl else expected(point)
        for t, point in found.points.items()
        if not mrl or "mrl" in point
    }
    for name in dict.fromkeys(name for row in rows.values() for name in row):
        times = [t for t, row in rows.items() if name in row]
        is_tabled = name in ("logpdf", "logsf", "hazard", "mrl") and any(abs(rows[t][name]) < HUGE for t in times)
        for array in (times, np.tile(times, MANY // 2)) if is_tabled else (times,):
            for t, value in zip(times, getattr(module, name)(array, **values)[: len(times)].tolist(), strict=True):
                yield error(name, value, rows[t][name]), f"{name}({t}) is {value!r}, not {mp.nstr(rows[t][name], 17)}"


def quantile_errors(module: Any, values: Mapping[str, float], found: Reference) -> Errors:
    for name, side in (("ppf", "cdf"), ("isf", "sf")):
        quantile = partial(getattr(module, name), **values)
        yield from _step_errors(name, quantile, side, partial(getattr(module, side), **values), found)
        yield from _smooth_errors(name, quantile, side, found)


def _step_errors(
    name: str, quantile: Callable[..., Any], side: str, tail: Callable[..., Any], found: Reference
) -> Errors:
    """A discrete law's quantile must be the very step, wherever a float can tell that step from the next.

    It is tried halfway up the step, and at the module's own value of its top.
    """
    points = found.points.items()
    steps = {t: one for t, one in points if LEAST_VALUE < one[side] < min(0.9, one.get("pmf", 0) / LEAST_STEP)}
    if not steps:
        return
    halfway = [float(one[side] + one["pmf"] / (2 if side == "sf" else -2)) for one in steps.values()]
    levels = [*halfway, *tail(list(steps)).tolist()]
    for t, level, value in zip([*steps, *steps], levels, quantile(levels), strict=True):
        yield abs(value - t), f"{name}({level!r}) is {value}, not {t}"


def _smooth_errors(name: str, quantile: Callable[..., Any], side: str, found: Reference) -> Errors:
    """An error counts in t or in the probability, whichever makes it the smaller."""
    points = {t: point for t, point in found.points.items() if LEAST_VALUE < point[side] < 0.6 and point.get("pdf")}
    quantiles = quantile([float(point[side]) for point in points.values()])
    for (t, point), value in zip(points.items(), quantiles.tolist(), strict=True):
        level = point[side]
        slope = float(abs(t) * point["pdf"] / level / max(1, -mp.log(level)))
        if slope < LEVEL_SLOPE:
            continue
        miss = 1.0 if math.isinf(value) else abs(value / t - 1)  # where a cdf levels off, inf may be nearly right
        in_time = miss / max(1, abs(math.log(abs(t))))
        size = math.inf if math.isnan(value) else min(in_time, miss * slope)
        yield size, f"{name}({float(level)!r}) is {value!r}, not {t}"


def _spread(found: Reference) -> Mp:
    """The root of the second moment; or, for a law on both sides of 0 that has none, how far out its body reaches."""
    second = found.moments.get(2.0, mp.inf)
    if mp.isfinite(second):
        return mp.sqrt(second)
    if min(found.points) > 0:
        return 0
    return max((abs(t) for t, point in found.points.items() if min(point["cdf"], point["sf"]) > BODY), default=0)


def moment_errors(module: Any, values: Mapping[str, float], found: Reference) -> Errors:
    for order, right in found.moments.items():
        value = float(module.moment(order, **values))
        size = error("moment", value, right)
        if order == 1 and (spread := _spread(found)):  # a mean may be 0, or near it by chance
            size = min(size, float(abs(value - right) / spread))
        yield size, f"moment({order}) is {value!r}, not {mp.nstr(right, 17)}"
    if found.variance is not None:
        value = float(module.var(**values))
        yield error("var", value, found.variance), f"var() is {value!r}, not {mp.nstr(found.variance, 17)}"


def float_integral(
    f: Callable[[Any], Any],
    module: Any,
    values: Mapping[str, float],
    breaks: Sequence[Mp],
    places: Sequence[float],
    start: float,
    coarse: bool = False,
) -> float | None:
    """The integral of f from `start` on, by Gauss-Legendre in ln t between the module's quantiles and the `places`.

    It is None where that cannot be trusted: two rules disagree, or the tail has not died out.
    """
    with np.errstate(all="ignore"):
        cuts = _quantiles_beyond(module, values, start, coarse)
        first = start or module.ppf(0.5, **values) * 1e-30
        last = cuts[cuts < 1e300].max(initial=start)
        if not 1e-300 < first < last:
            return None
        evenly = np.geomspace(first, last, 40 if coarse else 200)
        edges = np.unique(np.log(np.clip([*cuts, *places, *_closing_in_on(breaks[1:]), *evenly], first, last)))
        rough, fine = (_panel_areas(f, edges, nodes) for nodes in GAUSS_NODES)
        total, gap = fine.sum(), np.abs(rough - fine).sum()

        at_first, at_last = np.abs(f(np.array([first, last])) * [first, last])
        is_cut_short = last < breaks[-1] * 0.999
        left_out = np.maximum(at_first * (not start), at_last * is_cut_short)
    if max(gap, left_out) < FLOAT_TOLERANCE * abs(total) < math.inf:
        return float(total)
    return float_integral(f, module, values, breaks, places, start) if coarse else None


def _quantiles_beyond(module: Any, values: Mapping[str, float], start: float, coarse: bool) -> Array:
    """Times at which the cumulative hazard has risen from `start`: first by ratios, and then by even steps."""
    step, most = (2.0, 60) if coarse else (0.5, 400)
    rises = np.concatenate([np.exp(np.arange(-60, 0, step)), np.arange(1, most, step)])
    cumhazard = module.cumhazard(start, **values) + rises
    early: Array = module.ppf(-np.expm1(-cumhazard), **values)
    late: Array = module.isf(np.exp(-cumhazard), **values)
    return np.where(cumhazard < 0.5, early, late)


def _closing_in_on(breaks: Sequence[Mp]) -> list[float]:
    """Each finite break, and times on both sides of it, down to 1e-13 of its size away."""
    distances = 4.0 ** -np.arange(1, 22)
    ratios = 1 + np.concatenate([-distances, [0], distances])
    return [float(end) * ratio for end in breaks if mp.isfinite(end) for ratio in ratios]


def _panel_areas(f: Callable[[Any], Any], edges: Array, count: int) -> Array:
    """The integral of f between each two `edges`, which are in ln t, by a Gauss rule of so many nodes."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = np.diff(edges)[:, None] / 2
    t = np.exp(edges[:-1, None] + half * (1 + nodes))
    heights = f(t.ravel()).reshape(t.shape)
    return np.asarray((heights * t * half) @ weights)


def _diverges(module: Any, values: Mapping[str, float], order: int) -> bool:
    """Whether far out S falls by no more than this power of t, or by one that is fading. Quadrature can miss both."""
    times = np.array([1e50, 1e100, 1e200])
    log_sf = module.logsf(times, **values)
    if not np.isfinite(log_sf).all():
        return False
    earlier, later = -np.diff(log_sf) / np.diff(np.log(times))
    return bool(later < order + SAME_POWER or later < FADING * earlier)


def integral_errors(
    module: Any, values: Mapping[str, float], found: Reference, breaks: Sequence[Mp], places: Sequence[float]
) -> Errors:
    """Moments and mean residual life against quadrature of the module's own survival function, which is checked."""
    low = float(breaks[0])
    for order, integrand in enumerate((lambda t: module.sf(t, **values), lambda t: 2 * t * module.sf(t, **values)), 1):
        area = float_integral(integrand, module, values, breaks, places, low)
        value = math.nan if area is None else float(module.moment(order, **values))
        if area is not None and not (value == math.inf and _diverges(module, values, order)):
            yield error("moment", value, area + low**order), f"moment({order}) is {value!r}, not {area + low**order!r}"
    for t in [t for t, point in found.points.items() if 1e-30 < point["sf"] < 0.999][::2]:
        area = float_integral(lambda t: module.sf(t, **values), module, values, breaks, places, t)
        if area is not None:
            value, right = float(module.mrl(t, **values)), area / found.points[t]["sf"]
            if not (value == math.inf and _diverges(module, values, 1)):
                yield error("mrl", value, right), f"mrl({t}) is {value!r}, not {mp.nstr(right, 17)}"
