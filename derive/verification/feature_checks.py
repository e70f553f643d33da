"""Keep only those closed forms of the mode, skewness, kurtosis, entropy and mgf that the verified module confirms."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import ModuleType

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from codegen.functions import Expr, standard
from derive.laws.descendant import Descendant
from derive.laws.features import Features, s
from derive.notation.parameters import Values, exact

Floats = NDArray[np.float64]

# These catch a wrong step in exact algebra, which is never a small error.
TOLERANCE = 1e-6
STEP, LAST_LOGIT = 0.25, 36.0  # of the trapezium rule in the logit of the cdf, out to a tail of 2e-16
NUDGE = 1e-5  # of the interquartile range, for the slope at a stationary point
MGF_ARGUMENT = -0.05  # over the interquartile range: negative, and small, so that the mgf exists there


def confirmed(found: Features, d: Descendant, module: ModuleType) -> Features:
    """A form stays if it is right at every set of parameters at which it can be tried, and there is such a set."""

    def kept(e: Expr | None, error_of: Callable[["_Trial", Expr], float]) -> Expr | None:
        if e is None:
            return None
        errors = []
        for values in d.samples():
            with suppress(ArithmeticError, ValueError, _NotHere), np.errstate(all="ignore"):
                errors.append(error_of(_Trial(module, values), e))
        return e if errors and all(error < TOLERANCE for error in errors) else None

    standardised = {
        order: e
        for order, e in found.standardised_moments.items()
        if kept(e, partial(_Trial.standardised_moment_error, order=order)) is not None
    }
    stationary_point = kept(found.stationary_point, _Trial.slope)
    return Features(
        stationary_point, standardised, kept(found.entropy, _Trial.entropy_error), kept(found.mgf, _Trial.mgf_error)
    )


class _NotHere(Exception):
    """The quantity does not exist at these parameters."""


class _Trial:
    """A module at one set of parameters."""

    def __init__(self, module: ModuleType, values: Values) -> None:
        self.module, self.values = module, values
        self.keywords = {symbol.name: value for symbol, value in values.items()}
        first, third = self.call("ppf", np.array([0.25, 0.75]))
        self.spread = float(third - first)

    def call(self, function: str, argument: Floats | int) -> Floats:
        return np.asarray(getattr(self.module, function)(argument, **self.keywords))

    def value(self, e: Expr, argument: float = 0.0) -> float:
        """It is nan where it is not real."""
        number = standard(e).xreplace(exact({**self.values, s: argument})).evalf()
        return float(number) if number.is_real else np.nan

    def mean_of(self, function: Callable[[Floats], Floats]) -> float:
        logits = np.arange(STEP / 2, LAST_LOGIT, STEP)
        tails = expit(-logits)
        values = function(self.call("ppf", tails)) + function(self.call("isf", tails))
        return _finite(float(STEP * np.sum(values * tails * (1 - tails))))

    def slope(self, time: Expr) -> float:
        """Of the log of the pdf, as a share of its slope a little way off."""
        centre = _finite(self.value(time))
        before, after, further = self.call("logpdf", centre + NUDGE * self.spread * np.array([-1, 1, 1000]))
        return _finite(abs(after - before) / abs(further - after))

    def standardised_moment_error(self, e: Expr, order: int) -> float:
        raw = [1.0, *(_finite(float(self.call("moment", k))) for k in range(1, order + 1))]
        about_mean = np.polynomial.Polynomial([-raw[1], 1])
        second, higher = (float(np.dot((about_mean**k).coef, raw[: k + 1])) for k in (2, order))
        return _error(self.value(e), higher / second ** (order / 2))

    def entropy_error(self, e: Expr) -> float:
        return _error(self.value(e), -self.mean_of(partial(self.call, "logpdf")))

    def mgf_error(self, e: Expr) -> float:
        argument = MGF_ARGUMENT / self.spread
        expected = self.mean_of(lambda times: np.exp(argument * times))
        return _error(self.value(e, argument) / expected, 1.0)


def _finite(value: float) -> float:
    if not np.isfinite(value):
        raise _NotHere
    return value


def _error(value: float, expected: float) -> float:
    return abs(value - expected) / max(1.0, abs(expected))
