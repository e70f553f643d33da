import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special, stats

import numeric
from numeric import LifeData, datasets
from numeric.errors import InputError, NoAnswerError
from numeric.presentation.plots.canvas import render

pytestmark = pytest.mark.filterwarnings("error")


def draw(subject, kind=None, **view):
    return numeric.plot(subject, kind, ax=Figure().add_subplot(), **view)


def lines(ax):
    return {line.get_label(): np.array(line.get_data(), dtype=float) for line in ax.lines}


@pytest.fixture(scope="module")
def electrical(model):
    return numeric.fit(model("lambda-weibull"), datasets.load("electrical"))


@pytest.mark.parametrize("scale", [1e-60, 40, 1e60])
def test_each_curve_of_a_law(model, scale):
    laws = [numeric.law(model("weibull"), shape=shape, scale=scale) for shape in (2, 3)]
    law = stats.weibull_min(2, scale=scale)
    expected = {
        "pdf": law.pdf,
        "cdf": law.cdf,
        "survival": law.sf,
        "hazard": lambda t: 2 * t / scale**2,
        "mrl": lambda t: scale * math.sqrt(math.pi) / 2 * special.erfcx(t / scale),
        "intensity": lambda t: 2 + 0 * t,
    }
    for kind, function in expected.items():
        ax = draw(laws, kind)
        times, values = lines(ax)["shape = 2"]
        assert values == pytest.approx(function(times), rel=1e-9, abs=0)
        assert ax.get_xlim() == pytest.approx((0, law.ppf(0.99)), abs=0)
        highest = max(each[1].max() for each in lines(ax).values())
        assert values.max() <= ax.get_ylim()[1] < 1.2 * highest


def test_a_pole_does_not_flatten_the_bathtub(model):
    ax = draw(numeric.law(model("lambda-weibull"), shape=2.5, scale=1000, xi=1.5))
    assert ax.get_ylim()[1] < 5 * 0.002314  # the bottom of the bathtub


def test_no_law_crushes_the_others(model):
    ax = draw([numeric.law(model("weibull"), shape=shape) for shape in (0.2, 50)])
    bottom, top = ax.get_ylim()
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert bottom < 0.2 < 50 < top  # the two hazards at t = 1


def test_the_best_burn_in_is_marked(model):
    marks = lines(draw(numeric.law(model("lambda-weibull"), shape=2.5, scale=1000, xi=1.5), "mrl"))
    assert "best burn-in 52: 5.1% more life, 17% lost" in marks
    (dot,) = (points for points in marks.values() if points.size == 2)
    assert dot.ravel() == pytest.approx([52.4848, 373.1326])


def test_a_discrete_law_is_drawn_at_whole_numbers(model):
    ax = draw(numeric.law(model("discrete-weibull"), shape=2, scale=6), "pdf")
    ((times, values),) = lines(ax).values()
    assert list(times) == list(range(1, 14))
    assert values == pytest.approx(-np.diff(np.exp(-((np.arange(14) / 6) ** 2))))


def test_a_defective_law_has_a_hazard_but_no_mean_residual_life(model):
    law = numeric.law(model("defective-weibull"), shape=2, scale=10, p=0.01)
    assert draw(law).get_xlim()[1] == pytest.approx(10 * math.sqrt(math.log(100)))
    with pytest.raises(NoAnswerError, match="mean life is infinite"):
        draw(law, "mrl")


def test_a_fit_is_drawn_beside_its_parent(electrical):
    shape, _, scale = stats.weibull_min.fit(electrical.data.lower, floc=0)
    times, heights = lines(draw(electrical, "weibull"))["weibull (parent)"]
    assert heights == pytest.approx(shape * np.log(times / scale), abs=1e-3)
    assert {"data (Kaplan-Meier)", "lambda-weibull", "weibull (parent)"} <= set(lines(draw(electrical)))


def test_the_profile_runs_from_the_parent_through_the_estimate(electrical):
    times = electrical.data.lower
    parent = stats.weibull_min.logpdf(times, *stats.weibull_min.fit(times, floc=0)).sum()
    gains, heights = lines(draw(electrical, "profile"))["best fit at each xi"]
    assert (gains[0], heights[0]) == pytest.approx((0, parent - electrical.loglik), abs=1e-4)
    assert (gains[heights.argmax()], heights.max()) == pytest.approx((electrical.gain, 0), abs=1e-6)


def test_the_ttt_curve_of_a_fit(model):
    fit = numeric.fit(model("weibull"), datasets.load("electrical"), fixed={"shape": 2})
    last = fit.data.lower.max() / fit.estimates["scale"]
    shares, areas = lines(draw(fit, "ttt"))["weibull"]
    ages = np.sqrt(-np.log1p(shares * math.expm1(-(last**2))))
    assert areas == pytest.approx(special.erf(ages) / math.erf(last), abs=1e-4)


def test_late_entry_is_drawn_given_survival_to_it(model):
    data = LifeData.from_times([12, 15, 19, 26, 40], entry=10)
    ax = draw(numeric.fit(model("weibull"), data, fixed={"shape": 1}))
    times, heights = lines(ax)["weibull"]
    assert heights == pytest.approx(np.exp(-(times - 10) / 12.4), rel=1e-5)
    assert "given age 10" in ax.get_ylabel()


def test_a_stress_test_is_carried_to_the_use_level(model):
    data, stress = datasets.load("insulating_fluid"), numeric.Covariate("voltage_kv", "inverse-power")
    fit = numeric.fit(model("weibull"), data, covariates=[stress], use={"voltage_kv": 20})
    ax = draw(fit, "weibull", unit="minutes")
    expected = np.sort(data.lower * (data.covariates["voltage_kv"] / 20) ** 17.7296)
    assert lines(ax)["data"][0] == pytest.approx(expected, rel=1e-4)
    assert ax.get_xlabel() == "time (minutes) at voltage_kv 20"


@pytest.mark.slow
@pytest.mark.parametrize(("form", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_plot_gives_the_same_bytes(model, form, start):
    def picture():  # read as mathematics, this unit would raise; its ℊ needs a second of Matplotlib's fonts
        return render(lambda ax: numeric.plot(law, ax=ax, unit="$\\nonsense{$ ℊ"), form)

    law = numeric.law(model("weibull"), shape=2)
    first = picture()
    assert first.startswith(start)
    assert first == picture()


@pytest.mark.parametrize(
    ("kind", "view", "cause"),
    [
        ("pie", {}, "no plot 'pie'"),
        ("ttt", {}, "needs data"),
        ("pdf", {"start": 3, "end": 1}, "not 3 to 1"),
        ("pdf", {"end": math.nan}, "finite start"),
        ("pdf", {"start": 0, "log_time": True}, "above 0"),
    ],
)
def test_bad_requests_are_named(model, kind, view, cause):
    with pytest.raises(InputError, match=cause):
        draw(numeric.law(model("weibull"), shape=2), kind, **view)
