"""A discrete power descendant from its parent, quickly, for many sets of parameters at once.

With k = 1/xi, the parent's mass at x moves to t or before with the chance (t/x)^k. So each function is a sum from t
onwards, and one cumulative sum gives it at every t. The parent is the ceiling of a smooth law, so past the data its
terms have a meaning between whole numbers too, and the sum goes on in ever longer strides.
"""

import math
from functools import cache, cached_property

import numpy as np

from numeric.kernels.law import Law
from numeric.kernels.logs import LOG_HALF, log1mexp
from numeric.lifedata.data import Floats
from numeric.search.likelihood import convolution
from numeric.search.likelihood.formulas import Function

MOST_STEPS = 5000  # in a life; with more, a table of every step costs about as much as the module's own sums

_STRIDES = 8  # past the data, for each factor of e in the distance from them; the error falls as its fourth power
_MARGIN = 8  # whole steps past the data
_REACH = 1e4  # times the longest life; a tail beyond is taken to be a power of t
_STEEPEST = 100.0  # k/t beyond which nothing moves even one step, and a larger k would only cost digits
_SLOWEST_FALL = -1e-6  # of the log of a term, at the last stride: a tail that is level there has no sum


class Summed:
    """The curves at whole times up to `longest`."""

    def __init__(self, unrounded_parent: Law, xi: Floats, longest: float) -> None:
        self.law, self.xi = unrounded_parent, xi
        self.count = math.floor(longest) + _MARGIN
        self.nodes, self.log_weights = _nodes(self.count)
        self.power = np.fmin(1 / self.xi, _STEEPEST * self.count)

    def __call__(self, function: Function, times: Floats, life: Floats | None) -> Floats:
        whole = np.fmax(np.floor(times), 1)
        logs = self._descendant(function, whole) if self.xi.any() else self._parent(function, whole)
        return np.where(times < 1, 0.0 if function == "logsf" else -np.inf, logs)

    def _parent(self, function: Function, times: Floats) -> Floats:
        if function != "logpdf":
            return np.asarray(self.law.log_tails(np.log(times))[function == "logsf"])
        cdf_before, sf_before = map(np.asarray, self.law.log_tails(np.log(np.fmax(times - 1, 1))))
        log_cdf, log_sf = map(np.asarray, self.law.log_tails(np.log(times)))
        is_early = log_cdf < LOG_HALF
        larger = np.where(is_early, log_cdf, sf_before)
        smaller = np.where(is_early, cdf_before, log_sf)
        return np.where(times == 1, log_cdf, larger + log1mexp(smaller - larger))

    def _descendant(self, function: Function, times: Floats) -> Floats:
        if function == "logsf":
            return _at(self._survival, times)
        if function == "logpdf":
            return np.asarray(_at(self._moved, times) + log1mexp(self.power * np.log1p(-1 / times)))
        crossing = _at(self._moved, times + 1) - self.power * np.log1p(1 / times)
        return np.asarray(np.logaddexp(self._parent("logcdf", times), crossing))

    @cached_property
    def _moved(self) -> Floats:
        """The parent's mass from t on that ends at t or before."""
        return self._discounted_sums(self._parent("logpdf", self.nodes))

    @cached_property
    def _survival(self) -> Floats:
        """Summed by parts, so that nothing cancels."""
        share = log1mexp(-self.power * np.log1p(1 / self.nodes))
        return self._discounted_sums(self._parent("logsf", self.nodes) + share)

    def _discounted_sums(self, logs: Floats) -> Floats:
        """ln Σ exp(logs)·(t/x)^k over x ≥ t, at each node t."""
        tilt = self.power * np.log(self.nodes / self.count)
        terms = np.fmax(logs, convolution.FLOOR) + self.log_weights - tilt
        terms[..., -1] -= log1mexp(np.minimum(terms[..., -1] - terms[..., -2], _SLOWEST_FALL))
        return np.asarray(convolution.log_sums_from_right(terms) + tilt)


def _at(table: Floats, times: Floats) -> Floats:
    return np.take_along_axis(table, times.astype(int)[None] - 1, axis=-1)


@cache
def _nodes(count: int) -> tuple[Floats, Floats]:
    """1, 2, ... `count`, then strides that grow so smoothly that a sum weighted by them is the sum of every term."""
    further = np.arange(1, _STRIDES * math.asinh(_REACH * count / _STRIDES)) / _STRIDES
    nodes = np.concatenate([np.arange(1.0, count + 1), count + _STRIDES * np.sinh(further)])
    return nodes, np.concatenate([np.zeros(count), np.log(np.cosh(further))])
