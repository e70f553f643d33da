"""How far a generated module is from the reference."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from mpmath import mp

from numeric.kernels.table import MANY
from numeric.reference.descendant import Reference
from numeric.reference.quadrature import BITS, Mp

Errors = Iterator[tuple[float, str]]  # each error, and what it is of
BODY = 0.01  # of a law lies beyond each point of its body


def error(name: str, found: float, right: Mp) -> float:
    """The relative error over max(1, |ln value|), which is all that float64 can hold of a value far in a tail.

    For the log of a density, which crosses zero, it is the absolute error over max(1, |value|).
    """
    if math.isnan(found):
        return math.inf
    if abs(right) > 1e300 or (abs(right) < 1e-290 and name not in ("logpdf", "logpmf")):
        return 0.0 if (found * float(mp.sign(right)) > 1e290 if abs(right) > 1 else abs(found) < 1e-280) else math.inf
    if name in ("logpdf", "logpmf"):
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
        large = np.tile(times, MANY // 2) if name in ("logpdf", "logsf", "hazard", "mrl") else None
        for array in filter(lambda array: array is not None, (times, large)):
            for t, value in zip(times, getattr(module, name)(array, **values)[: len(times)].tolist(), strict=True):
                yield error(name, value, rows[t][name]), f"{name}({t}) is {value!r}, not {mp.nstr(rows[t][name], 17)}"


def quantile_errors(module: Any, values: Mapping[str, float], found: Reference) -> Errors:
    """An error counts in t or in the probability, whichever makes it the smaller."""
    for name, side in (("ppf", "cdf"), ("isf", "sf")):
        steps = {
            t: point for t, point in found.points.items() if 1e-290 < point[side] < min(0.9, 1e9 * point.get("pmf", 0))
        }
        for t, value in zip(
            steps, getattr(module, name)([float(p[side]) for p in steps.values()], **values), strict=True
        ):
            yield abs(value - t), f"{name}({float(steps[t][side])!r}) is {value}, not {t}"
        points = {t: point for t, point in found.points.items() if 1e-290 < point[side] < 0.6 and point.get("pdf")}
        quantiles = getattr(module, name)([float(point[side]) for point in points.values()], **values)
        for (t, point), value in zip(points.items(), quantiles.tolist(), strict=True):
            slope = float(abs(t) * point["pdf"] / point[side] / max(1, -mp.log(point[side])))
            if slope < 1e-13:
                continue  # the probability is level here to its last digit, so any t nearby is right
            miss = 1.0 if math.isinf(value) else abs(value / t - 1)  # where a cdf levels off, inf may be nearly right
            size = math.inf if math.isnan(value) else miss * min(1 / max(1, abs(math.log(abs(t)))), slope)
            yield size, f"{name}({float(point[side])!r}) is {value!r}, not {t}"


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
    if 1 in found.moments and 2 in found.moments:
        with mp.workprec(BITS):
            right = found.moments[2] - found.moments[1] ** 2 if mp.isfinite(found.moments[2]) else mp.inf
        value = float(module.var(**values))
        yield error("var", value, right), f"var() is {value!r}, not {mp.nstr(right, 17)}"


def float_integral(
    f: Callable[[Any], Any],
    module: Any,
    values: Mapping[str, float],
    breaks: Sequence[Mp],
    start: float,
    coarse: bool = False,
) -> float | None:
    """The integral of f from `start` on, by Gauss-Legendre in ln t between the module's quantiles.

    It is None where that cannot be trusted: two rules disagree, or the tail has not died out.
    """
    step = 2.0 if coarse else 0.5
    levels = np.concatenate([np.exp(np.arange(-60, 0, step)), np.arange(1, 60 if coarse else 400, step)])
    with np.errstate(all="ignore"):
        passed = module.cumhazard(start, **values)
        cuts = np.where(
            passed + levels < 0.5,
            module.ppf(-np.expm1(-passed - levels), **values),
            module.isf(np.exp(-passed - levels), **values),
        )
        last = cuts[cuts < 1e300].max(initial=start)
        near = [
            float(end) * (1 + side * 4.0**-k)
            for end in breaks[1:]
            if mp.isfinite(end)
            for side in (-1, 0, 1)
            for k in range(1, 22)
        ]
        first = start or module.ppf(0.5, **values) * 1e-30
        if not 1e-300 < first < last:
            return None
        edges = np.unique(
            np.log(np.clip([*cuts, *near, *np.geomspace(first, last, 40 if coarse else 200)], first, last))
        )
        half, areas = np.diff(edges)[:, None] / 2, []
        for count in (8, 11):
            nodes, weights = np.polynomial.legendre.leggauss(count)
            t = np.exp(edges[:-1, None] + half * (1 + nodes))
            areas.append((f(t.ravel()).reshape(t.shape) * t * half) @ weights)
        total, gap = areas[1].sum(), np.abs(areas[0] - areas[1]).sum()
        ends = np.abs(f(np.array([first, last])) * [first * (not start), last * (last < breaks[-1] * 0.999)]).max()
    if max(gap, ends) < 1e-11 * abs(total) < math.inf:
        return float(total)
    return float_integral(f, module, values, breaks, start) if coarse else None


def integral_errors(module: Any, values: Mapping[str, float], found: Reference, breaks: Sequence[Mp]) -> Errors:
    """Moments and mean residual life against quadrature of the module's own survival function, which is checked."""
    low = float(breaks[0])
    for order, integrand in enumerate((lambda t: module.sf(t, **values), lambda t: 2 * t * module.sf(t, **values)), 1):
        area = float_integral(integrand, module, values, breaks, low)
        if area is not None:
            value = float(module.moment(order, **values))
            yield error("moment", value, area + low**order), f"moment({order}) is {value!r}, not {area + low**order!r}"
    for t in [t for t, point in found.points.items() if 1e-30 < point["sf"] < 0.999][::2]:
        area = float_integral(lambda t: module.sf(t, **values), module, values, breaks, t)
        if area is not None:
            value, right = float(module.mrl(t, **values)), area / found.points[t]["sf"]
            yield error("mrl", value, right), f"mrl({t}) is {value!r}, not {mp.nstr(right, 17)}"
