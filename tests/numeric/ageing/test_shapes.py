import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import numeric
from numeric.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")
SCALES = [1e-100, 1e-9, 1.0, 3e12, 1e100]


def close(expected, rel=1e-7):
    return pytest.approx(expected, rel=rel, abs=0)


def lambda_weibull_hazard(t, shape, xi):
    z, s = mpmath.mpf(t) ** shape, 1 / mpmath.mpf(xi * shape)
    return shape * z / t * mpmath.expint(s, z) / mpmath.expint(s + 1, z)


@pytest.mark.parametrize("scale", SCALES)
def test_the_bathtub_of_the_lambda_weibull(model, scale):
    with mpmath.workdps(30):
        bottom = mpmath.findroot(lambda t: mpmath.diff(lambda x: lambda_weibull_hazard(x, 2.5, 1.5), t), 0.18)
        least = lambda_weibull_hazard(bottom, 2.5, 1.5)
        ends = [mpmath.findroot(lambda t: lambda_weibull_hazard(t, 2.5, 1.5) - 2 * least, t) for t in (0.0067, 1.2)]
    assert float(bottom) == close(0.1845248, 3e-7)
    law = numeric.law(model("lambda-weibull"), shape=2.5, scale=scale, xi=1.5)
    found = numeric.hazard_shape(law)
    (turn,) = found.turns
    assert (found.name, turn.kind, turn.remote) == ("bathtub", "minimum", False)
    assert (turn.time, turn.value) == close((scale * float(bottom), float(least) / scale))
    assert numeric.useful_period(law, 2) == close([scale * float(end) for end in ends])
    assert numeric.mrl_shape(law).name == "unimodal"


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("shape", "hazard", "mrl"),
    [
        (0.05, "decreasing", "increasing"),
        (1 - 1e-8, "decreasing", "increasing"),
        (1, "constant", "constant"),
        (1 + 1e-8, "increasing", "decreasing"),
        (500, "increasing", "decreasing"),
    ],
)
def test_rounding_noise_is_no_turn_and_a_faint_trend_is_seen(model, scale, shape, hazard, mrl):
    law = numeric.law(model("weibull"), shape=shape, scale=scale)
    assert (numeric.hazard_shape(law).name, numeric.mrl_shape(law).name) == (hazard, mrl)
    assert numeric.useful_period(law) is None


@pytest.mark.parametrize("gap", [0.99, 0.5, 1e-2, 1e-4, 1e-6])
def test_the_flexible_weibull_changes_shape_at_27_64(model, gap):
    below, above = (math.sqrt(27 / 64 * (1 + sign * gap)) for sign in (-1, 1))
    roots = np.roots([below, 0, 2 * below, -2, below])  # (ln h)′ = 0 where c(x² + 1)² = 2x
    found = numeric.hazard_shape(numeric.law(model("flexible-weibull"), c=below, scale=40))
    assert found.name == "modified-bathtub"
    assert found.turning_points == close(sorted(40 * roots[roots.imag == 0].real), 1e-6)
    assert numeric.hazard_shape(numeric.law(model("flexible-weibull"), c=above, scale=40)).name == "increasing"


@pytest.mark.parametrize(
    ("shape", "theta", "name"),
    [
        (1, 1, "constant"),
        (1, 2, "increasing"),
        (1, 0.5, "decreasing"),
        (0.5, 2, "decreasing"),  # on the edge of the bathtubs
        (2, 0.5, "increasing"),  # on the edge of the unimodal hazards
        (0.5, 2.001, "bathtub"),
        (0.999, 5, "bathtub"),
        (0.8618, 1.3082, "bathtub"),
        (2, 0.4999, "unimodal"),
        (3.3643, 0.1226, "unimodal"),
    ],
)
def test_the_regions_of_dimitrakopoulou(model, shape, theta, name):
    found = numeric.hazard_shape(numeric.law(model("power-weibull"), shape=shape, theta=theta, scale=7))
    turns = [7 * ((1 - shape) / (theta * shape - 1)) ** (1 / shape)] if name in ("bathtub", "unimodal") else []
    assert (found.name, found.turning_points) == (name, close(turns, 1e-5))


@pytest.mark.parametrize(("sigma", "remote"), [(0.05, True), (1, False), (8, True)])
def test_a_turn_in_either_tail_is_found_and_called_remote(model, sigma, remote):
    def mills(z):
        return math.exp(stats.norm.logpdf(z) - stats.norm.logsf(z))

    z = optimize.brentq(lambda z: mills(z) - z - sigma, -30, 30)
    (turn,) = numeric.hazard_shape(numeric.law(model("lognormal"), sigma=sigma)).turns
    assert (turn.kind, turn.remote) == ("maximum", remote)
    assert turn.time == close(math.exp(sigma * z), 1e-6)
    assert (turn.failed, turn.surviving) == close((stats.norm.cdf(z), stats.norm.sf(z)), 1e-4)


@pytest.mark.parametrize(
    ("first", "second", "weight", "name"),
    [
        ((3, 1), (2, 10), 0.2, "modified-bathtub"),
        ((0.7, 50), (4, 1), 0.5, "reflected-n"),
        ((1, 1), (1, 30), 0.3, "decreasing"),
        ((40, 1), (1.5, 1000), 1e-6, "modified-bathtub"),  # a narrow spike of one unit in a million
    ],
)
def test_mixtures_against_a_fine_grid(model, first, second, weight, name):
    one, other = (stats.weibull_min(shape, scale=scale) for shape, scale in (first, second))
    t = np.geomspace(1e-3, 60, 400_000)
    hazard = (weight * one.pdf(t) + (1 - weight) * other.pdf(t)) / (weight * one.sf(t) + (1 - weight) * other.sf(t))
    turns = t[1:-1][np.diff(np.diff(hazard) > 0)] if name != "decreasing" else []
    parts = dict(zip(("shape_1", "scale_1", "shape_2", "scale_2"), (*first, *second), strict=True))
    found = numeric.hazard_shape(numeric.law(model("weibull-mixture"), weight=weight, **parts))
    assert (found.name, found.turning_points) == (name, close(list(turns), 1e-4))


