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
        monkeypatch.setattr(theorems, "implies", lambda *_: theorems.Attempt())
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
