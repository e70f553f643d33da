"""What the second release added. `stored/second` holds files as it read or wrote them."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import derive
import numeric
from numeric import datasets

SECOND = Path(__file__).with_name("stored") / "second"
FLEET = SECOND / "fleet.csv"
EXPONENTIAL = "--model OLD --fix shape=1 --fix xi=0"
VERDICT = {"model", "claim", "quantity", "status", "detail", "region", "points", "right", "factor", "letters"}
# Keys that a correction takes away, and keys whose figures it or a better method may move.
GONE = {"corrected_p_value", "hessian_intervals"}
FREE = {"p_value", "adequacy", "test", "group_test", "gain", "supports_gain", "gain_range", "leader", "models"}
FEW_FAILURES = 20  # the intervals of lives from so few were too narrow
SENTENCES = {"findings", "caveats", "reading", "warnings", "warning", "source"}
slow = pytest.mark.slow


def assert_holds(new, old, where="", figures=True, free=FREE):
    """Keys may be added, a missing figure may be supplied, and sentences may be reworded."""
    if isinstance(old, dict):
        if old.get("failures", math.inf) <= FEW_FAILURES or where == ".all_modes":
            free = free | {"interval", "method"}
        for key in old.keys() - GONE:
            assert key in new, f"{where}.{key}"
            if key not in SENTENCES:
                assert_holds(new[key], old[key], f"{where}.{key}", figures and key not in free, free)
    elif isinstance(old, list) and figures:
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds(new_item, old_item, where, free=free)
    elif isinstance(old, list) and old and new:
        assert_holds(new[0], old[0], where, figures)
    elif figures and old is not None:
        assert new == (pytest.approx(old, rel=1e-3) if isinstance(old, float) else old), where


@pytest.fixture(scope="module")
def module():
    return derive.load(SECOND / "lambda_weibull.py")


def test_its_module_is_fitted(module):
    assert numeric.fit(module, datasets.load("electrical")).loglik == pytest.approx(-519.65993, abs=1e-5)


@pytest.mark.filterwarnings("ignore:Casting complex")  # the stored module, on NumPy 2.5: see the changelog
def test_a_new_module_offers_all_that_its_module_does(module):
    new = derive.load("lambda-weibull")
    assert set(module.__all__) <= set(new.__all__)
    assert_holds(new.MODEL, module.MODEL)
    values = {"shape": np.array([2.5, 0.7]), "scale": 1000, "xi": 1.4}
    assert new.sf([[100], [500]], **values) == pytest.approx(module.sf([[100], [500]], **values))
    for function in ("logpdf", "logsf", "logcdf"):
        slopes, old = (one.gradient(function=function, t=500, **values) for one in (new, module))
        assert slopes.keys() == old.keys()
        assert all(slopes[name] == pytest.approx(old[name]) for name in old)


@pytest.mark.parametrize(
    ("name", "values", "survival"),
    [
        ("lindley", {"θ": 1}, 1.5 / math.e),
        pytest.param("topp-leone-exponential", {"scale": 2, "b": 2}, 1 - (1 - 1 / math.e) ** 2, marks=slow),
        pytest.param("coin", {"p": 0.3}, 0.7, marks=slow),
    ],
)
def test_its_parent_file(name, values, survival, tmp_path):
    result = derive.derive(SECOND / "parents.toml", name=name, by="none")
    assert result.module.sf(1, **values) == pytest.approx(survival)
    assert "\\begin{document}" in result.write(tmp_path, tex=True).with_suffix(".tex").read_text("utf-8")


@slow
def test_the_claims_in_its_parent_file(command):
    verdicts = command(f"check '{SECOND / 'parents.toml'}' --json")
    assert len(verdicts) == 5
    assert all(set(verdict) >= VERDICT and verdict["status"] in ("proved", "checked") for verdict in verdicts)


def test_claims_from_python(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text('[mine]\nsurvival = "exp(-t/s)"\nclaims = ["median < mean"]\n')
    (verdict,) = derive.check_file(file)
    assert verdict
    assert all(hasattr(verdict, key) for key in VERDICT)


@slow
@pytest.mark.parametrize(
    "claim",
    [
        "hazard(2*t) >= hazard(t) if shape >= 1",
        "variance < inf",
        "hazard(t) -> inf as t -> 0 if shape < 1",
        "hazard is never bathtub",
        "hazard can be increasing, constant and decreasing",
        "hazard starts decreasing if shape < 1",
        "mean(scale=2*scale) = 2*mean",
        "cumhazard = integral(hazard(x), x, 0, t)",
        "pdf = diff(cdf(t), t)",
        "mgf(s) = sum((s*scale)^j, j, 0, inf) if shape = 1, s < 0.5/scale, s > 0",
    ],
)
def test_the_language_of_claims(claim):
    assert derive.check("weibull", by="none", claim=claim)


@slow
@pytest.mark.parametrize(
    ("request_", "values", "survival"),
    [
        (r"--cdf 'F(x;\alpha) = \left(1 - e^{-x}\right)^{\alpha}'", {"α": 2}, 1 - (1 - 1 / math.e) ** 2),
        ("exponential --generator 'G^b'", {"b": 2}, 1 - (1 - 1 / math.e) ** 2),
        ("'kumaraswamy(exponential)'", {"a": 1, "b": 2}, math.exp(-2)),
        ("--pmf 'p*(1 - p)^t' --support '0, inf' --range 'p=(0,1)'", {"p": 0.5}, 0.25),
        ("--survival 'exp(-phi*t - zeta*t^2)'", {"phi": 1, "zeta": 2}, math.exp(-3)),
    ],
)
def test_parents(command, request_, values, survival):
    document = command(f"{request_} --by none --name mine --tex --json")
    assert derive.load(document["module"]).sf(1, **values) == pytest.approx(survival)
    assert Path("generated/mine.tex").exists()


@slow
def test_a_generator_and_a_quantile_from_python():
    result = derive.derive("exponential", generator="G^b", by="none")
    median = result.quantile(sp.Rational(1, 4)).subs({result.symbols["b"]: 2, result.symbols["scale"]: 1})
    assert float(median) == pytest.approx(math.log(2))


@pytest.mark.parametrize(
    ("file", "line"),
    [
        (
            "fleet_fit.json",
            f"'{FLEET}' --model weibull --group lot --modes cause --forecast 500 --b-life 1 --profile b1",
        ),
        pytest.param("flaws_fit.json", "simulated_flaws", marks=slow),
    ],
    ids=["fleet", "flaws"],
)
def test_a_fit_s_json_keeps_its_keys_and_figures(command, file, line):
    assert_holds(command(f"fit {line} --at 1000 --json"), json.loads((SECOND / file).read_text("utf-8")))


def test_a_bound(command, module):
    Path("test.csv").write_text("time,status,count\n1500,S,20\n")
    scale = 1500 * math.sqrt(20 / -math.log(0.05))
    document = command("fit test.csv --model weibull --fix shape=2 --at 1000 --bound --json")
    assert document["status"] == "bound"
    assert document["intervals"]["scale"] == [pytest.approx(scale), None]
    survivors = numeric.LifeData.from_times([1500], [0], count=[20])
    bound = numeric.bound(module, survivors, fixed={"shape": 2, "xi": 0}, times=[1000])
    assert (bound.scale, bound.reliability[1000]) == pytest.approx((scale, math.exp(-((1000 / scale) ** 2))))


@pytest.mark.parametrize(
    ("text", "flags", "scale"),
    [
        ("Installed,Removed\n01/02/2023,11/02/2023\n01/02/2023,\n", "--date-order dmy --as-of 2023-02-21", 30),
        ("Month,n,Failures\n1,8,4\n2,4,2\n", "--at-risk n", 1 / math.log(2)),
        ("Month,Shipped,Feb,Mar\nJan,8,4,2\nFeb,4,,2\n", "", 1 / math.log(2)),
    ],
)
def test_layouts(command, text, flags, scale):
    Path("lives.csv").write_text(text)
    assert command(f"fit lives.csv {EXPONENTIAL} {flags} --json")["estimates"]["scale"] == pytest.approx(scale, 1e-4)


def test_dates_from_python(tmp_path):
    file = tmp_path / "lives.csv"
    file.write_text("Installed,Removed\n01/02/2023,11/02/2023\n01/02/2023,\n")
    reading = numeric.read(file, as_of="2023-02-21", date_order="dmy")
    assert (reading.data.units, reading.data.failures, reading.unit) == (2, 1, "days")
    assert "lives.csv" in reading.source


def test_decisions_from_python():
    fleet = numeric.read(FLEET, group="lot", modes="cause")
    fit = numeric.fit(derive.load("weibull"), fleet)
    summary = numeric.summarise(fit, b_lives=[1], profiled=["b1"])
    groups, modes = numeric.fit_groups(summary, fleet.groups), numeric.fit_modes(summary, fleet.modes)
    spares = numeric.forecast(fit, 500)
    assert summary.life["b1"].value == pytest.approx(fit.law.ppf(0.01))
    assert groups.parts["A"].fit.data.units == 30
    assert 0 < groups.test.p_value <= 1
    assert 0 < summary.adequacy.p_value <= 1
    assert sum(modes.shares.values()) == pytest.approx(1)
    assert set(modes.mean_without) == {"seal", "bearing"}
    assert spares.interval[0] <= spares.expected <= spares.interval[1]


@slow
def test_flaws_and_answers_on_a_page(module, tmp_path):
    fit = numeric.fit(module, datasets.load("simulated_flaws"))
    flaws = numeric.judge_flaws(fit, derive.load)
    assert flaws.verdict == "shown"
    assert min(flaws.gain_range) <= fit.estimates["xi"] <= max(flaws.gain_range)
    page = tmp_path / "fit.html"
    numeric.write_report(numeric.summarise(fit, flaws=flaws), page, answers=[numeric.forecast(fit, 500)])
    assert "flawed" in page.read_text("utf-8")


def test_proportion_estimates():
    data = numeric.LifeData.from_times([1, 1, 1, 1, 2, 2, 3, 4])  # halved in each of the first two cycles
    assert numeric.discrete_weibull_proportions(data)["shape"] == pytest.approx(1)


@slow
def test_compare(command):
    document = command("compare electrical --model weibull lambda-weibull --jobs 1 --json")
    assert document["flaws"]["verdict"] == "not-shown"
    assert {"model", "loglik", "aicc", "gain"} <= set(document["flaws"]["models"][0])
    assert {"adequacy", "limit_law", "spike", "equal_parts"} <= set(document["models"][0])


@slow
def test_the_map_of_shapes(command):
    command("plot weibull --kind shapes shape=2..5 scale=1..3 --out map.svg")
    assert "<svg" in Path("map.svg").read_text("utf-8")
