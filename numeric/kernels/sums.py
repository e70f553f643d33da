"""Long sums of positive terms, in logarithms, from few of the terms.

A short block of terms is added up. In a long one, 16 of them fix a polynomial, whose sum Euler and Maclaurin give
exactly. A block is quartered until that polynomial's last coefficients are negligible.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev

from numeric.kernels.logs import NEGLIGIBLE, Array, Real

# (which sum, offset) -> ln of the damping, which peaks within no block, and a row of ln(term/damping) a series
Summand = Callable[[Real, Array], tuple[Array, Array]]
NO_PLACES = np.empty(0)
SHORT_BLOCK = 128  # in a longer block the 16 nodes are still distinct when rounded to whole numbers
BLOCK_NODES = (1 - np.cos(np.linspace(0, np.pi, 16))) / 2
# Row r, times (the step in [-1, 1])^(2r - 1), is what Euler-Maclaurin's term r makes of each Chebyshev polynomial.
EULER_MACLAURIN = np.array(
    [
        [bernoulli * np.diff(Chebyshev.basis(n).deriv(2 * r - 1)([-1, 1]))[0] for n in range(16)]
        for r, bernoulli in enumerate([1 / 12, -1 / 720, 1 / 30240, -1 / 1209600, 1 / 47900160], 1)
    ]
)
CHEBYSHEV_AREAS = np.array([0 if n % 2 else 2 / (1 - n * n) for n in range(16)])


def add_at(totals: Array, which: Real, logs: Array) -> None:
    """Add terms to the sums they belong to."""
    for total, row in zip(totals, logs, strict=True):
        top = total.copy()
        np.maximum.at(top, which, row)
        top = np.where(np.isfinite(top), top, 0)
        total[:] = top + np.log(np.exp(total - top) + np.bincount(which, np.exp(row - top[which]), len(total)))


def counted(counts: Real) -> tuple[Real, Array]:
    """For runs of these lengths: the run that each item is in, and its place there."""
    runs = np.repeat(np.arange(len(counts)), counts.astype(np.intp))
    return runs, np.arange(len(runs)) - (np.cumsum(counts) - counts)[runs]


def add_blocks(summand: Summand, totals: Array, which: Real, low: Array, high: Array) -> None:
    """Add the terms at offsets low <= m < high."""
    for _ in range(600):
        short = high - low <= SHORT_BLOCK
        for some in np.array_split(np.flatnonzero(short), 1 + int((high - low)[short].sum()) // 65_536):
            runs, places = counted((high - low)[some])
            if len(runs):
                damping, rest = summand(which[some][runs], low[some][runs] + places)
                add_at(totals, which[some][runs], np.where(damping == -np.inf, -np.inf, damping + rest))
        which, low, high = which[~short], low[~short], high[~short]
        if not len(which):
            return
        span = (high - low - 1)[:, None]
        places = np.round(span * BLOCK_NODES)
        damping, rest = summand(np.repeat(which, 16), (low[:, None] + places).ravel())
        damping, rest = damping.reshape(-1, 16), rest.reshape(len(totals), -1, 16)
        logs = np.where(damping == -np.inf, -np.inf, damping + rest)
        peak = logs.max(axis=2)
        heights = np.nan_to_num(np.exp(logs - peak[..., None]))
        basis = np.cos(np.arccos(2 * places / span - 1)[..., None] * np.arange(16))
        series = np.linalg.solve(basis, heights.transpose(1, 2, 0)).transpose(2, 0, 1)
        sums = CHEBYSHEV_AREAS * span / 2 + (2 / span) ** np.arange(1, 10, 2) @ EULER_MACLAURIN
        found = peak + np.log((series * sums).sum(axis=2) + (heights[..., 0] + heights[..., -1]) / 2)

        known = totals.copy()
        add_at(known, which, np.nan_to_num(peak, nan=-np.inf, neginf=-np.inf))
        size, floor = np.log(span[:, 0]), known[:, which]
        roughness = np.log(np.abs(series[..., -2:]).sum(axis=2) / (2e-12 + 2e-14 * np.abs(peak)))
        smooth = (roughness + np.minimum(0, peak + size - floor + 3) < 0) | (peak == -np.inf)
        # Where the damping drops, the nodes may have missed a spike, so only a bound can dismiss the block.
        least_damped = np.maximum(damping[:, 0], damping[:, -1])
        spent = (least_damped + np.maximum(0, np.fmax.reduce(rest, axis=2) + size) < floor + NEGLIGIBLE).all(axis=0)
        spent |= least_damped < -1e15
        done = (smooth.all(axis=0) & (damping[:, 0] - damping[:, -1] < 4)) | (span[:, 0] < 1e-13 * low)
        add_at(totals, which[done], np.where(np.isnan(found), -np.inf, found)[:, done])
        again = ~(done | spent)
        drop = (damping[:, 0] - damping[:, 1])[:, None]  # where it is steep, all that counts lies near the start
        crowded = BLOCK_NODES[1] * np.maximum(np.sqrt(100 / drop), 2.0**-30) ** np.array([np.inf, 2, 1, 0, 0])
        shares = np.where((drop > 1000) & (np.arange(5) < 4), crowded, np.linspace(0, 1, 5))
        cuts = np.round(low[:, None] + (high - low)[:, None] * shares)[again]
        which, low, high = np.repeat(which[again], 4), cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        if len(which) > 2000 * (100 + totals.shape[1]):
            break
    raise ArithmeticError("the sums cannot be computed accurately")


def cut_at(places: Array, starts: Array, which: Real, low: Array, high: Array) -> tuple[Real, Array, Array]:
    """The same blocks, with an edge at each place. A block's ends are among its nodes, so nothing hides there."""
    for place in places.tolist():
        offset = place - starts[which]
        cut = (low < offset) & (offset < high)
        which, low = np.append(which, which[cut]), np.append(low, offset[cut])
        high = np.append(np.where(cut, offset, high), high[cut])
    return which, low, high


