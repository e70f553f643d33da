"""Each Python name of release 0.1, with its arguments."""

import math

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from scipy import stats

import derive
import numeric
from numeric import datasets, errors

TIMES = [310, 520, 900, 40, 75, 160]


@pytest.fixture(scope="module")
def fit(old_module):
    return numeric.fit(old_module, datasets.load("electrical"), fixed={}, covariates=(), use=None)


def test_a_derivation(tmp_path):
    t, rate = sp.symbols("t rate")
    result = derive.derive(
        survival=sp.exp(-rate * t),
        by="power",
        name="mine",
        u=None,
        v=None,
        ranges={"rate": "(0, inf)"},
        typical={"rate": (0.5, 2)},
        support="0, inf",
    )
    assert isinstance(result, derive.Derivation)
    assert result.name == "lambda-mine"
    symbols = result.symbols
    point = {symbols["t"]: 1, symbols["rate"]: 1, symbols["xi"]: sp.Rational(2, 3)}

    def value(expression):
        return float(expression.subs(point))

    for name, function in {"pdf": "pdf", "cdf": "cdf", "survival": "sf", "hazard": "hazard", "mrl": "mrl"}.items():
        assert value(getattr(result, name)) == pytest.approx(getattr(result.module, function)(1, rate=1, xi=2 / 3))
    assert value(result.u * result.v) == pytest.approx(math.exp(-1) - value(result.survival))
    assert value(result.mean) == pytest.approx(3 / 5)
    assert value(result.moment(sp.Symbol("n")).subs("n", 2)) == pytest.approx(6 / 7)
    assert value(result.variance) == pytest.approx(6 / 7 - 9 / 25)
    assert value(result.baker["lambda"]) == pytest.approx(1.5)
    assert {check.status for check in result.checks} == {"proved", "checked"}
    assert all(check.name and isinstance(check.detail, str) for check in result.checks)
    assert {"pdf(t)", "sf(t)", "mean"} <= set(result.formulas)
    assert result.report.startswith("# lambda-mine")
    path = result.write(folder=tmp_path)
    assert path.read_text("utf-8") == result.source
    assert derive.load(name_or_path=path).MODEL["name"] == "lambda-mine"


def test_a_verdict():
    true = derive.check("weibull", claim="mean = 1/(a*(1 + xi))", let={"a": "1/scale"}, fix={"shape": 1})
    assert isinstance(true, derive.Verdict)
    assert true
    assert true.status == "proved"
    assert "a" in true.letters
    false = derive.check("exponential", by="none", claim="mean = 2*scale")
    assert not false
    assert (false.status, false.right, false.factor) == ("false", "scale", "2")
    assert false.detail


def test_the_errors(old_module):
    assert derive.InputError is errors.InputError
    assert issubclass(errors.InputError, ValueError)
    assert issubclass(errors.NoAnswerError, ArithmeticError)
    assert issubclass(derive.VerificationError, errors.NoAnswerError)
    assert derive.VerificationError("mine", []).checks == ()
    with pytest.raises(derive.InputError):
        derive.derive("no-such-parent")
    with pytest.raises(errors.NoAnswerError):
        numeric.fit(old_module, numeric.LifeData.from_times([1, 2], [0, 0]))


def test_data(tmp_path):
    data = numeric.LifeData.from_times(TIMES, [1, 1, 0, 1, 1, 1], count=[2] * 6, entry=[1] * 6)
    assert (data.units, data.failures) == (12, 10)
    assert numeric.LifeData.from_intervals([0, 2], [2, np.inf], count=[3, 4]).failures == 3
    assert numeric.survival_curve(numeric.LifeData.from_times([1, 2, 3, 4])).sf(2.5) == pytest.approx(0.5)
    file = tmp_path / "pumps.csv"
    file.write_text("a;b;volts\n1,5;worn;3\n2,5;fine;4\n")
    reading = numeric.read(
        file,
        columns={"time": "a", "status": "b"},
        covariates=["volts"],
        failed=["worn"],
        sheet=None,
        encoding="utf-8",
        separator=";",
        decimal=",",
    )
    assert (reading.data.units, reading.data.failures) == (2, 1)
    assert reading.notes
    assert not reading.caveats
    assert numeric.read(datasets.path("electrical")).data.units == 60


def test_a_fit(fit):
    assert isinstance(fit, numeric.Fit)
    assert (fit.status, fit.model.name, fit.data.units, fit.free_parameters) == ("interior", "lambda-weibull", 60, 3)
    assert fit.gain == fit.gain_in_mean == fit.estimates["xi"]
    assert fit.supports_gain
    assert (dict(fit.fixed), fit.covariates, fit.use, fit.warnings) == ({}, (), None, ())
    assert fit.standard_errors["xi"] == pytest.approx(0.251, abs=1e-3)
    assert fit.law.sf(1000) == pytest.approx(0.6487, abs=1e-4)
    assert fit.parent_law.parameters["shape"] == pytest.approx(1.001, abs=1e-3)
    assert fit.rivals[0].loglik == pytest.approx(fit.parent_loglik)
    assert (fit.aicc, fit.bic) == pytest.approx((1045.75, 1051.60), abs=0.01)
    assert numeric.profile_interval(fit, "xi", level=0.95) == pytest.approx((0.8189, 1.9346), abs=1e-3)
    assert numeric.profile_loglik(fit, "xi", [fit.gain])[0] == pytest.approx(fit.loglik)


