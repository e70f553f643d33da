import numpy as np
import pytest

from numeric import LifeData
from numeric.inference.resampling import ObservationScheme
from numeric.model import Model
from numeric.search.covariates import Design

SHAPE = 2.0


def inspected(visits, rng):
    running = visits < 100 * rng.weibull(SHAPE, (len(visits), 1))
    return LifeData.from_intervals(np.where(running, visits, 0).max(1), np.where(running, np.inf, visits).min(1))


def resolution(data):
    between = ~data.running & (data.lower > 0)
    gaps = (data.upper - data.lower)[between]
    return [between.mean(), gaps.mean(), gaps.std(), data.lower.mean()]


def simulated(model, data, rng):
    return ObservationScheme.of(data, Design()).simulate(
        Model.of(model("weibull")), {"shape": SHAPE, "scale": 100.0}, rng
    )


@pytest.mark.parametrize("count", [4, 40])
def test_irregular_visits_are_simulated_as_finely_as_the_real_ones(model, count):
    rng = np.random.default_rng(0)
    real = inspected(rng.uniform(0, 200, (8000, count)), rng)
    new = simulated(model, real, rng)
    assert resolution(new) == pytest.approx(resolution(real), rel=0.07)
    assert new.running.mean() == pytest.approx(real.running.mean(), abs=0.015)
    assert not (new.lower[:, None] < np.column_stack([real.lower, real.upper]))[new.running & ~real.running].any()


def test_visits_in_whole_cycles_stay_whole(model):
    rng = np.random.default_rng(1)
    new = simulated(model, inspected(rng.integers(1, 200, (500, 4)).astype(float), rng), rng)
    assert (new.lower == np.floor(new.lower)).all() and (new.upper == np.floor(new.upper)).all()
    assert (new.lower < new.upper).all()
