"""A model as a lifelines fitter. autograd takes the derivatives that lifelines needs from the module."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import autograd.numpy as anp
import numpy as np
from autograd.extend import defvjp, primitive
from lifelines.fitters import ParametricUnivariateFitter
from lifelines.utils import CensoringType

from numeric.bridges import functions
from numeric.bridges.estimates import finite_estimates
from numeric.bridges.functions import TIME
from numeric.errors import InputError
from numeric.inference.fitting import fit
from numeric.lifedata.data import Floats, LifeData
from numeric.model import Model

_AT_ONCE, _NEVER = 1e-20, 1e25  # lifelines puts these in place of an interval's ends of 0 and infinity
_SET_BY_FIT = {"alpha", "durations", "entry", "event_observed", "lower_bound", "timeline", "upper_bound", "weights"}


@cache
def fitter_class(model: Model) -> type:
    if model.discrete:
        raise InputError(f"lifelines fits only continuous laws, and {model.name} is discrete. Use numeric.fit.")
    ranges = [(each.low, each.high) for each in model.parameters.values()]
    members = {
        "_model": model,
        "_fitted_parameter_names": list(model.renamed(lambda name: name in _SET_BY_FIT or hasattr(_Fitter, name))),
        "_bounds": [tuple(end if math.isfinite(end) else None for end in ends) for ends in ranges],
    }
    return type(f"{model.title}Fitter", (_Fitter,), members)


def _derivative(values: Floats, times: Any, model: Model, function: str, order: int) -> Floats:
    point = {**dict(zip(model.parameters, values, strict=True)), TIME: times}
    return functions.derivative(model, function, (tuple(model.parameters),) * order, point)


def _pull_back(result: Any, values: Any, times: Any, model: Model, function: str, order: int) -> Callable[[Any], Any]:
    slopes = _traced(values, times, model, function, order + 1)
    return lambda weights: anp.tensordot(weights, slopes, anp.ndim(result))


_traced = primitive(_derivative)
defvjp(_traced, _pull_back)


class _Fitter(ParametricUnivariateFitter):  # type: ignore[misc]
    _model: Model
    _near_limit: Any  # the starting values, if our search ended at a limit
    _KNOWN_MODEL = True  # so its hazard need not be checked
    _MIN_PARAMETER_VALUE = 0.0  # any margin inside the bounds would depend on the unit of time

    def __init__(self, *args: Any, **keywords: Any) -> None:
        super().__init__(*args, **keywords)
        # Or the summary would test each estimate against its starting value, which is itself.
        self._compare_to_values = np.array(list(self._initial_values_from_bounds()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _new_fitter, (self._model,), self.__dict__

    def _create_initial_point(self, times: tuple[Any, Any], failed: Floats, entry: Floats, weights: Floats) -> Floats:
        lower, upper = times
        if upper is None:
            upper = np.where(failed, lower, math.inf)
        if lower is None:
            lower = np.where(failed, upper, 0.0)
        lower, upper = np.where(lower == _AT_ONCE, 0.0, lower), np.where(upper == _NEVER, math.inf, upper)
        seen = (lower > 0) | (upper < math.inf)
        count = np.ceil(weights[seen])  # whole numbers are near enough for a start
        data = LifeData.from_intervals(lower[seen], upper[seen], count=count, entry=entry[seen])
        ours = fit(self._model, data)
        found = finite_estimates(ours)
        start = np.array([found[name] for name in self._model.parameters])
        self._near_limit = start if ours.status == "limit" and np.array_equal(count, weights[seen]) else None
        return start

    def _fit_model(self, times: Any, failed: Any, entry: Any, weights: Any, **options: Any) -> Any:
        """Near a limit there is no maximum to climb to, and no curvature."""
        start = self._initial_values
        if start is not self._near_limit:
            return super()._fit_model(times, failed, entry, weights, **options)
        cost = getattr(self, f"_negative_log_likelihood_{CensoringType.str_censoring_type(self)}_censoring")
        loglik = -cost(start, times, failed, entry, weights) * weights.sum()
        return start, loglik, np.full((len(start), len(start)), np.nan)

    def _at(self, function: str, values: Any, times: Any) -> Any:
        return _traced(values, np.asarray(times, dtype=float), self._model, function, 0)

    def _cumulative_hazard(self, values: Any, times: Any) -> Any:
        return -self._at("logsf", values, times)

    def _survival_function(self, values: Any, times: Any) -> Any:
        """A unit that is still running may be one that never fails, so no survival is left at the open end."""
        times = np.where(np.equal(times, _AT_ONCE), 0.0, times)
        return anp.exp(self._at("logsf", values, times)) * (times != _NEVER)

    def _log_1m_sf(self, values: Any, times: Any) -> Any:
        return self._at("logcdf", values, times)

    def _cumulative_density(self, values: Any, times: Any) -> Any:
        return anp.exp(self._at("logcdf", values, times))

    def _density(self, values: Any, times: Any) -> Any:
        return anp.exp(self._at("logpdf", values, times))

    def _hazard(self, values: Any, times: Any) -> Any:
        return self._at("hazard", values, times)

    def _log_hazard(self, values: Any, times: Any) -> Any:
        return self._at("logpdf", values, times) - self._at("logsf", values, times)

    def percentile(self, p: Any) -> Any:
        """The time at which the survival falls to p."""
        return self._at("isf", self._fitted_parameters_, p)[()]


def _new_fitter(model: Model) -> object:
    return fitter_class(model)()
