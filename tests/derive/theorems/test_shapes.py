"""Proofs alone, with no search behind them. The theorems are those of the papers named."""

import itertools

import pytest
import sympy as sp

import derive
from derive.claims import theorems
from derive.claims.reading import read_claim
from derive.claims.subject import subject_of
from derive.laws.request import descendant_of
from derive.theorems.conditions import Row, proved, shape_table
from derive.verification import shape_checks

LINDLEY = {"pdf": "b^2/(1 + b)*(1 + t)*exp(-b*t)"}
HJORTH = {"hazard": "d*t + h/(1 + b*t)"}
LOMAX = {"survival": "(1 + t/s)^(-a)"}
BETA = {"pdf": "t^(a - 1)*(1 - t)^(b - 1)/beta(a, b)", "support": "0, 1"}
PARETO = {"survival": "(scale/t)^a", "support": "scale, inf", "by": "power"}
NORMAL = {"cdf": "Phi((t - mu)/s)", "support": "-inf, inf", "ranges": {"mu": "real"}}


def attempt(law, claim):
    request = {"parent": law} if isinstance(law, str) else law
    is_descendant = str(law).startswith("lambda-")
    subject = subject_of(descendant_of(**({} if is_descendant else {"by": "none"}) | request), {}, {})
    return theorems.attempt(read_claim(claim, subject), subject)


# Each is true with the first threshold, and false with the second.
@pytest.mark.parametrize(
    ("law", "claim", "right", "wrong"),
    [
        ("power-weibull", "hazard is bathtub if shape < 1, shape*theta > {}", 1, "1 - 1e-9"),  # Dimitrakopoulou
        ("exponentiated-weibull", "hazard is unimodal if shape < {}, shape*nu > 1", 1, 1.0001),  # Mudholkar
        ("generalized-gamma", "hazard is bathtub if shape > 1, shape*c < {}", 1, 1.0001),  # Glaser
        ("flexible-weibull", "hazard is increasing if c^2 >= {}", "27/64", "27/64 - 1e-9"),  # Bebbington
        ("flexible-weibull", "cumhazard(t)/t is increasing if c >= {}", 0.5, 0.4999),
        ("marshall-olkin-weibull", "hazard is increasing or modified-bathtub if shape > {}", 1, 0.9999),
        ("kies", "hazard is increasing if shape >= {}", 1, 0.9999),
        ("gamma", "mrl is decreasing if shape > {}", 1, 0.9999),
        ("lambda-weibull", "hazard is bathtub if shape > 1, xi > {}", 1, 0.9999),  # Baker
        ("lambda-gamma", "hazard is decreasing if shape <= {}", 1, 1.0001),
        ("lambda-lognormal", "pdf is decreasing if xi >= {}", 1, 0.9999),
        ("discrete-weibull", "hazard is increasing if shape > {}", 1, 0.9999),
        ("discrete-weibull", "cumhazard(t) - cumhazard(t - 1) is decreasing if shape < {}", 1, 1.0001),
        (HJORTH, "hazard is increasing if d >= {}*h*b", 1, 0.9999),
        (BETA, "hazard is increasing if a >= {}", 1, 0.9999),
        (BETA, "pdf is bathtub if a < 1, b < {}", 1, 1.0001),
        (PARETO, "pdf is unimodal if xi < {}", 1, 1.0001),
        (LINDLEY, "hazard < {}*b", 1, 0.9999),
        (LOMAX, "skewness > {} if a > 3", 2, 2.000001),
        (LOMAX, "variance < inf if a > {}", 2, 1.9999),
        (LOMAX, "mean = inf if a <= {}", 1, 1.0001),
        ("weibull", "hazard(2*t) >= hazard(t) if shape >= {}", 1, 0.9999),
        ("weibull", "survival(t) < exp(-t/scale) if shape > 1, t > {}*scale", 1, 0.9999),
    ],
)
def test_a_theorem_is_proved_and_its_near_miss_is_not(law, claim, right, wrong):
    assert attempt(law, claim.format(right)).steps
    assert not attempt(law, claim.format(wrong)).steps


@pytest.mark.parametrize(
    ("law", "claim"),
    [
        (NORMAL, "hazard is increasing"),
        ("inverse-gaussian", "hazard is unimodal"),
        ("lambda-generalized-gamma", "pdf is decreasing or unimodal"),
        ("lambda-weibull", "survival(t) < survival(t, xi=0)"),
        ("weibull", "hazard can be increasing, constant and decreasing"),
    ],
)
def test_a_theorem_with_no_condition(law, claim):
    assert attempt(law, claim).steps


@pytest.mark.parametrize(
    ("law", "claim"),
    [
        ("weibull", "hazard is increasing if shape >= 1"),  # a constant is not increasing
        ("weibull", "hazard is increasing if shape < 0"),  # nothing is proved of no parameters
        ("weibull", "hazard(t, shape=shape - 1) > 0"),  # it may leave the range
        (PARETO, "hazard is decreasing"),  # its parent's falls, but does not start at 0
        (BETA, "pdf(2*t) > 0"),  # the formula holds only within the support
        ({"hazard": "1 + abs(t - 1)"}, "hazard is increasing"),
        ({"hazard": "(t - 1)^2"}, "hazard > 0"),  # it touches 0
        ({"hazard": "t + 2*sin(t) + 2"}, "hazard ends increasing"),
        ("defective-weibull", "hazard is increasing if shape > 1"),
        ("lambda-weibull", "hazard is increasing if shape > 1, xi < 1"),
    ],
)
def test_what_is_not_so_has_no_proof(law, claim):
    assert not attempt(law, claim).steps


def test_the_table_of_the_power_weibull_is_dimitrakopoulous():
    d = descendant_of("power-weibull", by="none")
    rows, (shape, theta) = proved(shape_table(d)), (one.symbol for one in d.parameters if one.name != "scale")
    for b, a in itertools.product(map(sp.Rational, ("1/4", "1/2", "1", "2", "4")), repeat=2):
        start, end = sp.sign(b - 1), sp.sign(a * b - 1)
        names = {(-1, 1): "bathtub", (1, -1): "unimodal", (0, 0): "constant"}
        expected = names.get((start, end), "increasing" if start + end > 0 else "decreasing")
        assert [name for name, row in rows.items() if row.condition.subs({shape: b, theta: a})] == [expected]


def test_a_table_that_the_module_contradicts_is_withheld(monkeypatch):
    d, module = descendant_of("weibull", by="none"), derive.load("weibull")
    assert len(shape_checks.confirmed_shapes(d, module)) == 3
    monkeypatch.setattr(shape_checks, "shape_table", lambda d: (Row(("increasing",), ((),)),))
    assert not shape_checks.confirmed_shapes(d, module)