def test_turns_beyond_where_survival_underflows(model):
    law = numeric.law(model("weibull-mixture"), weight=0.2, shape_1=2, scale_1=1, shape_2=3, scale_2=10)
    found = numeric.hazard_shape(law)  # at t = 1000, t² = (t/10)³, and the first part takes over again
    assert (found.name, [turn.remote for turn in found.turns]) == ("roller-coaster", [False, False, True, True])
    assert found.turning_points[2:] == close([1000, 1000], 1e-4)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_bathtub_of_two_weibulls_in_series(model, scale):
    law = numeric.law(model("additive-weibull"), shape_1=0.1, scale_1=1, shape_2=8, scale_2=scale)
    found = numeric.hazard_shape(law)  # h′ = 0 where 0.1·0.9·t^0.1 = 8·7·(t/scale)^8
    assert (found.name, found.turning_points) == ("bathtub", close([(0.09 / 56 * scale**8) ** (1 / 7.9)]))


@pytest.mark.slow
def test_a_drop_at_a_join_is_two_turns(model):
    law = numeric.law(model("composite-weibull"), shape_1=0.6, scale_1=30, join_1=1, shape_2=3, scale_2=1, loc_2=0)
    found, early = numeric.hazard_shape(law), 0.6 * 30**-0.6  # h = 3t², plus early·t^-0.4 until t = 1
    assert (found.name, found.turning_points) == ("roller-coaster", close([(0.4 * early / 6) ** (1 / 2.4), 1, 1]))
    assert [turn.value for turn in found.turns[1:]] == close([3 + early, 3])


@pytest.mark.slow
def test_a_discrete_descendant_against_its_definition(model):
    k = np.arange(1.0, 400)
    parent, u = -np.diff(np.exp(-((np.arange(400) / 60) ** 3))), np.arange(400) ** (1 / 2)
    mass = np.diff(u) * np.cumsum((parent / u[1:])[::-1])[::-1]
    reaching = np.cumsum(mass[::-1])[::-1]
    hazard, mrl = (mass / reaching)[:150], (np.cumsum(reaching[::-1])[::-1] / reaching)[:150]
    law = numeric.law(model("lambda-discrete-weibull"), shape=3, scale=60, xi=2)
    found, best = numeric.hazard_shape(law), numeric.burn_in(law)
    assert (found.name, found.turning_points) == ("bathtub", [k[hazard.argmin()]])
    assert (best.time, best.after) == (mrl.argmax(), close(mrl.max(), 1e-9))


def test_a_bounded_support(model):
    law = numeric.law(model("mudholkar-weibull"), shape=0.5, theta=3, scale=10)
    found = numeric.hazard_shape(law)  # h ∝ x^(shape - 1)/(1 - z/theta) is least at z = theta·(1 - shape)
    assert (found.name, found.turning_points) == ("bathtub", close([10 * 1.5**2]))
    assert numeric.hazard_shape(law, until=20).name == "decreasing"


def test_a_defective_law(model):
    law = numeric.law(model("defective-weibull"), shape=2, p=0.1)
    z = optimize.brentq(lambda z: 0.5 - z + z * 0.1 * math.exp(-z) / (0.9 + 0.1 * math.exp(-z)), 0.1, 5)
    found = numeric.hazard_shape(law)
    assert (found.name, found.turning_points) == ("unimodal", close([math.sqrt(z)]))
    assert numeric.mrl_shape(law).name == "infinite"


@pytest.mark.parametrize("scale", [3, 1e6])
@pytest.mark.parametrize(("shape", "name"), [(0.5, "decreasing"), (1, "constant"), (2, "increasing")])
def test_discrete_hazards(model, shape, scale, name):
    assert numeric.hazard_shape(numeric.law(model("discrete-weibull"), shape=shape, scale=scale)).name == name


@pytest.mark.parametrize(("shape", "name"), [(3, "increasing"), (2, "constant"), (1.999, "decreasing")])
def test_of_two_weibulls_the_greater_shape_ages_faster(model, shape, name):
    first, second = numeric.law(model("weibull"), shape=shape, scale=1e5), numeric.law(model("weibull"), shape=2)
    assert numeric.relative_ageing(first, second).name == name


def test_a_ratio_of_hazards_that_turns(model):
    bathtub = numeric.law(model("power-weibull"), shape=0.5, theta=6)
    ratio = numeric.relative_ageing(bathtub, numeric.law(model("weibull"), shape=1.5))
    assert (ratio.name, ratio.turning_points) == ("bathtub", close([4 / 9]))  # of (1 + √t)^5/t


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({}, "needs a value for shape"), ({"shape": -1}, "shape"), ({"shape": 1, "xi": 1}, "no parameter 'xi'")],
)
def test_bad_parameters_are_named(model, parameters, cause):
    with pytest.raises(InputError, match=cause):
        numeric.law(model("weibull"), **parameters)


def test_a_module_is_not_a_law(model):
    with pytest.raises(InputError, match=r"numeric\.law"):
        numeric.hazard_shape(model("weibull"))
