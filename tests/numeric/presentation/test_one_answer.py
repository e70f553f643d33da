"""What leads, and the intervals of its figures. Expected values come from SciPy's own laws and optimisers."""

import io
import math
import re

import numpy as np
import pytest
from rich.console import Console
from scipy import optimize, stats

import numeric
from numeric import LifeData, datasets
from numeric.ageing.summary import Goals
from numeric.presentation.account import Account
from numeric.presentation.answers.sections import sections
from numeric.presentation.terminal import show_fit

DROP = stats.chi2.ppf(0.95, 1) / 2


def evenly(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


def stopped(lives, length):
    return LifeData.from_times(np.minimum(lives, length), lives <= length)


def judged(model, data, **options):
    fit = numeric.fit(model("lambda-weibull"), data)
    return numeric.summarise(fit, flaws=numeric.judge_flaws(fit, model), **options)


def shown(account):
    out = Console(file=io.StringIO(), markup=False, width=120)
    show_fit(out, account)
    return out.file.getvalue()


def test_the_leader_is_a_fit_of_its_own(model):
    """The leader is the λ-Weibull's own parent, which the verdict fits with xi held at 0."""
    lives = evenly(stats.weibull_min(3, scale=100), 80)
    found = Account(judged(model, lives, times=[50], b_lives=[5])).document()
    best, (shape, _, scale) = found["best"], stats.weibull_min.fit(lives, floc=0)
    assert (found["model"], best["model"], best["fixed"]) == ("lambda-weibull", "weibull", {})
    assert best["estimates"] == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert best["life"]["b5"]["value"] == pytest.approx(stats.weibull_min.ppf(0.05, shape, scale=scale), rel=1e-4)
    assert best["reliability"][0]["value"] == pytest.approx(math.exp(-((50 / scale) ** shape)), rel=1e-4)
    assert best["ageing"]["hazard_shape"] == "increasing"
    assert "xi" in found["estimates"] and "xi" not in found["hessian_intervals"]
    assert not found["caveats"]


def test_beyond_a_stopped_test_the_words_give_a_range_that_holds_the_truth(model):
    law = stats.weibull_min(3, scale=1000)
    summary = judged(model, stopped(evenly(law, 100), 660), times=[500, 1100])
    within, beyond = summary.leading.reliability.values()
    assert within.settled and within.interval[0] < law.sf(500) < within.interval[1] < within.interval[0] + 0.15
    assert not beyond.settled and beyond.interval[0] < law.sf(1100) < beyond.interval[1] < 0.75
    out = shown(Account(summary))
    assert "The reliability at 1100 is not settled by these data (95% interval: " in out
    assert out.count("\n- ") == 1


def test_a_defective_law_that_leads_by_chance_claims_no_share(model):
    """These lives are Weibull, and their last failures happen to fall well short of the end of the test."""
    summary = judged(model, stopped(np.random.default_rng(4).weibull(3, 100), 0.709), times=[1.06])
    leading = summary.leading
    assert (summary.flaws.verdict, leading.name) == ("not-shown", "defective-weibull")
    assert leading.defective_share.interval[1] == 1 and not leading.defective_share.settled
    assert leading.life["mean"].interval[0] < math.gamma(4 / 3) and not leading.life["mean"].settled


def test_the_share_that_outlives_the_ages_watched_is_kaplan_meiers(model):
    """Most units leave early, so few are at risk at the last failures, where the curve falls furthest."""
    times, failed = np.arange(1.0, 31), np.isin(np.arange(1, 31), [2, 5, 9, 14, 23, 26, 28])
    left = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf.evaluate(30)
    summary = numeric.summarise(numeric.fit(model("weibull"), LifeData.from_times(times, failed)))
    assert Account(summary).caveats[0].startswith(f"{left:.0%} of the units outlive the ages watched")


def test_lives_at_a_limit_have_the_power_laws_profile(model):
    """The likelihood falls so fast away from that limit, and from its end at 86, that xi alone sets B10 life."""
    summary = numeric.summarise(numeric.fit(model("lambda-weibull"), datasets.load("aarset")), times=[40, 90])
    times = summary.fit.data.times

    def room(xi):
        return stats.powerlaw.logpdf(times, 1 / xi, scale=86).sum() - summary.fit.loglik + DROP

    most, least = optimize.brentq(room, 1.4, 5), optimize.brentq(room, 0.5, 1.3)
    assert summary.life["b10"].interval == pytest.approx((86 * 0.1**most, 86 * 0.1**least), rel=1e-3)
    ends = [1 - (40 / 86) ** (1 / xi) for xi in (most, least)]
    assert summary.reliability[40].interval == pytest.approx(ends, rel=1e-3)
    assert (
        summary.reliability[90].value == summary.reliability[90].interval[0] == 0 < summary.reliability[90].interval[1]
    )


def test_a_reliability_on_a_boundary_allows_for_flaws(model):
    """At each end, the best λ-Weibull with that reliability lies on the edge of the region."""
    module, time = model("lambda-weibull"), 0.1
    fit = numeric.fit(module, datasets.load("kevlar"))
    found = numeric.summarise(fit, times=[time]).reliability[time]

    def profile(reliability):
        def cost(point):
            values = {"shape": math.exp(point[0]), "xi": point[1] ** 2}
            return -module.logpdf(fit.data.times, scale=time / module.isf(reliability, **values), **values).sum()

        options = {"xatol": 1e-2, "fatol": 1e-4}
        return -min(
            optimize.minimize(cost, at, method="Nelder-Mead", options=options).fun for at in ([0, 0.1], [0.3, 1])
        )

    assert (fit.status, found.method) == ("boundary", "profile")
    assert [fit.loglik - profile(end) for end in found.interval] == pytest.approx([DROP, DROP], abs=0.01)


def test_one_inspection_settles_one_reliability_and_no_other(model):
    data = LifeData.from_intervals([0, 500], [500, math.inf], count=[24, 176])
    seen, later = numeric.summarise(numeric.fit(model("weibull"), data), times=[500, 750]).reliability.values()
    drops = stats.binom.logpmf(176, 200, 0.88) - stats.binom.logpmf(176, 200, seen.interval)
    assert seen.settled and drops == pytest.approx([DROP, DROP], abs=1e-3)
    assert not later.settled and later.interval == pytest.approx((0, seen.interval[1]), abs=0.01)


def test_a_burn_in_has_an_interval_with_no_bootstrap(model):
    """A Weibull's hazard falls to 1 at scale·(scale/shape)^(1/(shape - 1))."""
    lives = evenly(stats.weibull_min(0.5), 200)
    summary = numeric.summarise(numeric.fit(model("weibull"), lives))
    found = Account(summary, Goals(target_hazard=1)).advice.intervals["hazard"]["time"]
    shape, scale = np.meshgrid(np.linspace(0.4, 0.6, 101), np.linspace(0.6, 1.6, 101))
    inside = stats.weibull_min.logpdf(lives[:, None, None], shape, scale=scale).sum(axis=0) > summary.fit.loglik - DROP
    times = (scale * (scale / shape) ** (1 / (shape - 1)))[inside]
    assert found == pytest.approx((times.min(), times.max()), rel=0.01)


@pytest.mark.slow
def test_a_forecast_goes_by_the_leader(model):
    """A fifth of the units are defective, and have all failed, so hardly any more will."""
    lives = np.concatenate([evenly(stats.weibull_min(1.5), 100), np.full(400, np.inf)])
    summary = judged(model, stopped(lives, 30))
    answers = sections(summary, [numeric.forecast(summary.fit, 300)], Goals(), None)
    found = Account(summary, answers=answers).document()
    assert found["best"]["forecast"][0]["expected"] < 0.1 < found["forecast"][0]["expected"]
    assert any("defective-weibull expects" in line for line in found["findings"])
    assert found["best"]["defective_share"]["interval"] == pytest.approx((0.167, 0.237), abs=0.002)  # Wilson's


def test_the_modes_together_have_intervals(model):
    """Exponential modes make an exponential unit, whose mean has the log-normal error 1/√failures."""
    lives = evenly(stats.expon(), 400)
    modes = numeric.fit_modes(numeric.fit(model("exponential"), lives), np.resize(["a", "b", "b", "b"], 400))
    expected = lives.mean() * np.exp([-1.96 / 20, 1.96 / 20])
    assert modes.estimated_life["mean"].interval == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_where_nothing_fits_no_model_gives_a_figure(model):
    """Each lot has the same three clusters of lives."""
    lives = np.concatenate([evenly(stats.lognorm(0.15, scale=scale), 60) for scale in (30, 200, 1000)])
    summary, labels = judged(model, stopped(lives, 1100), times=[100]), np.resize(["a", "b"], 180)
    groups, modes = numeric.fit_groups(summary, labels, model), numeric.fit_modes(summary, labels, model)
    answers = sections(summary, [groups, modes, numeric.forecast(summary.fit, 50)], Goals(), None)
    out = shown(Account(summary, Goals(mission=10), answers=answers))
    assert (groups.test.method, groups.differ, modes.misfits) == ("log-rank", False, ["a", "b"])
    assert len(re.findall(r" [ab] +0\.6667 ", out)) == 2  # two of the three clusters outlive age 100
    assert "the best burn-in cannot be told" in out and "the failures to come cannot be told" in out
    assert not re.search("burn-in lasts|The hazard is|expects|all modes together|without the mode", out)
    assert "Without a model, its share of the units in the end" in out


def test_groups_that_differ_are_each_carried_on_by_their_own_law(model):
    """An exponential unit fails within the horizon with chance 1 - exp(-horizon · failures / time on test)."""
    lots = [stopped(evenly(stats.expon(0, mean), 200), 100) for mean in (60, 2000)]
    data = stopped(np.concatenate([evenly(stats.expon(0, mean), 200) for mean in (60, 2000)]), 100)
    summary = numeric.summarise(numeric.fit(model("exponential"), data))
    answers = [numeric.fit_groups(summary, np.repeat(["a", "b"], 200)), numeric.forecast(summary.fit, 50)]
    found = Account(summary, answers=sections(summary, answers, Goals(), None)).document()
    expected = sum(lot.running.sum() * -math.expm1(-50 * lot.failures / lot.times.sum()) for lot in lots)
    (told,), (pooled,) = found["forecast_by_groups"], found["forecast"]
    assert told["expected"] == pytest.approx(expected, rel=1e-5)
    assert told["interval"][0] < expected < told["interval"][1] < pooled["expected"]
    assert any(f"expect about {expected:.3g} failures" in line for line in found["findings"])
