"""The verdict on flaws, on samples whose truth is known. Lives are drawn with NumPy, and not by the modules."""

import numpy as np
import pytest
from scipy import optimize, stats

import numeric
from numeric import Covariate, LifeData
from numeric.errors import InputError
from numeric.presentation.account import Account


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def evenly(law, size):
    return law.ppf((np.arange(size) + 0.5) / size)


def flawed(size, seed=0, xi=1.5):
    """Sound Weibull lives of shape 4, each cut short by a factor U^xi (Baker, section 2)."""
    rng = np.random.default_rng(seed)
    return 1000 * rng.weibull(4, size) * rng.random(size) ** xi


@pytest.fixture
def told(model):
    def told(data, name="lambda-weibull", **options):
        fit = numeric.fit(model(name), data, **options)
        summary = numeric.summarise(fit, flaws=numeric.judge_flaws(fit, model))
        return Account(summary).document()

    return told


def test_flaws_are_shown_with_the_range_of_the_gain(told):
    found = told(flawed(400))
    low, high = found["flaws"]["gain_range"]
    assert found["flaws"]["verdict"] == "shown"
    assert 1.25 < low <= found["gain"] <= high < 1.75
    assert found["findings"][0].startswith("The data do show flawed units. Without them, mean life would be about")
    assert f"{100 * low:.0f}% to {100 * high:.0f}%" in found["findings"][1]
    assert not found["ageing"]["burn_in"]["disputed"]


def two_lots(weak, strong):
    """The weak lot has 0.4 of the life."""
    return np.append(evenly(stats.weibull_min(4, scale=400), weak), evenly(stats.weibull_min(4, scale=1000), strong))


def judged(model, data):
    return numeric.judge_flaws(numeric.fit(model("lambda-weibull"), data), model)


def test_a_weak_lot_is_shown_with_its_own_gain(told):
    lives = two_lots(60, 140)
    found = told(lives)
    flaws = found["flaws"]
    assert (flaws["verdict"], flaws["leader"]) == ("shown", "weak-lot-weibull")
    assert flaws["gain"] == pytest.approx(1 / (0.7 + 0.3 * 0.4) - 1, abs=0.005)
    assert "about 22% longer" in found["findings"][0]
    assert "about 30% of the units, with 40% of the life" in found["findings"][1]
    assert found["ageing"]["gain_without_flaws"] == found["best"]["ageing"]["gain_without_flaws"] == flaws["gain"]
    assert "mean_without_flaws" not in found["life"]  # by lambda-weibull, which these data reject

    def profile(gain):
        def cost(point):
            shape, scale, ratio = point
            share = gain / (1 + gain) / (1 - ratio)
            weak, strong = stats.weibull_min.pdf(lives, shape, scale=[[ratio * scale], [scale]])
            return -np.log(share * weak + (1 - share) * strong).sum()

        return -optimize.minimize(cost, [4, 1000, 0.4], method="Nelder-Mead", options={"xatol": 0.01}).fun

    drops = [profile(flaws["gain"]) - profile(end) for end in flaws["gain_interval"]]
    assert drops == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=0.01)


def test_a_weak_lot_has_no_gain_until_the_strong_lot_wears_out(model):
    lives = two_lots(300, 700)
    flaws = judged(model, LifeData.from_times(np.minimum(lives, 520), lives < 520))
    (lots,) = [each for each in flaws.models if each.name == "weak-lot-weibull"]
    assert (lots.gain, flaws.gain, flaws.gain_interval()) == (None, None, None)


def test_a_long_right_tail_is_no_weak_lot(model):
    """Of these lives, the mixture beats each usual plain law by over 6."""
    lives = 1 / np.random.default_rng(61).weibull(3, 40)
    flaws = judged(model, lives)
    aicc = {each.name: each.fit.aicc for each in flaws.models}
    assert min(aicc["lognormal"], aicc["log-logistic"]) - aicc["weak-lot-weibull"] > 6
    assert (flaws.verdict, flaws.leader.name) == ("not-shown", "prentice")


def test_the_interval_spans_both_kinds_of_flaw_where_the_data_cannot_choose(model):
    flaws = judged(model, flawed(100, seed=19))
    gains = {each.name: each.gain for each in flaws.plausible}
    low, high = flaws.gain_interval()
    assert low < gains["weak-lot-weibull"] < 0.5 < gains["lambda-weibull"] < high


@pytest.mark.parametrize(
    ("law", "plain"),
    [
        (stats.lognorm(0.6), "lognormal"),
        (stats.gompertz(0.05), "gompertz"),
        slow(stats.gengamma(3, 4), "generalized-gamma"),
        slow(stats.truncnorm(-2.5, np.inf, loc=2.5), "truncated-normal"),
    ],
)
def test_a_misfit_of_the_parent_is_not_taken_for_flaws(told, law, plain):
    found = told(evenly(law, 300 if plain in ("lognormal", "gompertz") else 1500))
    assert (found["flaws"]["verdict"], found["flaws"]["gain_range"]) == ("not-shown", None)
    assert found["findings"][0].startswith(f"The data do not show flawed units: plain {plain} fits")
    assert any(line.startswith("If sound units were weibull") for line in found["findings"])
    assert (found["supports_gain"], found["gain"], found["best"]["model"]) == (False, None, plain)


