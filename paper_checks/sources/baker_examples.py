"""Baker (2019), section 7: the fits, Table 1 and its bootstrap."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

import derive
import numeric
from numeric import datasets
from numeric.inference.intervals import hessian_interval
from paper_checks.claims import Claim, Verdict, fact, figure
from paper_checks.judges import Finding
from paper_checks.judges.figures import judge_simulated

RESAMPLES, SEED = 1000, 1
TABLE_1 = {
    "electrical": ("2.488 (.741)", "-.76", "1.374 (.251)", "-.035 (.008)", "(.961, 1.965)", "(1.016, 1.744)"),
    "generators": ("1.519 (1.073)", ".179", "1.433 (.723)", "-.085 (.014)", "(.535, 3.834)", "(.880, 2.136)"),
    "dump_truck": ("0.794 (.138)", "1.474", ".788 (.526)", ".264 (.012)", "(.213, 2.914)", "(.548, 1.261)"),
}
# The entries of the table that we do not expect to reproduce.
DIFFERENT: set[tuple[str, str]] = set()


@cache
def fitted(table: str, model: str = "lambda-weibull") -> numeric.Fit:
    return numeric.fit(derive.load(model), datasets.load(table))


@cache
def resampled(table: str) -> Any:
    return numeric.bootstrap(fitted(table), RESAMPLES, seed=SEED, kinds=("parametric", "nonparametric"), jobs=1)


def _estimate(table: str, name: str) -> tuple[float, float]:
    return fitted(table).estimates[name], fitted(table).standard_errors[name]


def _lambda(table: str) -> float:
    return 1 - fitted(table).estimates["shape"] + 1 / fitted(table).estimates["xi"]


def _bias(table: str, printed: str) -> Finding:
    return judge_simulated(printed.split()[0], [resampled(table).bias()], [resampled(table).bias_error()])


def _interval(table: str, printed: str) -> Finding:
    """The error of a percentile is half the gap between the order statistics one binomial deviation to each side."""
    boot = resampled(table)
    deviation = np.sqrt(0.025 * 0.975 / RESAMPLES)
    wide, narrow = (np.array(boot.interval(level=0.95 + 2 * step)) for step in (deviation, -deviation))
    return judge_simulated(printed, boot.interval(), np.hypot((wide - narrow) / 2, boot.bias_error()).tolist())


def _narrower(table: str) -> Finding:
    boot, naive = (float(np.ptp(ends)) for ends in (resampled(table).interval(), hessian_interval(fitted(table), "xi")))
    return Finding(boot < naive, f"our bootstrap interval has width {boot:.1f}, and the naive one {naive:.1f}")


def _lower_limit(table: str, true: Callable[[float], bool]) -> Finding:
    low = resampled(table).interval()[0]
    return Finding(true(low), f"our lower limit is {low:.2f}")


def _shape(table: str, wanted: str) -> Finding:
    found = numeric.hazard_shape(fitted(table).law).name
    return Finding(found == wanted, f"the fitted hazard is {found}")


def _gain(table: str, rival: str) -> float:
    return fitted(table).loglik - fitted(table, rival).loglik


def _no_mixture() -> Finding:
    gain = _gain("aluminium_coupons", "weibull")
    return Finding(abs(gain) < 1e-5, f"the log-likelihood rises by {abs(gain):.5f}")


def _expected(table: str, column: str) -> Verdict:
    return "differs" if (table, column) in DIFFERENT else "holds"


def _simulated(where: str, text: str, find: Callable[[], Finding], table: str, column: str) -> Claim:
    return fact(where, text, find, table, _expected(table, column), empirical=True, simulated=True)


def _row(table: str) -> list[Claim]:
    shape, lam, xi, bias, naive, boot = TABLE_1[table]
    where = f"7, Table 1, {table.replace('_', ' ')}"
    figures: dict[str, tuple[str, Callable[[], Any]]] = {
        "β and its standard error": (shape, partial(_estimate, table, "shape")),
        "λ": (lam, partial(_lambda, table)),
        "ξ and its standard error": (xi, partial(_estimate, table, "xi")),
        "naive interval for ξ": (naive, lambda: hessian_interval(fitted(table), "xi")),
    }
    return [
        *(figure(where, name, *entry, table, _expected(table, name)) for name, entry in figures.items()),
        _simulated(where, f"bias of ξ: {bias}", partial(_bias, table, bias), table, "bias"),
        _simulated(where, f"bootstrap interval for ξ: {boot}", partial(_interval, table, boot), table, "interval"),
        _simulated(where, "the bootstrap interval is narrower than the naive one", partial(_narrower, table), table, "width"),
    ]


COUPONS = "Our copy of the data, from a secondary source, may not be the author's."

CLAIMS = [
    figure("7, data", "sizes", "60, 36, 128", lambda: [datasets.load(name).units for name in TABLE_1], "electrical"),
    *(claim for table in TABLE_1 for claim in _row(table)),
    _simulated(
        "7, electrical",
        "the lower bootstrap limit for ξ is over 1",
        partial(_lower_limit, "electrical", lambda low: low > 1),
        "electrical",
        "limit",
    ),
    _simulated(
        "7, generators",
        "the lower bootstrap limit for ξ is under 1",
        partial(_lower_limit, "generators", lambda low: low < 1),
        "generators",
        "limit",
    ),
    figure(
        "7, dump truck",
        "upper 95% limit for β",
        "1.116",
        lambda: hessian_interval(fitted("dump_truck"), "shape")[1],
        "dump_truck",
    ),
    _simulated(
        "7, dump truck",
        "bias-corrected ξ: .524",
        lambda: judge_simulated(".524", [resampled("dump_truck").corrected()], [resampled("dump_truck").bias_error()]),
        "dump_truck",
        "corrected",
    ),
    *(
        figure(
            f"7, generalized gamma, {table.replace('_', ' ')}",
            "log-likelihood of the λ-Weibull, less the generalized gamma's",
            printed,
            partial(_gain, table, "generalized-gamma"),
            "generalized-gamma",
            _expected(table, "gamma"),
        )
        for table, printed in (("generators", "0.09"), ("electrical", "-0.8"), ("dump_truck", "-0.505"))
    ),
    figure(
        "7, aluminium coupons",
        "Weibull shape",
        "4.047",
        lambda: fitted("aluminium_coupons", "weibull").estimates["shape"],
        "weibull",
        "differs",
        COUPONS,
    ),
    figure(
        "7, aluminium coupons",
        "ξ",
        "0.0018",
        lambda: fitted("aluminium_coupons").estimates["xi"],
        "weibull",
        "differs",
        "The likelihood is almost level near ξ = 0, so the two estimates say the same.",
    ),
    fact("7, aluminium coupons", "ξ leaves the log-likelihood the same to 5 decimals", _no_mixture, "weibull", empirical=True),
    *(
        fact(f"7, Figure 5, {table.replace('_', ' ')}", f"the fitted hazard is {shape}", partial(_shape, table, shape), table)
        for table, shape in (("electrical", "bathtub"), ("generators", "bathtub"), ("dump_truck", "decreasing"))
    ),
]