def log_sums(summand: Summand, rows: int, starts: Array, lengths: Array, places: Array = NO_PLACES) -> Array:
    """ln of each sum over offsets 0 <= m < length. The last may be endless.

    Its terms vary slowly beside start + m, but where that is among the whole numbers in `places`.
    """
    totals = np.full((rows, len(starts)), -np.inf)
    ends, base = np.where(lengths < np.inf, lengths, 0), np.maximum(starts, SHORT_BLOCK)
    which, octave = counted(np.ceil(np.log2(1 + ends / base) + 1e-9) * (ends > 0))
    low, high = (np.minimum(base[which] * (2.0**n - 1), ends[which]) for n in (octave, octave + 1))
    add_blocks(summand, totals, *cut_at(places, starts, which, low, high))
    if lengths[-1] < np.inf:
        return totals
    last, reached, count = np.array([len(starts) - 1]), 0.0, 1
    octaves = max(2, int(1000 - math.log2(base[-1])))  # this leaves room for a sum within the terms
    while count := min(count, octaves):  # one octave first: that is all a light tail needs, and sums may be nested
        octaves -= count
        edges = reached + (base[-1] + reached) * (2.0 ** np.arange(count + 1) - 1)
        add_blocks(summand, totals, *cut_at(places, starts, last.repeat(len(edges) - 1), edges[:-1], edges[1:]))
        reached, count = edges[-1], 2 * count
        damping, rest = summand(last.repeat(2), np.array([reached // 2, reached]))
        bound = damping[1] + np.fmax(0, rest[:, 1] + np.log(base[-1] + reached))
        is_spent = damping[1] < -1e15 or (bound < totals[:, -1] + NEGLIGIBLE - 5).all()
        if is_spent and not np.any(places >= starts[-1] + reached):
            return totals
    # At the end of the floats the terms fall like a power of m, and the rest is its integral.
    inner, outer = (damping + rest).T
    rate = (inner - outer) / np.log((starts[-1] + reached) / (starts[-1] + reached // 2)) - 1
    beyond = np.where(rate > 1e-9, outer + np.log((starts[-1] + reached) / rate), np.inf)
    totals[:, -1] = np.logaddexp(totals[:, -1], np.where(outer == -np.inf, outer, beyond))
    return totals


def from_the_right(added: Array, damping: Array) -> Array:
    """Solve J[i] = added[i] + damping[i] J[i + 1], all in logarithms, in as many passes as the length has bits."""
    added, damping, step = added.copy(), damping.copy(), 1
    while step < len(damping):
        carried = np.where(damping[:-step] == -np.inf, -np.inf, damping[:-step] + added[:, step:])
        added[:, :-step] = np.logaddexp(added[:, :-step], carried)
        damping[:-step] = damping[:-step] + damping[step:]
        step *= 2
    return added
