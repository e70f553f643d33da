"""Baker (2019), section 7: the fits, and Table 1 apart from its bootstrap."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

import derive
import numeric
from numeric import datasets
from paper_checks.claims import Claim, fact, figure
from paper_checks.figures import Finding, shape_of

MODEL = "lambda-weibull"
TABLES = ("electrical", "generators", "dump truck")
_LAST_DIGIT = "Only the last digit differs."
_COUPONS = "Our copy of the data is from a secondary source, and may not be the author's."


@cache
def fitted(table: str, model: str = MODEL) -> numeric.Fit:
    return numeric.fit(derive.load(model), datasets.load(table.replace(" ", "_")))


def naive_interval(table: str, name: str = "xi") -> tuple[float, float]:
    """The paper's: the estimate is taken to be lognormal."""
    estimate, error = _estimate(table, name)
    factor = float(np.exp(1.96 * error / estimate))
    return estimate / factor, estimate * factor


def _estimate(table: str, name: str) -> tuple[float, float]:
    return fitted(table).estimates[name], fitted(table).standard_errors[name]


def _lambda(table: str) -> float:
    return 1 - fitted(table).estimates["shape"] + 1 / fitted(table).estimates["xi"]


def _gain(table: str, rival: str) -> float:
    return fitted(table).loglik - fitted(table, rival).loglik


def _row(table: str, shape: str, lam: str, xi: str, naive: str, **differing: str) -> list[Claim]:
    """`differing` has a note for each column that is not expected to be ours."""
    columns: dict[str, tuple[str, str, Callable[[], Any]]] = {
        "shape": ("β and its standard error", shape, partial(_estimate, table, "shape")),
        "lam": ("λ", lam, partial(_lambda, table)),
        "error": ("ξ and its standard error", xi, partial(_estimate, table, "xi")),
        "interval": ("naive interval for ξ", naive, partial(naive_interval, table)),
    }
    return [
        figure(f"7, Table 1, {table}", *column, MODEL, differs=differing.get(key, ""))
        for key, column in columns.items()
    ]


def _against_gamma(table: str, printed: str, differs: str = "") -> Claim:
    name, rival = "log-likelihood of the λ-Weibull, less the generalized gamma's", "generalized-gamma"
    return figure(f"7, generalized gamma, {table}", name, printed, partial(_gain, table, rival), rival, differs=differs)


def _no_mixture() -> Finding:
    gain = _gain("aluminium coupons", "weibull")
    return Finding(gain < 1e-5, f"the log-likelihood rises by {gain:.2f}")


def _fitted_shape(table: str, shape: str) -> Claim:
    return fact(
        f"7, Figure 5, {table}", f"the fitted hazard is {shape}", lambda: shape_of(fitted(table).law, shape), MODEL
    )


CLAIMS = [
    figure("7, data", "sizes", "60, 36, 128", lambda: [fitted(table).data.units for table in TABLES], MODEL),
    *_row("electrical", "2.488 (.741)", "-.76", "1.374 (.251)", "(.961, 1.965)"),
    *_row(
        "generators",
        *("1.519 (1.073)", ".179", "1.433 (.723)", "(.535, 3.834)"),
        error="The table's own naive interval agrees with our standard error.",
        interval=_LAST_DIGIT,
    ),
    *_row("dump truck", "0.794 (.138)", "1.474", ".788 (.526)", "(.213, 2.914)", interval=_LAST_DIGIT),
    figure("7, dump truck", "upper 95% limit for β", "1.116", lambda: naive_interval("dump truck", "shape")[1], MODEL),
    _against_gamma("generators", "0.09"),
    _against_gamma("electrical", "-0.8", "A zero may have been lost: -0.08 would agree."),
    _against_gamma("dump truck", "-0.505"),
    figure(
        "7, aluminium coupons",
        "Weibull shape",
        "4.047",
        lambda: fitted("aluminium coupons", "weibull").estimates["shape"],
        "weibull",
        differs=_COUPONS,
    ),
    figure(
        "7, aluminium coupons",
        "ξ",
        "0.0018",
        lambda: fitted("aluminium coupons").estimates["xi"],
        MODEL,
        differs=f"{_COUPONS} Also, the likelihood is level at ξ = 0, so a search that starts there can stop there.",
    ),
    fact(
        "7, aluminium coupons",
        "ξ leaves the log-likelihood the same to 5 decimals",
        _no_mixture,
        MODEL,
        differs="The rise is far from significant, so the conclusion stands: these data show no mixture.",
    ),
    _fitted_shape("electrical", "bathtub"),
    _fitted_shape("generators", "bathtub"),
    _fitted_shape("dump truck", "decreasing"),
]