def test_a_summary_and_a_bootstrap(fit, tmp_path):
    resampled = numeric.bootstrap(fit, 4, seed=1, jobs=1, scheduler=None, progress=lambda done, total: None)
    low, high = resampled.interval()
    assert low <= high
    assert math.isfinite(resampled.bias())
    assert 0 < resampled.p_value <= 1
    assert resampled.statuses
    summary = numeric.summarise(fit, level=0.9, times=[1000], profiled=["shape"], bootstrap=resampled)
    low, high = summary.parameters["xi"].interval
    assert low < fit.gain < high
    assert summary.life["b10"].value == pytest.approx(174.57, abs=0.01)
    assert summary.test.p_value == pytest.approx(0.05, abs=0.011)  # 4% of flawless samples do as well
    assert summary.document()["interval_methods"]["shape"] == "profile"
    reading = numeric.read(datasets.path("electrical"))
    numeric.write_report(numeric.summarise(fit), tmp_path / "fit.html", reading=reading, unit="cycles")
    assert "cycles" in (tmp_path / "fit.html").read_text("utf-8")


def test_other_data_and_stresses(old_module):
    exponential = {"shape": 1, "xi": 0}
    censored = stats.CensoredData(uncensored=[1, 2], right=[3])
    assert numeric.fit(old_module, censored, fixed=exponential).estimates["scale"] == pytest.approx(3)
    data = numeric.LifeData.from_times(TIMES, covariates={"T": [80] * 3 + [120] * 3})
    heat = numeric.Covariate("T", "arrhenius", "C")
    stressed = numeric.fit(old_module, data, fixed=exponential, covariates=[heat], use={"T": 80})
    assert stressed.law.mean() == pytest.approx(np.mean(TIMES[:3]), rel=1e-5)
    assert stressed.law_at({"T": 120}).mean() == pytest.approx(np.mean(TIMES[3:]), rel=1e-5)
    assert set(stressed.central_levels) == {"T"}
    assert set(numeric.lambda_exponential_moments(datasets.load("generators"))) == {"scale", "xi"}


def test_ageing(old_module):
    bathtub = numeric.law(old_module, shape=2.5, scale=1000, xi=1.5)
    weibull = numeric.law(old_module, shape=2, xi=0)
    shape = numeric.hazard_shape(bathtub)
    assert (shape.name, len(shape.turns)) == ("bathtub", 1)
    assert shape.turning_points == pytest.approx([184.5248])
    assert numeric.mrl_shape(bathtub).name == "unimodal"
    assert numeric.useful_period(bathtub, factor=1.5) == pytest.approx((17.99204, 811.0919))
    assert numeric.relative_ageing(numeric.law(old_module, shape=3, xi=0), weibull).name == "increasing"
    assert numeric.ageing_intensity(weibull, 0.7) == pytest.approx(2)
    assert numeric.average_intensity(weibull) == pytest.approx(2)


def test_a_unimodal_hazard():
    law = numeric.law(derive.load("lognormal"), sigma=0.88946)
    assert numeric.peakedness(law) == pytest.approx(1.3471, abs=1e-4)  # Jiang et al. (2003)
    found = numeric.critical_values(law, parameter="sigma")
    assert (found.unit_intensity, found.flattest) == pytest.approx((1.2434, 0.88946), abs=1e-4)
    assert found.least_peakedness == pytest.approx(1.3471, abs=1e-4)
    trend = numeric.quasi_trend(numeric.law(law.model, sigma=1), parameter="sigma")
    assert trend.verdict == "quasi-constant"
    assert trend.critical_values.flattest == pytest.approx(found.flattest)


def test_burn_in(old_module):
    law = numeric.law(old_module, shape=2.5, scale=1000, xi=1.5)
    best = numeric.burn_in(law)
    assert best.outcome == "helps"
    assert (best.time, best.before, best.after) == pytest.approx((52.48482, 354.9055, 373.1326))
    assert (best.gain, best.lost) == pytest.approx((best.after / best.before - 1, law.cdf(best.time)))
    assert numeric.burn_in_for_mission(law, mission=100).outcome == "helps"
    assert law.hazard(numeric.burn_in_for_hazard(law, target=0.003).time) == pytest.approx(0.003)
    cheapest = numeric.burn_in_for_cost(law, per_time=0.01, in_burn_in=20, in_field=500, mission=100)
    assert cheapest.after < cheapest.before


def test_pictures(fit):
    axes = Figure().subplots()
    assert numeric.plot(fit, kind="hazard", ax=axes, start=10, end=6000, log_time=True, unit="cycles") is axes
    assert axes.get_xscale() == "log"
    assert "cycles" in axes.get_xlabel()
    line = numeric.rank_regression(fit.data, paper="weibull", horizontal=False)
    assert 0.5 < line.shape < 1.5
    assert 1500 < line.scale < 3000
    assert line.correlation > 0.9


def test_the_claims_of_a_paper():
    from paper_checks.claims import Effort, decide, fact, figure, holds, misprint, refuted
    from paper_checks.family import Family

    weibull = Family("weibull", {"shape": "α", "scale": "β"}, survival="exp(-(t/β)^α)")
    claims = [
        holds("1.2.6", weibull, "hazard(t) -> inf as t -> inf if α > 1"),
        misprint("1.2.5, mean", weibull, "mean = β*Γ(1/α)", ("1/α", "1 + 1/α")),
        refuted("1.2.6", weibull, "hazard is increasing", at="α = 0.5", instead="hazard is increasing if α > 1"),
    ]
    assert [decide(claim, Effort()).verdict for claim in claims] == [claim.expected for claim in claims]
    assert callable(fact)
    assert callable(figure)
