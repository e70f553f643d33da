"""Baker (2019), section 7: the bootstrap columns of Table 1, and what the text draws from them."""

from collections.abc import Callable
from typing import Any

import numpy as np

import numeric
from paper_checks.claims import Claim, Effort, Verdict
from paper_checks.figures import Finding, judge_simulated
from paper_checks.sources.baker.examples import MODEL, fitted, naive_interval

RESAMPLES, SEED = 1000, 1
_RUNS: dict[str, Any] = {}
_SUPREMUM = (
    "Each of our refits is the supremum of its likelihood, which can have several maxima, or rise as β grows without "
    "bound. A local search gives other resampled estimates."
)
_WIDER = "Our resampled estimates are more widely spread."


def _resampled(table: str, effort: Effort) -> Any:
    if table not in _RUNS:
        kinds = "parametric", "nonparametric"
        _RUNS[table] = numeric.bootstrap(
            fitted(table), RESAMPLES, seed=SEED, kinds=kinds, jobs=effort.jobs, progress=effort.progress
        )
    return _RUNS[table]


def _claim(where: str, text: str, find: Callable[[Any], Finding], differs: str = "") -> Claim:
    """`where` ends in the name of the data. `find` is given their bootstrap."""

    def test(effort: Effort) -> Finding:
        return find(_resampled(where.rpartition(", ")[2], effort))

    expected: Verdict = "differs" if differs else "holds"
    return Claim(where, text, test, expected, MODEL, note=differs, empirical=True, simulated=True)


def _limits(boot: Any) -> tuple[list[float], list[float]]:
    """The interval and its Monte Carlo errors. A percentile's is from the ranks one binomial deviation to each side."""
    deviation = np.sqrt(0.025 * 0.975 / RESAMPLES)
    wide, narrow = (np.array(boot.percentile_interval(level=0.95 + 2 * step)) for step in (deviation, -deviation))
    return list(boot.percentile_interval()), np.hypot((wide - narrow) / 2, boot.bias_error()).tolist()


def _row(table: str, bias: str, error: str, interval: str, **differing: str) -> list[Claim]:
    """`differing` has a note for each column that is not expected to be ours."""

    def biased(boot: Any) -> Finding:
        return judge_simulated(bias, [boot.bias()], [boot.bias_error()])

    def spread(boot: Any) -> Finding:
        draws = np.array([refit.estimates["xi"] for refit in boot.parametric])
        squares = (draws - draws.mean()) ** 2
        relative = squares.std() / squares.mean() / (2 * np.sqrt(draws.size))  # by the delta method
        return judge_simulated(error, [boot.bias_error()], [relative * boot.bias_error()], places=3)

    def bounded(boot: Any) -> Finding:
        found = judge_simulated(interval, *_limits(boot))
        low, high = (end + boot.bias() for end in boot.percentile_interval())
        return Finding(found.true, f"{found.evidence}, and {low:.2f}, {high:.2f} before the correction for bias")

    def narrower(boot: Any) -> Finding:
        ours, naive = float(np.ptp(boot.percentile_interval())), float(np.ptp(naive_interval(table)))
        return Finding(ours < naive, f"our bootstrap interval has width {ours:.1f}, and the naive one {naive:.1f}")

    columns = {
        "mean": (f"bias of ξ: {bias}", biased),
        "spread": (f"standard error of that bias: {error}", spread),
        "limits": (f"bootstrap interval for ξ: {interval}", bounded),
        "width": ("the bootstrap interval is narrower than the naive one", narrower),
    }
    return [_claim(f"7, Table 1, {table}", *column, differing.get(key, "")) for key, column in columns.items()]


def _lower_limit(boot: Any, over_one: bool) -> Finding:
    (low, _), (error, _) = _limits(boot)
    return Finding((low > 1) == over_one, f"our lower limit is {low:.2f}, with a Monte Carlo error of {error:.2f}")


CLAIMS = [
    *_row(
        "electrical",
        *("-.035", ".008", "(1.016, 1.744)"),
        spread=_WIDER,
        limits=_SUPREMUM,
        width="This follows from our lower limit, which has a large Monte Carlo error.",
    ),
    *_row("generators", "-.085", ".014", "(.880, 2.136)", spread=_WIDER, limits=_SUPREMUM),
    *_row(
        "dump truck",
        *(".264", ".012", "(.548, 1.261)"),
        mean=_SUPREMUM,
        spread=_WIDER,
        limits="The printed interval is close to ours before the correction.",
    ),
    _claim(
        "7, electrical",
        "the lower bootstrap limit for ξ is over 1",
        lambda boot: _lower_limit(boot, True),
        "So our bootstrap does not establish the bathtub shape at 2.5%.",
    ),
    _claim("7, generators", "the lower bootstrap limit for ξ is under 1", lambda boot: _lower_limit(boot, False)),
    _claim(
        "7, dump truck",
        "bias-corrected ξ: .524",
        lambda boot: judge_simulated(".524", [boot.corrected()], [boot.bias_error()]),
        "This follows from the bias. The gain is still over 50%, as the paper concludes.",
    ),
]
