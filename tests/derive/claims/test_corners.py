"""Claims whose conditions are slightly wrong, and what a verdict says of them."""

import json

import pytest

import derive
from derive.claims import theorems
from derive.cli import main

TRANSMUTED = {"cdf": "(1 - exp(-t))*(1 + p*exp(-t))", "ranges": {"p": "[-2, 2]"}}
LOMAX = {"survival": "(1 + t/s)^(-a)"}
BURR_MEAN = "mean = scale*c*beta(c - 1/shape, 1 + 1/shape)"
slow = pytest.mark.slow


def check(law, claim):
    return derive.check(claim=claim, by="none", **({"parent": law} if isinstance(law, str) else law))


@pytest.mark.parametrize(
    ("law", "claim"),
    [
        ("burr-xii", f"{BURR_MEAN} if shape > 1.2, c > 0.7"),
        ("burr-xii", "variance < inf if shape > 1.5, c > 1.2"),
        ("power-weibull", "hazard is bathtub if shape < 1, shape*theta > 0.9999"),
        (LOMAX, "skewness > 2.000001 if a > 3"),
        pytest.param("exponentiated-weibull", "hazard is increasing if shape > 2, nu > 0.4999", marks=slow),
        pytest.param("marshall-olkin-weibull", "hazard is increasing if shape > 1.2, nu > 0.5", marks=slow),
        pytest.param("weibull-mixture", "pdf is never bimodal if shape_1 < 3, shape_2 < 3", marks=slow),
        pytest.param("gamma", "pdf <= 0.36784/scale if shape >= 2", marks=slow),  # its peak is 1/e
    ],
)
@pytest.mark.parametrize("has_prover", [True, pytest.param(False, marks=slow)])
def test_a_claim_that_fails_in_a_corner_is_false(law, claim, has_prover, monkeypatch):
    if not has_prover:
        monkeypatch.setattr(theorems, "attempt", lambda *_: theorems.Attempt())
        monkeypatch.setattr(theorems, "existence", lambda *_, **__: theorems.Attempt())
    assert check(law, claim).status == "false"


def test_a_proof_names_its_steps_and_a_false_claim_gets_the_right_condition():
    true = check("power-weibull", "hazard is bathtub if shape < 1, shape*theta > 1")
    assert true.status == "proved"
    assert "x^shape*(shape*theta - 1)" in true.detail
    assert "crosses 0 once at most" in true.detail
    assert check("power-weibull", "hazard is bathtub if shape < 1").right == true.claim


def test_a_proof_does_not_stand_against_the_search(monkeypatch):
    monkeypatch.setattr(theorems, "attempt", lambda *_: theorems.Attempt(["by mistake"]))
    assert check("weibull", "hazard is increasing").status == "undecided"


def test_a_range_that_makes_no_distribution_is_a_finding():
    assert check(TRANSMUTED, "pdf >= 0").status == "false"
    assert "range is too wide" in check(TRANSMUTED, "survival(0) = 1").detail
    sound = check(TRANSMUTED | {"ranges": {"p": "[-1, 1]"}}, "pdf >= 0")
    assert (sound.status, "too wide" in sound.detail) == ("proved", False)


@pytest.mark.parametrize(
    ("law", "claim", "status"),
    [
        ("weibull", "survival(inf) = 0", "checked"),
        ("defective-weibull", "cdf(inf) = p", "checked"),
        ("gamma", "hazard(inf) = 1/scale", "checked"),
        ("weibull", "hazard(inf) = inf if shape > 1", "checked"),
        ("weibull", "hazard(inf) = 0", "false"),
    ],
)
def test_a_quantity_at_infinity_is_its_limit(law, claim, status):
    assert check(law, claim).status == status


def test_a_failed_proof_points_to_no_fraction_of_a_whole_variable():
    assert derive.check("exponential", by="none", claim="(n - 1)*(n - 2)*mean >= 0", free={"n": "1..5"})


