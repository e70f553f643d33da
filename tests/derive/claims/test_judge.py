import pytest

import derive


def check(claim, **request):
    return derive.check("exponential", claim=claim, **request)


@pytest.mark.parametrize(
    ("claim", "request_"),
    [
        ("mean = scale/(1 + xi)", {}),
        ("variance = scale^2*(2/(1 + 2*xi) - 1/(1 + xi)^2)", {}),
        ("moment(n) = scale^n*gamma(1 + n)/(1 + n*xi)", {}),
        ("survival = expint(1 + 1/xi, t/scale)/xi", {}),
        ("pdf = λ*α*expint(λ, α*t)", {}),
        ("mrl = scale*expint(3, t/scale)/expint(2, t/scale)", {"fix": {"xi": 1}}),
        ("quantile(q) = -scale*log(1 - q)", {"by": "none"}),
    ],
)
def test_a_true_claim(claim, request_):
    assert check(claim, **request_).status in ("proved", "checked")


@pytest.mark.parametrize(
    ("claim", "factor"),
    [
        ("mean = scale", "xi + 1"),
        ("mean = 1.000000001*scale/(1 + xi)", "1000000001/1000000000"),
        ("pdf = expint(1/xi, t/scale)/xi", "scale"),
        ("survival = expint(1 + 1/xi, t/scale)/xi + 1e-9*t*exp(-t/scale)/scale", None),
        ("median = scale*log(2)/(1 + xi)", None),
    ],
)
def test_a_false_claim_has_a_counterexample_and_any_simple_factor(claim, factor):
    verdict = check(claim)
    assert (verdict.status, bool(verdict), verdict.factor) == ("false", False, factor)
    assert "xi=" in verdict.detail


def test_the_right_formula_can_be_claimed_in_turn():
    assert check(f"pdf = {check('pdf = 1').right}").status == "proved"


def test_a_greek_letter_is_the_sources_and_its_name_is_ours():
    lai = "cdf = 1 - 1/(1 + (exp((t/β)^α) - 1)^θ)"
    assert derive.check("inverse-odd-weibull", by="none", claim=lai).letters["θ"] == "-theta"


LOMAX = {"survival": "(1 + t/b)^-a", "by": "none"}


def test_a_factor_is_in_the_parameters_and_not_their_values():
    verdict = derive.check(claim="mrl = (b + t)/a", **LOMAX)
    assert (verdict.factor, verdict.right) == ("(a - 1)/a", "(b + t)/(a - 1)")


def test_a_moment_comes_with_its_condition():
    assert "for a > 1" in derive.check(claim="mean = b/(a - 1)", **LOMAX).detail


def test_the_right_median_has_no_t():
    assert derive.check(survival="exp(1 - (1 + t)^a)", by="none", claim="median = 1").right.count("t") == 0


def test_a_claim_about_the_parent_is_pointed_there():
    assert "--by none" in check("mean = scale").detail
