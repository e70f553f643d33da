"""What each verdict promises. The true formulas are the textbook ones."""

import json
import re

import pytest

import derive
from derive.cli import main

PARETO = {"survival": "(scale/t)^a", "support": "scale, inf", "by": "none"}
LOMAX = {"survival": "(1 + t/s)^(-a)", "by": "none"}
LEVY = {"pdf": "sqrt(c/(2*pi))*exp(-c/(2t))/t^(3/2)", "by": "none"}
UNIT_NORMAL = {"cdf": "Phi(t)", "support": "-inf, inf", "by": "none"}
NORMAL = {"cdf": "Phi((t - mu)/s)", "support": "-inf, inf", "ranges": {"mu": "real"}, "by": "none"}
GAMMA = {"parent": "gamma", "by": "none"}
WEIBULL = {"parent": "weibull", "by": "none"}
FLAWED = {"parent": "weibull"}
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("claim", "law"),
    [
        ("moment(3) = 6*s^3/((a - 1)*(a - 2))", LOMAX),
        ("moment(5) = scale^5", {"parent": "burr-xii", "by": "none", "fix": {"shape": 1}}),
        ("mean = -c", LEVY),
        ("moment(n) = mu^n + (n - 1)*s^n", NORMAL),
        ("mean = scale*(100 - sqrt(10000 - 200*shape + shape^2))", GAMMA),
        ("mean = scale*(6 - ((6 - shape)^(2*shape))^(1/(2*shape)))", GAMMA),
        ("cdf = Phi(sqrt(t^2))", UNIT_NORMAL),
        ("mean = 1e-25", UNIT_NORMAL),
        ("mean = inf if a <= 1.001", PARETO),
        ("moment(3) = a*scale^3/(a - 3) if a > 2.999", PARETO),
        ("moment(3) = a*scale^3/(a - 3) if a >= 3", PARETO),
        ("mean = scale*shape*(1 + exp(-1e6*(shape - 7)^2))", GAMMA),
        ("mean = scale*min(shape, 50000)", GAMMA),
        ("moment(n) = scale^n*gamma(1 + n/shape)*(1 + sin(pi*n))", WEIBULL),
        ("mode = scale*(1 - 1/shape)^(1/shape)", WEIBULL),
        ("kurtosis = 6/shape", GAMMA),
        ("mgf(s) = (1 - s*scale)^-shape if s < 2/scale", GAMMA),
        ("mean = scale*sum((-1)^j, j, 0, inf)*2*shape", GAMMA),
        ("hazard(t) -> inf as t -> 0 if xi > 0.9", FLAWED),
        ("hazard is bathtub if shape > 0.9, xi > 1", FLAWED),
        ("hazard is increasing if shape >= 1", WEIBULL),
        ("median < mean", WEIBULL),
    ],
)
def test_a_claim_that_is_false_anywhere_is_false(claim, law):
    verdict = derive.check(claim=claim, **law)
    assert (verdict.status, bool(verdict)) == ("false", False)
    assert verdict.factor != "1"


@pytest.mark.parametrize(
    ("claim", "law"),
    [
        ("moment(4) = a*scale^4/(a - 4)", PARETO),
        ("mean = 0", UNIT_NORMAL),
        ("hazard(t) -> 1/scale as t -> 0 if shape = 1", WEIBULL),
        ("hazard is increasing if shape > 1", WEIBULL),
        ("hazard can be increasing, constant and decreasing", WEIBULL),
        ("mode = scale*(1 - 1/shape)^(1/shape) if shape > 1", WEIBULL),
        ("survival(scale) = 1/e", WEIBULL),
        (r"pdf(x) = \frac{\beta}{x} (\alpha x)^\beta e^{-(\alpha x)^\beta}", WEIBULL),
        ("cdf = sum((-1)^(j + 1)*(t/scale)^j/factorial(j), j, 1, inf) if shape = 1, t < 9*scale", WEIBULL),
        pytest.param("mean = inf", LEVY, marks=slow),
        pytest.param("mean = inf if a <= 1", PARETO, marks=slow),
        pytest.param("skewness = 0", NORMAL, marks=slow),
        pytest.param("kurtosis = 3 + 6/shape", GAMMA, marks=slow),
        pytest.param("entropy = euler*(1 - 1/shape) + log(scale/shape) + 1", WEIBULL, marks=slow),
        pytest.param("mgf(s) = (1 - s*scale)^-shape", GAMMA, marks=slow),
        pytest.param("hazard(t) -> inf as t -> 0 if xi > 1", FLAWED, marks=slow),
        pytest.param("hazard is bathtub if shape > 1, xi > 1", FLAWED, marks=slow),
    ],
)
def test_a_true_claim_passes(claim, law):
    assert derive.check(claim=claim, **law).status in ("proved", "checked")


