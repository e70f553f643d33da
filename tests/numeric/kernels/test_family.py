"""The calling conventions of a generated module."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

pytestmark = pytest.mark.filterwarnings("error")
VALUES = {"shape": 2.5, "scale": 1000.0, "xi": 1.4}
OF_TIME = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard", "mrl")
inf = np.inf


@pytest.fixture
def lw(model):
    return model("lambda-weibull")


@pytest.mark.parametrize("name", [*OF_TIME, "ppf", "isf", "moment"])
def test_arguments_broadcast_and_a_scalar_gives_a_scalar(lw, name):
    function = getattr(lw, name)
    x, shape, xi = np.array([0.2, 0.7, np.nan]), np.array([[0.8], [3.0]]), np.array([[[0.0]], [[0.6]]])
    x.flags.writeable = False
    found = function(x, shape=shape, scale=[1, 2, 3], xi=xi)
    assert found.shape == (2, 2, 3)
    assert np.isnan(found[..., 2]).all()
    for i, j, k in np.ndindex(2, 2, 2):
        single = function(x[k], shape=shape[j, 0], scale=k + 1, xi=xi[i, 0, 0])
        assert isinstance(single, float)
        assert found[i, j, k] == pytest.approx(single, rel=1e-13)
    assert function([], **VALUES).shape == (0,)


@pytest.mark.parametrize(
    ("name", "limits"),
    [
        ("pdf", [0, inf, 0]),
        ("logpdf", [-inf, inf, -inf]),
        ("cdf", [0, 0, 1]),
        ("logcdf", [-inf, -inf, 0]),
        ("sf", [1, 1, 0]),
        ("logsf", [0, 0, -inf]),
        ("hazard", [0, inf, inf]),
        ("cumhazard", [0, 0, inf]),
    ],
)
@pytest.mark.parametrize("copies", [1, 2000])
def test_limits_before_zero_at_zero_and_at_infinity(lw, name, limits, copies):
    assert getattr(lw, name)(np.tile([-1, 0, inf], copies), **VALUES)[:3].tolist() == limits


def test_finite_limits(lw):
    # At xi = 1 the pdf starts at E(1/X).
    assert lw.pdf(0, shape=2, scale=4, xi=1) == pytest.approx(np.pi**0.5 / 4, rel=1e-12)
    assert lw.hazard(inf, shape=1, scale=4, xi=0.3) == pytest.approx(0.25, rel=1e-12)
    assert lw.mrl([-3, 0, inf], shape=1, scale=4, xi=1) == pytest.approx([5, 2, 4], rel=1e-12)
    np.testing.assert_array_equal(lw.ppf([0, 1, -0.1, 1.1], **VALUES), [0, inf, np.nan, np.nan])


@pytest.mark.parametrize(
    ("name", "value"), [("shape", 0), ("shape", np.nan), ("scale", [1, -1]), ("xi", -1e-9), ("xi", inf), ("xi", "a")]
)
def test_a_bad_parameter_is_named(lw, name, value):
    with pytest.raises(ValueError, match=name):
        lw.sf(1, **VALUES | {name: value})


def test_a_duration_is_refused_and_a_masked_time_is_missing(lw):
    with pytest.raises(ValueError, match="t must be"):
        lw.sf(np.array([1, 2], "timedelta64[h]"), **VALUES)
    assert np.isnan(lw.sf(np.ma.array([1, 2], mask=[True, False]), **VALUES)).tolist() == [True, False]


def test_a_moment_past_the_floats_is_inf(lw):
    assert lw.moment(103, **VALUES) == lw.var(shape=2, scale=1e200, xi=1) == inf


def test_xi_zero_is_scipys_weibull(lw):
    times = np.geomspace(1, 5000, 30)
    for name in ("pdf", "logcdf", "logsf"):
        right = getattr(stats.weibull_min, name)(times, 2.5, scale=1000)
        np.testing.assert_allclose(getattr(lw, name)(times, **VALUES | {"xi": 0}), right, rtol=1e-12)


@pytest.mark.parametrize("name", [*OF_TIME, "ppf"])
def test_a_table_gives_what_direct_work_does(lw, name):
    rng = np.random.default_rng(3)
    x = rng.uniform(size=50_000) if name == "ppf" else np.exp(rng.normal(5, 1.5, 50_000))
    x[::5000], scale = np.nan, rng.uniform(500, 2000, 50_000)
    many = getattr(lw, name)(x, **VALUES | {"scale": scale})[::125]
    few = getattr(lw, name)(x[::125], **VALUES | {"scale": scale[::125]})
    np.testing.assert_allclose(many, few, rtol=1e-11, atol=1e-300)


def test_draws(lw):
    assert lw.rvs(3, rng=5, **VALUES).tolist() == lw.rvs(3, rng=np.random.default_rng(5), **VALUES).tolist()
    assert isinstance(lw.rvs(**VALUES), float)
    assert len(set(lw.rvs(shape=2, xi=[1, 1, 1]))) == 3
    rng = np.random.default_rng(7)
    by_definition = rng.uniform(size=20_000) ** 1.4 * 1000 * rng.weibull(2.5, 20_000)
    assert stats.ks_2samp(lw.rvs(20_000, rng=8, **VALUES), by_definition).pvalue > 0.001
    with pytest.raises(ValueError, match="size"):
        lw.rvs(1, shape=[1, 2], xi=1)


def test_as_scipy(lw):
    law = lw.as_scipy()(shape=1.0, scale=6.0, xi=np.array([1.0, -1.0]))
    np.testing.assert_allclose(law.mean(), [3, np.nan])
    np.testing.assert_allclose(law.variance(), [15, np.nan])
    law = lw.as_scipy()(**VALUES)
    assert law.ccdf(300.0) == lw.sf(300.0, **VALUES)
    assert law.icdf(law.cdf(300.0)) == pytest.approx(300)
    assert law.sample(4, rng=1).shape == (4,)
    assert stats.truncate(law, ub=300.0).cdf(100.0) == pytest.approx(law.cdf(100.0) / law.cdf(300.0))
    assert (2 * law + 1).cdf(601.0) == law.cdf(300.0)
    assert (2 * stats.truncate(law, ub=300.0)).median() == pytest.approx(2 * law.icdf(law.cdf(300.0) / 2))
    copy = pickle.loads(pickle.dumps(law))
    assert (type(copy), copy.scale, copy.ccdf(300.0)) == (lw.as_scipy(), VALUES["scale"], law.ccdf(300.0))
    assert str(lw.as_scipy()(shape=2, scale=3, xi=1)) == "LambdaWeibull(scale=3.0, shape=2.0, xi=1.0)"


def test_scipys_legend_has_the_modules_names(model):
    axes = model("exponential").as_scipy()(scale=2).plot(ax=Figure().subplots())
    assert [label.get_text() for label in axes.get_legend().get_texts()] == ["$scale$ = 2"]


def test_some_units_never_fail_in_scipy_too(model):
    law = model("defective-weibull").as_scipy()(p=0.25, shape=1, scale=1)
    np.testing.assert_allclose(law.ccdf([-1, np.log(2), np.inf]), [1, 0.875, 0.75])
    assert (law.cdf(np.inf), law.logccdf(np.inf), law.cdf(0, np.inf)) == pytest.approx((0.25, np.log(0.75), 0.25))


def test_bakers_letters(lw):
    assert lw.baker_parameters(shape=2, scale=4, xi=0.5) == {"alpha": 0.25, "lambda": 1}


def test_scipys_class_takes_no_times(lw):
    assert lw.as_scipy()(**VALUES).cdf([]).shape == (0,)


@pytest.mark.parametrize("name", ["x", "method", "tol"])
def test_a_parameter_may_have_a_name_that_scipy_uses(lw, name):
    record = lw.MODEL | {"parameters": {name: lw.MODEL["parameters"]["shape"], "xi": lw.MODEL["parameters"]["xi"]}}
    law = lw._scipy_class(lw._ContinuousFamily(record, lw._law, None))(**{name: 2.0}, xi=0.0)
    assert law.ccdf(2.0) == pytest.approx(np.exp(-4))


def test_the_mode_of_a_discrete_law(model):
    shape, scale = np.array([1.5, 0.7, 3.0, 2.0]), np.array([100.0, 100.0, 2.0, 1e5])
    survival = np.exp(-((np.arange(200_000)[:, None] / scale) ** shape))
    right = 1 + (survival[:-1] - survival[1:]).argmax(axis=0)
    law = model("discrete-weibull").as_scipy()
    assert law(shape=shape, scale=scale).mode().tolist() == right.tolist()
    assert law(shape=1.5, scale=100.0).mode() == 49
