"""Whether a fitted model is adequate: Neyman's smooth test, on the hazard, by the likelihood ratio.

The fitted hazard is multiplied by a smooth function of age, and the test asks how far that raises the likelihood.
A likelihood does not depend on how the units came to be watched, so one test serves for censoring, inspections and
late entry, with nothing simulated. To allow for estimated parameters, the factor is first let loose in the directions
in which the parameters themselves move the hazard, and only the further rise counts.

All is done on the Cox-Snell residuals, whose hazard is 1, with a factor that is constant in each of some narrow cells.
"""

import math
from dataclasses import asdict, dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import fdtrc

from numeric.inference import fitting, sharp_end
from numeric.inference.derived_law import time_at
from numeric.inference.fitting import Fit
from numeric.inference.goodness import residuals
from numeric.lifedata.data import Floats, LifeData
from numeric.search import family
from numeric.search.problem import RIVAL

SIGNIFICANCE = 0.05  # a model is said to be rejected under this p-value
_FIRM_REJECTION = 0.01  # and under this one it is taken to be wrong

_CELLS = 60  # enough for steps to follow a polynomial of the highest degree tried
_MOST_DEGREES = 8  # more would spread the test's power over wiggles that no engineer cares about
_STEP = 1e-6  # of a parameter, as a share of it: far above a module's error, and small beside any standard error
_RESOLVED = 1e-4  # a cell narrower than this share of its residual would show the rounding in that step
_INSTANT = 1e-8  # an interval this narrow, beside its residual, counts as an exact time, since its ends would cancel
_CERTAIN = 40.0  # over this much cumulative hazard, failure is certain to within rounding
_DISTINCT = 1e-4  # a direction counts if this share of it is not in the others
_MOST_LOG_FACTOR = 200.0  # keeps a bold step of the search finite

# Two allowances for small samples, which fade as failures grow. Their sizes were set by simulating 36 units.
_DEGREES_PER_FAILURE = 2  # Snedecor's F stands in for χ², as in regression. A unit exponential is χ² on 2 degrees.
_PRIOR_FAILURES = 0.4  # with intervals, the factor is drawn towards 1 as if by this many more failures


