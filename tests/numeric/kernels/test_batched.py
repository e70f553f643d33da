"""Many sets of parameters in one call."""

import flint
import numpy as np
import pytest
from scipy import special, stats

import derive
from numeric.model import Model
from numeric.search.likelihood.formulas import formulas_of
from tests import arb

pytestmark = pytest.mark.filterwarnings("error")


def laws_built(module):
    return module._FAMILY.frozen.cache_info().misses


def spread(count, seed=0):
    rng = np.random.default_rng(seed)
    shape, xi = np.exp(rng.uniform(np.log(0.3), np.log(20), count)), np.exp(rng.uniform(np.log(0.01), np.log(5), count))
    return {"shape": shape, "scale": rng.lognormal(0, 2, count), "xi": xi}


def test_against_arb_and_with_no_law_built_alone(model):
    module, values = model("lambda-weibull"), spread(1500)
    depth = np.random.default_rng(1).uniform(-25, 4, 1500)  # ln of the parent's cumulative hazard
    times = values["scale"] * np.exp(depth / values["shape"])
    before = laws_built(module)
    found = {name: getattr(module, name)(times, **values) for name in ("logpdf", "logsf", "logcdf", "hazard")}
    assert laws_built(module) - before < 30
    for row in range(0, 1500, 25):
        one = {name: float(column[row]) for name, column in values.items()}
        for name, right in arb.power_descendant("weibull", float(times[row]), **one).items():
            assert arb.error(name, found[name][row], right) < 1e-12, (name, one)


def test_quantiles_and_moments(model):
    module, values = model("lambda-weibull"), spread(400)
    shape, scale, xi = values.values()
    mean = scale * special.gamma(1 + 1 / shape) / (1 + xi)
    square = scale**2 * special.gamma(1 + 2 / shape) / (1 + 2 * xi)
    np.testing.assert_allclose(module.mean(**values), mean, rtol=1e-10)
    np.testing.assert_allclose(module.var(**values), square - mean**2, rtol=1e-10)
    levels = np.geomspace(1e-12, 0.999, 400)
    quantiles = module.ppf(levels, **values)
    for row in range(0, 400, 40):
        one = {name: float(column[row]) for name, column in values.items()}
        right = arb.power_descendant("weibull", float(quantiles[row]), **one)["logcdf"]
        assert right == pytest.approx(np.log(levels[row]), rel=1e-10)


def test_points_that_it_cannot_serve_are_served_alone(model):
    module, shape = model("lambda-weibull"), np.linspace(1.5, 4, 8)
    times = [-1, 0, np.inf, np.nan, 0.5, 1, 2, 3]
    right = stats.weibull_min.logsf(times, shape)
    np.testing.assert_allclose(module.logsf(times, shape=shape, xi=0), right, rtol=1e-12)


@pytest.mark.slow
def test_one_set_that_makes_no_distribution_is_refused_among_many():
    """The pdf is positive for any b, but under b = 0 some units never fail."""
    typed = {"cumhazard": "(exp(b*t) - 1)/b", "ranges": {"b": "real"}, "typical": {"b": "0.1,2"}}
    module = derive.derive(name="mine", by="none", **typed).module
    b = np.linspace(0.1, 2, 50)
    np.testing.assert_allclose(module.logsf(1.5, b=b), -np.expm1(1.5 * b) / b, rtol=1e-12)
    b[17] = -0.5
    with np.errstate(all="ignore"):  # as it is within a public function
        assert not module._FAMILY.is_distribution({"b": b})


@pytest.mark.parametrize("shape", [1e-3, 0.8, 40.0, 3e3])
def test_the_parents_formulas_for_a_likelihood(model, shape):
    y = np.log(shape) + np.array([-800, -30, -0.002, 0.001, 0.5, 9])
    with np.errstate(all="ignore"):
        formulas = formulas_of(Model.of(model("lambda-gamma")))
        columns = {"shape": np.array(shape), "scale": np.array(np.e), "xi": np.array(1.0)}
        found = {name: formulas.parent_logs(name, columns, y + 1) for name in ("logsf", "logcdf")}

    def tails(place):
        z = flint.arb(place).exp()
        return arb.logs(z, z.gamma_lower(shape, regularized=1), z.gamma_upper(shape, regularized=1))

    for row, place in enumerate(y.tolist()):
        right = arb.sound(tails, place)
        assert [found[name][row] for name in found] == pytest.approx([right[name] for name in found], rel=1e-9, abs=0)