@pytest.mark.slow
def test_a_sharp_end_in_a_small_sample_is_not_taken_for_flaws(model):
    """The power-law limit ends at the last failure, so by AICc alone it often beats the true law."""
    rng, verdicts, flattered = np.random.default_rng(0), [], 0
    for _ in range(30):
        fit = numeric.fit(model("lambda-weibull"), stats.gompertz(0.05).rvs(36, random_state=rng))
        if fit.status == "limit":
            flaws = numeric.judge_flaws(fit, model)
            flattered += flaws.best_flawless.fit.aicc - fit.aicc > 2
            verdicts.append(flaws.verdict)
    assert flattered >= 3
    assert verdicts.count("shown") <= 1


@pytest.mark.parametrize("law", [stats.weibull_min(1.5), slow(stats.lognorm(0.8))])
def test_a_defective_share_is_named_whatever_the_law_of_its_lives(told, law):
    lives = evenly(law, 400)
    found = told(LifeData.from_times([*lives, 30], [1] * 400 + [0], count=[1] * 400 + [1600]))
    assert found["flaws"]["verdict"] == "defective-share"
    assert "about 20%" in found["findings"][0]
    assert "longer" not in " ".join(found["findings"])


@pytest.mark.parametrize("failures", [slow([14.0, 15.0]), slow([13.0, 14.0, 15.0]), [9.0, 11.0, 12.0, 13.0, 15.0]])
def test_a_few_failures_close_together_are_no_defective_share(told, failures):
    """Under a constant hazard, two failures lie this close with chance 1 - (29/30)², which is once in 15 tests."""
    count = [1] * len(failures) + [200]
    found = told(LifeData.from_times([*failures, 30], np.equal(count, 1), count=count))
    assert found["flaws"]["verdict"] == "not-shown"


@pytest.mark.slow
def test_a_few_early_failures_in_a_long_test_are_a_defective_share(told):
    lives = evenly(stats.weibull_min(1.5), 8)
    found = told(LifeData.from_times([*lives, 1000], [1] * 8 + [0], count=[1] * 8 + [192]))
    assert found["flaws"]["verdict"] == "defective-share"
    assert "about 4%" in found["findings"][0]


def test_no_gain_is_claimed_where_nothing_fits(told):
    lives = np.concatenate([evenly(stats.lognorm(0.2, scale=scale), 100) for scale in (100, 1000)])
    found = told(LifeData.from_times(lives, lives < lives.max()))
    assert found["flaws"]["verdict"] == "no-model-fits"
    assert "would" not in " ".join(found["findings"] + found["caveats"])
    assert not any("flaw" in line for line in found["ageing"]["findings"])
    assert "Kaplan-Meier curve, which needs no model, the mean life is not settled" in found["findings"][2]


def test_a_fixed_parameter_does_not_sway_the_verdict(told):
    free, held = told(flawed(400)), told(flawed(400), fixed={"shape": 1})
    assert held["flaws"]["gain_range"] == pytest.approx(free["flaws"]["gain_range"])
    assert held["findings"][0] == free["findings"][0]
    assert any(
        line.startswith("The data reject lambda-weibull with shape 1: it fits poorly") for line in held["findings"]
    )


@pytest.mark.slow
def test_the_candidates_share_the_stresses(told):
    volts = np.repeat([1.0, 2.0], 200)
    data = LifeData.from_times(flawed(400) / volts**5, covariates={"volts": volts})
    found = told(data, covariates=[Covariate("volts", "inverse-power")])
    assert found["flaws"]["verdict"] == "shown"
    assert found["flaws"]["gain_range"] == pytest.approx((1.5, 1.5), abs=0.3)


@pytest.mark.slow
def test_a_discrete_model_is_compared_with_probabilities(model):
    cycles = np.ceil(evenly(stats.weibull_min(2, scale=4), 200))
    flaws = numeric.judge_flaws(numeric.fit(model("lambda-geometric"), cycles), model)
    assert (flaws.verdict, flaws.leader.name) == ("not-shown", "weibull")
    assert flaws.leader.fit.loglik == pytest.approx(numeric.fit(model("discrete-weibull"), cycles).loglik)
    assert "geometric" in [each.name for each in flaws.models]


def test_python_claims_no_flaws_without_a_verdict(model, tmp_path):
    fit = numeric.fit(model("lambda-weibull"), flawed(100))
    numeric.write_report(numeric.summarise(fit), tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text("utf-8")
    assert "was not judged" in page and "do show" not in page and "Removing the flaws" not in page
    other = numeric.fit(model("lambda-weibull"), flawed(20))
    with pytest.raises(InputError, match="another fit"):
        numeric.summarise(fit, flaws=numeric.judge_flaws(other, model))
    with pytest.raises(InputError, match="xi free"):
        numeric.judge_flaws(numeric.fit(model("weibull"), flawed(20)), model)


def test_remarks_on_the_length_of_the_test_go_by_who_was_at_risk(model):
    def ends_early(entry):
        lives = entry + np.random.default_rng(0).exponential(size=entry.size)
        data = LifeData.from_times(np.minimum(lives, entry + 0.05), lives < entry + 0.05, entry=entry)
        summary = numeric.summarise(numeric.fit(model("weibull"), data))
        return "outlive the ages watched" in str(Account(summary).document()["caveats"])

    assert ends_early(np.zeros(2000))
    assert not ends_early(np.linspace(0, 2, 2000))
