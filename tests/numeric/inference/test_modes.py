import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import numeric
from numeric import LifeData
from numeric.errors import InputError


def competing(laws, size=300, end=np.inf):
    rng = np.random.default_rng(0)
    lives = np.array([*(law.rvs(size, random_state=rng) for law in laws.values()), np.full(size, end)])
    causes = np.array([*laws, ""])[lives.argmin(axis=0)]
    return lives.min(axis=0), causes


def modes_of(model, ages, causes, **options):
    return numeric.fit_modes(
        numeric.summarise(numeric.fit(model, LifeData.from_times(ages, causes != "")), **options), causes
    )


def test_exponential_modes_in_closed_form(model):
    times, causes = competing({"a": stats.expon(0, 100), "b": stats.expon(0, 300), "c": stats.expon(0, 500)}, end=150)
    modes = modes_of(model("exponential"), times, causes, times=[50])
    rates = {name: (causes == name).sum() / times.sum() for name in "abc"}
    total = sum(rates.values())
    assert modes.shares == pytest.approx({name: rate / total for name, rate in rates.items()}, rel=1e-5)
    assert modes.mean_without == pytest.approx({name: 1 / (total - rate) for name, rate in rates.items()}, rel=1e-5)
    assert modes.life == pytest.approx({"mean": 1 / total, "b10": -math.log(0.9) / total}, rel=1e-5)
    hazards = 50 * total * np.exp(np.array([1, -1]) * stats.norm.ppf(0.975) / math.sqrt((causes != "").sum()))
    assert modes.reliability[50].interval == pytest.approx(np.exp(-hazards), rel=1e-4)

    # The count of one mode among all the failures is binomial, and the time on test over the others' is gamma.
    own, others = int((causes == "a").sum()), int(np.isin(causes, ["b", "c"]).sum())
    binomial = stats.binomtest(own, own + others).proportion_ci(method="wilson")
    assert modes.estimated_shares["a"].interval == pytest.approx(binomial, abs=0.005)
    means = times.sum() / stats.gamma(others + 0.5).ppf([0.975, 0.025])
    assert modes.estimated_mean_without["a"].interval == pytest.approx(means, rel=0.02)


def test_weibull_modes_against_scipy_and_quadrature(model):
    truth = {"crack": stats.weibull_min(0.6, 0, 5000), "wear": stats.weibull_min(5, 0, 1000)}
    times, causes = competing(truth, end=1100)
    modes = modes_of(model("weibull"), times, causes, times=[700], b_lives=[1])
    crack, wear = (
        stats.weibull_min(*stats.weibull_min.fit(stats.CensoredData.right_censored(times, causes != name), floc=0))
        for name in truth
    )
    share = integrate.quad(lambda t: wear.pdf(t) * crack.sf(t), 0, 3000)[0]
    mean = integrate.quad(lambda t: wear.sf(t) * crack.sf(t), 0, 3000)[0]
    b1 = optimize.brentq(lambda t: wear.sf(t) * crack.sf(t) - 0.99, 0, 1000)
    assert modes.shares == pytest.approx({"crack": 1 - share, "wear": share}, rel=1e-4)
    assert modes.mean_without == pytest.approx({"crack": wear.mean(), "wear": crack.mean()}, rel=1e-4)
    assert (modes.life["mean"], modes.life["b1"]) == pytest.approx((mean, b1), rel=1e-4)
    assert modes.reliability[700].value == pytest.approx(wear.sf(700) * crack.sf(700), rel=1e-4)


def test_units_that_never_fail_have_no_share(model):
    rng = np.random.default_rng(0)
    causes = np.repeat(["a", "b", ""], [40, 60, 100])
    modes = modes_of(model("defective-weibull"), np.where(causes == "", 50, rng.weibull(2, 200)), causes)
    assert sum(modes.shares.values()) == pytest.approx(0.5, abs=0.005)
    assert modes.life["mean"] == math.inf
    assert modes.estimated_shares["a"].interval == pytest.approx(stats.binomtest(40, 200).proportion_ci(), abs=0.015)


@pytest.mark.slow
def test_the_mode_that_holds_the_flaws_is_named(model):
    rng = np.random.default_rng(0)
    seal, wear = rng.weibull(4, 1500) * rng.random(1500) ** 1.5, rng.weibull(4, 1500)
    fit = numeric.fit(model("lambda-weibull"), np.minimum(seal, wear))
    modes = numeric.fit_modes(fit, np.where(seal < wear, "seal", "wear"), model)
    verdicts = {name: part.summary.flaws.verdict for name, part in modes.parts.items()}
    assert verdicts == {"seal": "shown", "wear": "not-shown"}


def test_nothing_is_put_together_while_a_mode_has_no_fit(model):
    modes = modes_of(model("weibull"), np.array([1, 2, 3, 4, 9.0]), np.array(["a", "a", "a", "", "last"]))
    assert modes.parts["a"].fit and modes.parts["last"].reason
    assert np.isnan(list(modes.shares.values())).all() and not modes.life


def test_a_failure_needs_its_mode(model):
    with pytest.raises(InputError, match="has no mode"):
        numeric.fit_modes(numeric.fit(model("weibull"), [1, 2, 3]), ["a", "", "a"])


@pytest.mark.parametrize(("name", "is_rejected"), [("weibull", False), ("lognormal", True)])
def test_inspected_modes_are_rejected_only_under_a_wrong_model(model, name, is_rejected):
    """Both modes are Weibull. The other mode's failures leave at the middle of each interval, between inspections."""
    rng = np.random.default_rng(0)
    lives = np.array([1000 * rng.weibull(2, 5000), 1500 * rng.weibull(1, 5000)])
    last_visit = np.minimum(lives.min(axis=0) // 400 * 400, 1600)
    data = numeric.LifeData.from_intervals(last_visit, np.where(last_visit < 1600, last_visit + 400, np.inf))
    modes = numeric.fit_modes(numeric.fit(model(name), data), np.array(["wear", "shock"])[lives.argmin(axis=0)])
    assert modes.parts["wear"].summary.adequacy.rejected == is_rejected
    assert is_rejected or not modes.parts["shock"].summary.adequacy.rejected