@dataclass(frozen=True)
class Adequacy:
    """A test of the model's form. With no degrees of freedom the data leave nothing to test, and `p_value` is 1."""

    p_value: float
    statistic: float
    degrees_of_freedom: int

    @property
    def rejected(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def refuted(self) -> bool:
        return self.p_value < _FIRM_REJECTION

    def document(self) -> dict[str, object]:
        return asdict(self) | {"rejected": self.rejected}


_UNTESTED = Adequacy(p_value=1.0, statistic=0.0, degrees_of_freedom=0)


def check_adequacy(fit: Fit) -> Adequacy:
    """Test whether the data could have come from the fitted model.

    Under stresses, flawless lives often fit best at the power-law limit, by chance. If the parent is then as likely,
    it is tested too, and the model is rejected only if both are.
    """
    tests = [_smooth_test(fit)]
    if fit.covariates and fit.limit_law == "power-law" and sharp_end.leaves_parent_within(fit, RIVAL):
        flawless = {**fit.fixed, **family.parent_values(fit.model)}
        tests.append(_smooth_test(fitting.fit(fit.model, fit.data, fixed=flawless, covariates=fit.covariates)))
    return max(tests, key=lambda test: (test.degrees_of_freedom > 0, test.p_value))


@np.errstate(all="ignore")
def _smooth_test(fit: Fit) -> Adequacy:
    data = _regular_residuals(fit)
    if data.failures < 2:
        return _UNTESTED
    cells = _Cells.of(data)
    weight = cells.weights()
    own = _orthonormal(_parameter_directions(fit, cells.edges), weight)
    spare_failures = data.failures - len(fit.free)
    wanted = min(round(data.failures**0.25), _MOST_DEGREES)  # more data can show finer faults
    degrees = min(wanted, spare_failures, np.count_nonzero(weight) - own.shape[1])
    if degrees < 1:
        return _UNTESTED
    other = _other_directions(own, weight, degrees)
    rise = cells.greatest_loglik(np.hstack([own, other])) - cells.greatest_loglik(own)
    statistic = max(2 * rise, 0.0)
    p_value = fdtrc(degrees, _DEGREES_PER_FAILURE * spare_failures, statistic / degrees)
    return Adequacy(float(p_value), statistic, int(degrees))


def _regular_residuals(fit: Fit) -> LifeData:
    """The residuals, less those of any units that fix an estimated end of the support, and so are not random.

    Under stresses that end is a line or a plane, and rests on one more unit for each coefficient.
    """
    data = residuals(fit)
    law = fit.point.model.at(**family.own(fit.point.model, fit.point.values))
    if not law.model.discrete:
        last = time_at(law, -data.lower.max())
        if law.logsf(last * (1 + _STEP)) == -math.inf:
            at_end = data.lower >= min(-law.logsf(last * (1 - _STEP)), data.lower.max())
            data = data.with_counts(np.where(at_end, 0.0, data.count))
    upper = np.where(data.running, np.inf, np.minimum(data.upper, data.lower + _CERTAIN))
    instant = upper - data.lower < _INSTANT * data.lower
    return LifeData(np.where(instant, upper, data.lower), upper, data.count, data.entry)


@dataclass(frozen=True)
class _Places:
    """Residuals, each as its cell and its distance into that cell."""

    cell: NDArray[np.intp]
    into: Floats

    @staticmethod
    def of(residuals: Floats, edges: Floats) -> "_Places":
        cell = np.searchsorted(edges[1:-1], residuals)
        return _Places(cell, residuals - edges[cell])

    def cumulative(self, hazard: Floats, widths: Floats) -> Floats:
        """The cumulative hazard at each place, given the hazard in each cell."""
        at_edges = np.append(0.0, np.cumsum(hazard * widths))
        return np.asarray(at_edges[self.cell] + self.into * hazard[self.cell])

    def exposure(self, weights: Floats, widths: Floats) -> Floats:
        """The weighted time in each cell on the way to these places: the transpose of `cumulative`."""
        ending_in = np.bincount(self.cell, weights, widths.size)
        passing = np.append(np.cumsum(ending_in[:0:-1])[::-1], 0.0)
        return np.asarray(passing * widths + np.bincount(self.cell, weights * self.into, widths.size))


@dataclass(frozen=True)
class _Cells:
    """The likelihood of a hazard that is constant in each cell."""

    edges: Floats
    outlived: Floats  # the time that units are known to have survived in each cell
    failed: Floats  # at exact times
    start: _Places  # of each interval in which units failed
    end: _Places
    count: Floats  # of the units in each interval

    @staticmethod
    def of(data: LifeData) -> "_Cells":
        edges = _edges(data)
        widths = np.diff(edges)
        lower, entry = _Places.of(data.lower, edges), _Places.of(data.entry, edges)
        outlived = np.maximum(lower.exposure(data.count, widths) - entry.exposure(data.count, widths), 0)
        failed = np.bincount(lower.cell, data.count * data.exact, widths.size).astype(float)
        within = ~data.exact & ~data.running
        start, end = _Places.of(data.lower[within], edges), _Places.of(data.upper[within], edges)
        return _Cells(edges, outlived, failed, start, end, data.count[within])

    def weights(self) -> Floats:
        """About how many failures each cell stands for: the mean of the numbers seen and expected there."""
        seen, expected = self._failures(np.ones(self.failed.size))[1:]
        weights = (seen + expected) / 2
        return np.where(weights > _INSTANT * weights.sum(), weights, 0.0)

    def greatest_loglik(self, directions: Floats) -> float:
        """The maximum over hazards whose logarithm is a sum of these columns."""
        from scipy.optimize import minimize

        # A few wide intervals hardly bound the hazard, which would run to 0 or infinity and inflate the rise.
        failures = self.count.sum() + self.failed.sum()
        share_in_intervals = self.count.sum() / failures
        restraint = _PRIOR_FAILURES * share_in_intervals / failures

        def cost(amounts: Floats) -> tuple[float, Floats]:
            log_hazard = np.clip(directions @ amounts, -_MOST_LOG_FACTOR, _MOST_LOG_FACTOR)
            loglik, seen, expected = self._failures(np.exp(log_hazard))
            return restraint * amounts @ amounts / 2 - loglik, restraint * amounts + (expected - seen) @ directions

        start = np.zeros(directions.shape[1])
        if not start.size:
            return -cost(start)[0]
        return -float(minimize(cost, start, jac=True, method="BFGS", options={"gtol": 1e-3}).fun)

    def _failures(self, hazard: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, and the failures seen and expected in each cell, whose difference is its gradient."""
        widths = np.diff(self.edges)
        over_interval = self.end.cumulative(hazard, widths) - self.start.cumulative(hazard, widths)
        over_interval = np.maximum(over_interval, np.finfo(float).tiny)
        pull = self.count / np.expm1(over_interval)
        in_intervals = self.end.exposure(pull, widths) - self.start.exposure(pull, widths)
        seen, expected = self.failed + hazard * in_intervals, hazard * self.outlived
        loglik = self.failed @ np.log(hazard) - expected.sum() + self.count @ np.log(-np.expm1(-over_interval))
        return float(loglik), seen, expected


def _edges(data: LifeData) -> Floats:
    """Some of the data's own residuals, so that a common timetable of inspections gives one cell to each interval."""
    marks = np.concatenate([data.entry, data.lower, data.upper[~data.running]])
    edges = _outside_shared_intervals(np.unique(marks), data)
    if edges.size > _CELLS:
        failures = np.unique([data.lower[~data.running], data.upper[~data.running]])
        by_failures = np.quantile(failures, np.linspace(0, 1, _CELLS), method="nearest")
        by_all = np.quantile(edges, np.linspace(0, 1, _CELLS // 4), method="nearest")
        edges = np.unique([*by_failures, *by_all])
    return np.unique(np.append(data.entry.min(), _resolved(edges)))


def _resolved(edges: Floats) -> Floats:
    """Of rising residuals that all but coincide, only the last."""
    return edges[np.diff(edges, append=np.inf) > _RESOLVED * edges]


def _outside_shared_intervals(marks: Floats, data: LifeData) -> Floats:
    """On a common timetable, a unit that leaves between two inspections does not split their interval.

    No failure can be placed within it, so the test would gain for nothing by moving the hazard past that unit.
    """
    if data.exact.any():
        return marks
    lower, upper = data.lower[~data.running], data.upper[~data.running]
    visits = _resolved(np.unique([lower, upper]))
    closing = np.searchsorted(visits, upper)
    if (np.searchsorted(visits, lower) != closing - 1).any():
        return marks
    is_inside = np.isin(np.searchsorted(visits, marks), closing) & ~np.isin(marks, visits)
    return marks[~is_inside]


def _parameter_directions(fit: Fit, edges: Floats) -> Floats:
    """A column for each free parameter: the share by which a small step in it changes each cell's hazard."""
    model = fit.point.model
    values = family.own(model, fit.point.values)
    # Just short of each edge, so that rounding never carries a discrete law into the next cycle.
    times = time_at(model.at(**values), -edges * (1 - _INSTANT))
    hazards = -model.module.logsf(times, **values)
    estimated = [name for name in values if name not in fit.fixed and name not in fit.on_boundary]
    columns = []
    for name in estimated:
        try:
            up = model.module.logsf(times, **values | {name: values[name] * (1 + _STEP)})
            down = model.module.logsf(times, **values | {name: values[name] * (1 - _STEP)})
        except family.FAILURES:  # it lies at the end of what the model allows, so it is taken as known
            continue
        known = np.isfinite(up + down + hazards)
        change = np.interp(edges, np.append(0.0, hazards[known]), np.append(0.0, (down - up)[known]))
        columns.append(np.diff(change) / np.diff(edges))
    return np.reshape(columns, (len(columns), edges.size - 1)).T


def _orthonormal(columns: Floats, weight: Floats) -> Floats:
    """A basis of the columns' span, in which each direction has about one unit of information."""
    sizes = np.sqrt(weight @ columns**2)
    columns = columns[:, sizes > 0] / sizes[sizes > 0]
    _, strengths, mixes = np.linalg.svd(np.sqrt(weight)[:, None] * columns, full_matrices=False)
    distinct = strengths > _DISTINCT
    return np.asarray(columns @ mixes[distinct].T / strengths[distinct])


def _other_directions(own: Floats, weight: Floats, degrees: int) -> Floats:
    """The smoothest polynomials in the share of failures so far that the model's `own` directions cannot imitate."""
    share = (np.cumsum(weight) - weight / 2) / weight.sum()
    polynomials = legendre.legvander(2 * share - 1, own.shape[1] + degrees - 1)
    overlap = own.T @ (weight[:, None] * polynomials)
    mixes = np.linalg.svd(overlap)[2][own.shape[1] :]
    return _orthonormal(polynomials @ mixes.T, weight)
