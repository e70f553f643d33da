"""Typed parents beside SciPy's own laws: by a pmf, with an implied end, and with the rarer functions."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import special, stats

import derive
from codegen.functions import plain, standard
from derive.laws.request import descendant_of
from derive.laws.telescoping import step_of
from derive.notation.formula import parse, positive, t
from numeric.errors import InputError

STEPS = np.arange(0, 12)
TIMES = np.array([0.05, 0.7, 2.0, 6.0])
SHARE = {"p": "(0,1)"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("request_", "values", "law"),
    [
        ({"pmf": "p*(1 - p)^(t - 1)", "ranges": SHARE}, {"p": 0.3}, stats.geom(0.3)),
        ({"pmf": "exp(-m)*m^t/factorial(t)", "support": "0, inf"}, {"m": 2.5}, stats.poisson(2.5)),
        (
            {"pmf": "binomial(t + r - 1, t)*p^r*(1 - p)^t", "support": "0, inf", "ranges": SHARE},
            {"r": 2.5, "p": 0.4},
            stats.nbinom(2.5, 0.4),
        ),
        (
            {"pmf": "binomial(8, t)*p^t*(1 - p)^(8 - t)", "support": "0, 8", "ranges": SHARE},
            {"p": 0.3},
            stats.binom(8, 0.3),
        ),
        ({"pmf": "p*(1 - p)^(t - 3)", "support": "3, inf", "ranges": SHARE}, {"p": 0.3}, stats.geom(0.3, loc=2)),
        ({"pmf": "a*beta(t, a + 1)", "typical": {"a": "3,6"}}, {"a": 3.5}, stats.yulesimon(3.5)),
    ],
)
def test_a_pmf_is_summed_by_parts(request_, values, law, tmp_path):
    derivation = derive.derive(name="typed", **request_)
    module = derivation.module
    np.testing.assert_allclose(module.pmf(STEPS, xi=0, **values), law.pmf(STEPS), rtol=1e-10)
    assert module.mean(xi=0, **values) == pytest.approx(law.mean(), rel=1e-9)

    lives = np.arange(1, 20_000)
    beyond = [law.pmf(lives) @ np.maximum(0, 1 - (step / lives) ** 2) for step in STEPS]  # P(U^(1/2) X > step)
    np.testing.assert_allclose(module.sf(STEPS, xi=0.5, **values), beyond, rtol=1e-9, atol=1e-13)
    assert derivation.write(tmp_path, tex=True).with_suffix(".tex").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pmf", "first"), [(r"q^{x^\beta} - q^{(x+1)^\beta}", 0), (r"q^{(x-1)^\beta} - q^{x^\beta}", 1)]
)
def test_a_pmf_that_is_a_difference_keeps_its_digits_far_out(pmf, first):
    derivation = derive.derive(pmf=pmf, support=f"{first}, inf", ranges={"q": "(0,1)"}, by="none", name="typed")
    assert not derivation.survival.has(sp.Sum)
    passed = [0, 1, 7, 10**9]
    with mpmath.workdps(50):
        q, power = mpmath.mpf(0.9), mpmath.mpf(0.2)
        expected = [float(q ** (k**power) - q ** ((k + 1) ** power)) for k in passed]
    np.testing.assert_allclose(derivation.module.pmf(np.add(passed, first), q=0.9, β=0.2), expected, rtol=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("request_", "values"),
    [
        ({"parent": "discretized(exponentiated-exponential)"}, {"nu": 2.5, "scale": 1 / np.log(2)}),
        ({"pmf": "(1 - q^t)^a - (1 - q^(t - 1))^a", "ranges": {"q": "(0,1)"}}, {"a": 2.5, "q": 0.5}),
    ],
)
def test_a_discrete_law_whose_tail_is_one_less_its_cdf(request_, values):
    module = derive.derive(by="none", name="typed", **request_).module
    lives = np.array([1, 3, 200])
    np.testing.assert_allclose(module.sf(lives, **values), -np.expm1(2.5 * np.log1p(-(0.5**lives))), rtol=1e-11)


@pytest.mark.parametrize(
    "formula",
    [
        "t*exp(-a*t)",
        "a^log(1 + t^a)",
        "(1 + a*t)/(2 + t)^3",
        "exp(-1/t^a)",
        "tanh(a*t) + sinh(t^a)*cosh(a*t)",
        "sin(a/t) + 2*cos(t^a)",
    ],
)
def test_the_step_of_a_formula_is_its_difference(formula):
    e, sample = parse(formula), {positive("a"): 0.7}
    step = standard(plain(step_of(e, sample))).subs(sample)
    assert float(step.subs(t, 3)) == pytest.approx(float(e.subs(sample).subs(t, 4) - e.subs(sample).subs(t, 3)))


@pytest.mark.parametrize(
    ("pmf", "first"),
    [("a*beta(t, a + 1)", 1), ("a^2*(a + 2 + t)/(a + 1)^(t + 3)", 0), ("4^(1 - a*t)/4^(1 - a) - (1/4)^(a*t)", 1)],
)
def test_a_pmf_that_telescopes_has_a_closed_survival_function(pmf, first):
    parent, sample = descendant_of(pmf=pmf, support=f"{first}, inf", by="none").parent, {positive("a"): 0.7}
    failed = sum(standard(parse(pmf)).subs(sample).subs(t, life) for life in range(first, 6))
    assert not parent.survival.has(sp.Sum)
    assert float(standard(parent.survival).subs(sample).subs(t, 5)) == pytest.approx(float(1 - failed))


@pytest.mark.slow
def test_a_mean_of_zero_with_no_variance():
    pdf = "gamma((n+1)/2)/(sqrt(n*pi)*gamma(n/2))*(1+t^2/n)^(-(n+1)/2)"
    module = derive.derive(pdf=pdf, support="-inf, inf", by="none", name="student").module
    np.testing.assert_allclose(module.cdf(-TIMES, n=1.5), stats.t.cdf(-TIMES, 1.5), rtol=1e-10)
    assert (module.mean(n=1.5), module.var(n=1.5)) == (pytest.approx(0, abs=1e-12), np.inf)


def test_a_pmf_that_needs_a_life_of_zero_is_told_so():
    with pytest.raises(derive.InputError, match='--support "0, inf"'):
        derive.derive(pmf="exp(-m)*m^t/factorial(t)")


@pytest.mark.slow
@pytest.mark.parametrize("by", ["none", "power"])
def test_the_sign_of_a_parameter_implies_the_end_of_the_support(by, tmp_path):
    derivation = derive.derive(survival="(1 + k*t/scale)^(-1/k)", ranges={"k": "real"}, by=by, name="typed")
    module, parent = derivation.module, {"xi": 0} if by == "power" else {}
    for k in (-1.5, -0.4, -1e-9, 0, 1e-12, 0.3):
        law, values = stats.genpareto(k, scale=2), {"k": k, "scale": 2, **parent}
        np.testing.assert_allclose(module.sf(TIMES, **values), law.sf(TIMES), rtol=1e-10)
        assert module.isf(0, **values) == pytest.approx(law.support()[1])
        assert module.mean(**values) == pytest.approx(2 / (1 - k), rel=1e-9)
    assert derivation.write(tmp_path, tex=True).with_suffix(".tex").stat().st_size


@pytest.mark.slow
@pytest.mark.parametrize(
    ("request_", "values", "cdf"),
    [
        ({"pdf": "t*exp(-(t^2 + b^2)/2)*besseli(0, b*t)"}, {"b": 1.3}, stats.rice(1.3).cdf(TIMES)),
        ({"cumhazard": "a*lambertw(t)"}, {"a": 2.5}, -np.expm1(-2.5 * special.lambertw(TIMES).real)),
        (
            {"cumhazard": "a*(digamma(1 + t) + euler())"},
            {"a": 2.5},
            -np.expm1(-2.5 * (special.digamma(1 + TIMES) + np.euler_gamma)),
        ),
    ],
)
def test_the_rarer_functions_in_a_parent(request_, values, cdf):
    module = derive.derive(name="typed", **request_).module
    np.testing.assert_allclose(module.cdf(TIMES, xi=0, **values), cdf, rtol=1e-10)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"pmf": r"\rho B(k, \rho + 1)"}, "does not depend on t"),
        ({"pmf": "a/t"}, r"total probability is infinite.*\n.*discretized"),
        ({"pmf": "a*t"}, "total probability is infinite"),
        ({"survival": "(c/t)^a"}, "--support"),
    ],
)
def test_a_formula_with_no_finite_total_is_refused_with_the_cause(request_, cause):
    with pytest.raises(InputError, match=cause):
        derive.derive(name="typed", by="none", **request_)


@pytest.mark.slow
def test_a_discrete_tail_whose_cumulative_hazard_overflows():
    module = derive.derive(pmf="4^(1 - exp(t - 1)) - 4^(1 - exp(t))").module
    masses = {k: 4 ** (1 - math.exp(k - 1)) - 4 ** (1 - math.exp(k)) for k in range(2, 8)}
    assert module.sf(1, xi=0.5) == pytest.approx(sum(mass * (1 - k**-2) for k, mass in masses.items()), rel=1e-12)
    assert module.sf([900, 1e9], xi=0.5).tolist() == [0, 0]


@pytest.mark.slow
def test_a_bump_in_a_discrete_hazard_is_not_stepped_over(tmp_path):
    file = tmp_path / "bumped.toml"
    file.write_text('[bumped]\ndiscrete-hazard = "1/10000 + exp(-((t - m)/2)^2)/2"')
    steps = np.arange(1, 10513)
    right = np.prod(1 - 1e-4 - np.exp(-(((steps - 8760) / 2) ** 2)) / 2)
    assert derive.derive(file, by="none").module.sf(10512, m=8760) == pytest.approx(right, rel=1e-9)


def test_a_distant_mode_of_a_pmf_is_added_up():
    module = derive.derive(pmf="0.9*2^(-t) + 0.1*phi((t - 3000)/3)/3", by="none").module
    later = 0.1 * stats.norm(3000, 3).pdf(np.arange(3001, 3100)).sum()
    assert module.sf([1500, 3000, 1e4]) == pytest.approx([0.1, later, 0], rel=1e-9, abs=1e-300)
    assert module.mean() == pytest.approx(0.9 * 2 + 0.1 * 3000, rel=1e-10)


@pytest.mark.slow
def test_a_distant_mode_that_is_made_of_gamma_functions():
    pmf = "0.45*2^(-t) + 0.1*exp(-m)*m^t/factorial(t)"
    module = derive.derive(pmf=pmf, support="0, inf", by="none").module
    assert module.sf(5e4, m=5e4) == pytest.approx(0.1 * stats.poisson.sf(5e4, 5e4), rel=1e-9)


def test_a_pdf_that_is_zero_over_zero_at_its_centre():
    slash = derive.derive(pdf="(1 - exp(-t^2/2))/(sqrt(2*pi)*t^2)", support="-inf, inf", by="none").module
    normal = stats.norm()
    assert slash.pdf([0, 1e-9]) == pytest.approx(normal.pdf(0) / 2, rel=1e-11)
    assert slash.cdf(1) == pytest.approx(normal.cdf(1) - normal.pdf(0) + normal.pdf(1), rel=1e-11)
