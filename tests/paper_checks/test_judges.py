"""Each judge must be able to say no, and must give no verdict when its two routes disagree."""

import math
from dataclasses import replace

import pytest
from mpmath import mp

from numeric.errors import NoAnswerError
from paper_checks.claims import Claim, Effort, Outcome, decide, figure, holds, misprint, refuted
from paper_checks.figures import judge_simulated
from paper_checks.second_opinion.notation import Scope
from paper_checks.sources.families import WEIBULL


def outcome(claim: Claim) -> Outcome:
    return decide(claim, Effort())


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("hazard = α*z/t", "hazard = α*z/t*(1 + 10^-6)"),
        ("mean = β*Γ(1 + 1/α)", "mean = β*Γ(1/α)"),
        ("cdf(t) = 1 - exp(-t/β) if α = 1", "cdf(t) = 1 - exp(-t/β) if α >= 1"),
        ("hazard(2*t) >= hazard(t) if α >= 1", "hazard(2*t) > hazard(t) if α >= 1"),
        ("diff(cdf(t), t) = g", "diff(cdf(t), t) = 1.000001*g"),
        ("hazard(t) -> 0 as t -> 0 if α > 1", "hazard(t) -> 0 as t -> 0 if α >= 1"),
        ("hazard(t) -> inf as t -> inf if α = 1.001", "hazard(t) -> inf as t -> inf if α = 0.999"),
        ("1 + hazard(t) -> 1 as t -> 0 if α = 1.01", "1 + hazard(t) -> 1.01 as t -> 0 if α = 1.01"),
        ("2 - hazard(t) -> 2 as t -> 0 if α = 1.01", "2 - hazard(t) -> inf as t -> 0 if α = 1.01"),
        ("hazard is increasing if α > 1", "hazard is increasing if α >= 1"),
        ("hazard is decreasing if α < 1", "hazard is decreasing if α != 1, α < 1.09"),
        ("pdf is never unimodal if α <= 1", "pdf is never unimodal"),
        ("pdf starts increasing if α > 1", "pdf ends increasing if α > 1"),
        ("hazard can be increasing and constant", "hazard can be increasing and bathtub"),
    ],
)
def test_a_true_statement_holds_and_its_false_neighbour_does_not(true: str, false: str) -> None:
    assert outcome(holds("1", WEIBULL, true)).verdict == "holds"
    assert outcome(holds("1", WEIBULL, false)).verdict == "refuted"


def test_a_counterexample_gives_the_point_and_both_sides() -> None:
    found = outcome(refuted("1", WEIBULL, "survival = exp(-t/β)", at="α = 2, β = 1, t = 2"))
    sides = f"the left side is {math.exp(-4):.4g} and the right side is {math.exp(-2):.4g}"
    assert found.evidence == f"at α = 2, β = 1, t = 2, {sides}"


@pytest.mark.parametrize(
    ("printed", "change", "verdict"),
    [
        ("survival = exp(z)", ("(z", "(-z"), "misprint"),
        ("survival = exp(z)", ("(z", "(-2*z"), "refuted"),
        ("survival = exp(-z)", ("-z", "z"), "holds"),
    ],
)
def test_a_misprint_must_fail_as_printed_and_hold_as_corrected(
    printed: str, change: tuple[str, str], verdict: str
) -> None:
    assert outcome(misprint("1", WEIBULL, printed, change)).verdict == verdict


def test_what_is_offered_in_a_claims_place_is_tested_too() -> None:
    with pytest.raises(NoAnswerError, match="fails too"):
        outcome(refuted("1", WEIBULL, "hazard is increasing", instead="hazard is decreasing"))


def test_a_search_that_finds_nothing_is_no_refutation_by_itself() -> None:
    with pytest.raises(ValueError, match="say what is true instead"):
        refuted("1", WEIBULL, "hazard can be bathtub")


@pytest.mark.parametrize(
    "statement",
    ["survival = 1/(1 + z)", "survival = exp(-z)", "survival(t) = 1/(1 + z)", "hazard is unimodal if α > 1"],
)
def test_there_is_no_verdict_when_the_two_routes_disagree(statement: str) -> None:
    with pytest.raises(NoAnswerError, match="high precision"):
        outcome(holds("1", replace(WEIBULL, survival="1/(1 + z)"), statement))


def test_an_empty_region_proves_nothing() -> None:
    with pytest.raises(NoAnswerError, match="no point"):
        outcome(holds("1", WEIBULL, "hazard is bathtub if α < 0"))


@pytest.mark.parametrize(
    "statement", ["hazard is increasing if α*β >= 1, β = 1", "survival = exp(-z) + max(0, α - 300)"]
)
def test_the_search_goes_to_a_boundary_and_far_past_the_typical_values(statement: str) -> None:
    assert outcome(holds("1", WEIBULL, statement)).verdict == "refuted"


@pytest.mark.parametrize(
    ("printed", "ours", "verdict"),
    [
        ("1.24", 1.2351, "holds"),
        ("1.24", 1.249, "holds"),
        ("1.24", 1.2349, "differs"),
        ("1.24", 1.251, "differs"),
        ("-.76", -0.769, "holds"),
        ("-.76", 0.76, "differs"),
        ("1.24", math.nan, "differs"),
    ],
)
def test_a_figure_must_be_ours_rounded_or_cut_off(printed: str, ours: float, verdict: str) -> None:
    assert outcome(figure("1", "x", printed, lambda: ours, "weibull")).verdict == verdict


def test_simulations_agree_only_within_monte_carlo_error() -> None:
    assert judge_simulated("(1.0, 2.0)", [1.04, 2.0], [0.01, 0.01]).true
    assert not judge_simulated("(1.0, 2.0)", [1.05, 2.0], [0.01, 0.01]).true
    assert not judge_simulated("1.0", [math.nan], [0.01]).true


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("sum(j^-1.5, j, 1, inf)", float(mp.zeta(1.5))),
        ("sum(-log(1 - j^-2), j, 2, inf)", math.log(2)),
        ("integral(x^-0.9*exp(-x), x, 0, inf)", math.gamma(0.1)),
        ("product(j, j, 1, 5)", 120),
    ],
)
def test_the_second_opinions_sums_and_integrals(formula: str, value: float) -> None:
    with mp.workdps(50):
        assert float(Scope({})(formula)) == pytest.approx(value, rel=1e-12)