def test_a_verdict_says_where_it_was_tried():
    verdict = derive.check(claim="mean = s/(a - 1)", **LOMAX)
    assert (verdict.status, verdict.points >= 24) == ("proved", True)
    assert "for a > 1" in verdict.detail
    least, most = map(float, re.search(r"a from (\S+) to ([^,]+)", verdict.region).groups())
    assert 1 <= least < 1.01
    assert most > 400


def test_a_sign_that_is_not_established_gives_no_proof():
    # It is true wherever the search goes, and false beyond shape = e^90.
    claim = "mean = scale*shape*((90 - log(shape))^(2*shape))^(1/(2*shape))/(90 - log(shape))"
    assert derive.check(claim=claim, **GAMMA).status != "proved"


@pytest.mark.parametrize("claim", ["mean = scale if shape < 0", "pdf can be bimodal"])
def test_too_little_evidence_is_undecided(claim):
    verdict = derive.check(claim=claim, **WEIBULL)
    assert (verdict.status, bool(verdict)) == ("undecided", False)


def test_a_formula_that_is_no_law_gets_no_verdict():
    with pytest.raises(derive.InputError, match=r"distribution|integrates"):
        derive.check(pdf="2*exp(-t/s)/s", by="none", claim="pdf = 2*exp(-t/s)/s")


@pytest.mark.parametrize("name", ["G", "x", "mode", "euler", "inf", "sum"])
def test_a_new_word_may_still_be_a_parameter(name):
    verdict = derive.check(survival=f"exp(-t/{name})", by="none", claim=f"mean = 2*{name}")
    assert (verdict.right, verdict.factor) == (name, "2")


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("mean", "write a claim"),
        ("mean = 1 = 2", "write a claim"),
        ("varaince = 1", "Did you mean variance"),
        ("mean = t", "depends on"),
        ("mean = scale if shape", "not a condition"),
        ("moment(shape) = 1", "another name"),
        ("hazard is wiggly", "not a shape"),
        ("mean is increasing", "function of time"),
        ("hazard(t) -> 0", "write a claim"),
        ("mean = sum(j, 0, inf)", "write sum"),
        ("mean = __import__('os')", "column"),
    ],
)
def test_a_claim_that_cannot_be_read(claim, words):
    with pytest.raises(derive.InputError, match=words):
        derive.check(claim=claim, **WEIBULL)


def test_the_claims_of_a_file(tmp_path, capsys):
    path = tmp_path / "my.toml"
    path.write_text(
        '[one]\nsurvival = "exp(-t/s)"\nclaims = ["median = s*log(2)", "mean = s/(1 + xi)"]\n'
        '[two]\ncdf = "t/b"\nsupport = [0, "b"]\nclaims = ["mean = b/3"]\n'
    )
    assert main(["check", str(path), "--json"]) == 1
    found = [(one["model"], one["status"]) for one in json.loads(capsys.readouterr().out)]
    assert found == [("one", "proved"), ("lambda-one", "proved"), ("two", "false")]
    path.write_text('[one]\nsurvival = "exp(-t/s)"\n')
    with pytest.raises(derive.InputError, match="no claims"):
        derive.check_file(path)