def test_a_parameter_cannot_be_infinite():
    with pytest.raises(derive.InputError, match="Claim a limit"):
        check("weibull", "mean(scale=inf) = inf")


@slow
@pytest.mark.parametrize("name", ["power-weibull", "lognormal"])
def test_the_conditions_of_a_run_can_be_claimed(name, tmp_path, capsys):
    assert main([name, "--by", "none", "--json", "--out", str(tmp_path)]) == 0
    document = json.loads(capsys.readouterr().out)
    assert "unimodal" in document["hazard_shapes"]
    for shape, condition in document["hazard_shapes"].items():
        assert check(name, f"hazard is {shape} if {condition}").status == "proved"
    assert "| unimodal |" in next(tmp_path.glob("*.md")).read_text(encoding="utf-8")


TILTED = {"survival": "(1 + t)^(-a)*(1 - p + p*(1 + t)^(-a))", "ranges": {"p": "[-1, 1]"}}


@pytest.mark.parametrize(
    ("law", "claim", "passes"),
    [
        ({"survival": "(1 + t)^(-a)*exp(-(b - 3)^2*t)"}, "mean < inf", False),
        (TILTED, "mean < inf if p = 1, a > 1/2", True),
        (TILTED, "mean = 1/(2*a - 1) + min(a - 1, 0) if p = 1", False),
        ("weibull", "hazard(t) > 0 if t >= 0, shape > 1", False),
        ("weibull", "hazard(t) > 0 if t >= scale", True),
        ("weibull", "pdf(t) > 5 if t = 0, shape > 1", False),
        ("exponential", "quantile(q) > 0 if 0 <= q < 1", False),
    ],
)
def test_special_parameters_and_closed_ends_count(law, claim, passes):
    assert check(law, claim).status in (("proved", "checked") if passes else ("false",))


@pytest.mark.parametrize("law", [{"hazard": "a*exp(b*t)"}, {"pdf": "a*exp(b*t - a*(exp(b*t) - 1)/b)"}])
def test_a_law_with_ever_so_few_survivors_is_none(law):
    with pytest.raises(derive.InputError, match="no distribution"):
        check(law | {"ranges": {"b": "real"}}, "mean < inf if b < 0")


def test_a_letter_does_not_bind_its_arguments():
    let = {"w(j)": "mean*sum(j*i, i, 1, 3)", "K(y)": "integral((x - y)*pdf(x), x, y, inf)/survival(y)"}
    for claim in ("sum(w(i), i, 1, 3) = 36*mean", "mrl(x) = K(x)"):
        assert derive.check(survival="exp(-t)", by="none", claim=claim, let=let)


@pytest.mark.parametrize(
    ("cdf", "high", "claim", "holds"),
    [
        ("1/(1 - t)", 0, "mean = inf", False),  # it is never positive
        ("1/(1 - t)", 0, "mean = -inf", True),
        ("1/(1 - t)", 0, "mean <= 0", True),
        ("1/(1 - t)", 0, "mean < inf", False),
        ("1/(1 - t)", 0, "moment(2) = inf", True),
        ("1/2 + atan(t)/pi", "inf", "mean > 0", False),
        ("1/2 + atan(t)/pi", "inf", "mean <= 0", False),
    ],
)
def test_a_mean_that_diverges_has_the_sign_of_its_heavy_tail(cdf, high, claim, holds):
    verdict = check({"cdf": cdf, "support": ("-inf", high)}, claim)
    assert verdict.status in (("proved", "checked") if holds else ("false",))


def test_a_turn_that_is_too_slight_to_rule_out_is_ruled_out_by_a_proof():
    """The hazard's slope at 0 has the sign of 1 - log(1 + a)."""
    law = {"cdf": "log(1 + a*(1 - exp(1 - exp(t))))/log(1 + a)"}
    assert check(law, "hazard is bathtub if log(a + 1) > 0.9999").status == "false"
