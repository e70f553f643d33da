"""The verifier has to reject what is wrong."""

import math
from dataclasses import replace

import pytest
import sympy as sp
from mpmath import mp

import derive
from codegen import functions as fn
from codegen import in_balls
from derive import derivation
from derive.laws.descendant import xi
from derive.laws.plan import plans
from derive.laws.request import descendant_of
from derive.notation.formula import positive, t
from derive.reference import law
from derive.verification import in_mpmath
from derive.verification.cases import case_at
from derive.verification.code_checks import check_module
from derive.verification.formula_checks import check_formulas, check_rewrites
from derive.verification.second_opinion import second_opinion
from numeric.model import module_from_source
from numeric.reference import allowance

shape, scale = positive("shape"), positive("scale")


@pytest.fixture(scope="module")
def weibull():
    d = descendant_of("weibull")
    return d, [case_at(d, {shape: 2.5, scale: 3.0, xi: 1.4})]


def failures(checks):
    return {check.name: check.detail for check in checks if check.status == "failed"}


def as_in_the_paper(power):
    """Section 5.1, whose printed power of alpha t is beta + 1 - lambda - 1."""
    lam = 1 / xi + 1 - shape
    x = t / scale
    return (shape + lam - 1) / scale * x ** (power(lam) - 1) * fn.uppergamma((1 - lam) / shape, x**shape)


def test_the_corrected_formula_passes_and_every_identity_is_proved(weibull):
    d, cases = weibull
    checks = check_formulas(replace(d, pdf=as_in_the_paper(lambda lam: shape + lam - 1)), cases)
    assert not failures(checks)
    proved = {check.name for check in checks if check.status == "proved"}
    assert proved >= {"f = -u v'", "survival' = -pdf", "survival starts at 1", "survival ends at 0", "moments (eq. 8)"}


@pytest.mark.parametrize(
    ("quantity", "spoil"),
    [
        ("pdf", lambda d: as_in_the_paper(lambda lam: shape + 1 - lam)),
        ("survival", lambda d: d.parent.survival + d.u * d.v),
        ("pdf", lambda d: d.pdf * (1 + sp.Rational(1, 10**15))),
        ("survival", lambda d: d.survival * (1 + sp.Rational(1, 10**15))),
    ],
)
def test_a_wrong_formula_fails_at_a_point(weibull, quantity, spoil):
    d, cases = weibull
    found = failures(check_formulas(replace(d, **{quantity: spoil(d)}), cases))
    assert "at t=" in found[quantity]
    assert "xi=1.4" in found[quantity]


def test_a_wrong_rewrite_fails(weibull):
    from codegen.printer import X

    assert check_rewrites([(1 - sp.exp(-X), -fn.expm1(-X))], weibull[1]).status == "proved"
    assert check_rewrites([(1 - sp.exp(-X), fn.expm1(X))], weibull[1]).status == "failed"


class Skewed:
    """A module with one function off by a share."""

    def __init__(self, module, function, share):
        self.module, self.function, self.share = module, function, share

    def __getattr__(self, name):
        factor = 1 + self.share * (name == self.function)
        return lambda *x, **values: getattr(self.module, name)(*x, **values) * factor


def test_the_reference_alone_catches_wrong_code(weibull, model):
    d, cases = weibull
    right = model("lambda-weibull")
    assert not failures(check_module(right, d, cases, 1e-12)[0])
    (detail,) = failures(check_module(Skewed(right, "hazard", 1e-10), d, cases, 1e-12)[0]).values()
    assert detail.startswith("hazard(")


@pytest.mark.parametrize(
    ("function", "quantity"), [("pdf", "pdf"), ("sf", "sf"), ("cdf", "total"), ("moment", "mean"), ("mrl", "mrl")]
)
def test_mpmath_alone_catches_wrong_code(weibull, model, function, quantity):
    check = second_opinion(Skewed(model("lambda-weibull"), function, 1e-8), *weibull)
    assert check.status == "failed"
    assert f"the {quantity} is" in check.detail


def test_a_fault_that_the_reference_shares_is_caught_by_mpmath(monkeypatch):
    """The module and Arb both take the rate to be a little smaller."""
    d, stretch = descendant_of(survival="exp(-2*t)", by="none"), 1 + 2.0**-20
    other = descendant_of(survival=f"exp(-2*t*{2**20}/{2**20 + 1})", by="none")
    constant = in_balls._constant
    monkeypatch.setattr(in_balls, "_constant", lambda e: constant(e / sp.Rational(stretch) if abs(e) == 2 else e))
    monkeypatch.setattr(law, "compiled", law.compiled.__wrapped__)
    monkeypatch.setattr(derivation, "plans", lambda d: plans(other))
    monkeypatch.setattr(derivation, "check_formulas", lambda d, cases: [])
    with pytest.raises(derive.VerificationError) as refusal:
        derivation.verified(d)
    assert list(failures(refusal.value.checks)) == ["code: against mpmath"]


def test_a_fault_that_mpmath_shares_is_caught_by_the_reference(monkeypatch):
    d, other = (descendant_of(survival=f"exp(-{rate}*t)", by="none") for rate in (2, 2.000002))
    module, cases = derivation.verified(other).module, [case_at(d, {})]
    monkeypatch.setattr(in_mpmath, "standard", lambda e: other.parent.pdf if e == d.parent.pdf else e)
    assert second_opinion(module, d, cases).status == "checked"
    assert failures(check_module(module, d, cases, 1e-11)[0])


def test_the_reference_takes_no_derived_formula(weibull):
    d, (case,) = weibull
    blank = replace(d, pdf=sp.nan, survival=sp.nan, cdf=sp.nan, v=sp.nan)
    assert case_at(blank, case.values).reference == case.reference


@pytest.mark.parametrize(("parent", "by"), [("weibull", "power"), ("gamma", "cdf-power"), ("geometric", "power")])
def test_the_reference_keeps_its_digits_where_the_parent_and_the_moved_mass_cancel(parent, by):
    """Each parent here is the unit exponential law, whose descendants have a tail in closed form."""
    d = descendant_of(parent, by=by)
    values = {one.symbol: 1.0 for one in d.parameters}
    with mp.workdps(400):
        tail = mp.exp(-100)
        right = {
            "weibull": mp.expint(2, 100),
            "gamma": tail + (1 - tail) * mp.log1p(-tail),
            "geometric": mp.fsum((mp.e - 1) * mp.exp(-x) * (1 - mp.mpf(100) / x) for x in range(101, 200)),
        }[parent]
        assert abs(case_at(d, values, (), times=[100.0]).reference.points[100]["sf"] / right - 1) < 1e-26


def test_a_failure_exits_1_and_leaves_the_earlier_module(monkeypatch, tmp_path, capsys):
    from derive.cli import main

    earlier = tmp_path / "exponential.py"
    earlier.write_text("earlier")
    monkeypatch.setattr(
        derivation, "module_from_source", lambda text: module_from_source(text.replace("0 - np.exp(w)", "np.exp(w)"))
    )
    assert main(["exponential", "--by", "none", "--out", str(tmp_path)]) == 1
    assert "logsf(" in capsys.readouterr().err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_work_is_bounded(monkeypatch):
    monkeypatch.setattr(allowance, "OPERATIONS", 1e4)
    with pytest.raises(allowance.TooCostlyError, match="--typical"):
        derive.derive("weibull")


@pytest.mark.slow
def test_a_route_that_fails_its_check_is_reported(monkeypatch):
    other = descendant_of(survival="exp(-1.000001*t/scale)", by="none")
    monkeypatch.setattr(derivation, "plans", lambda d: [next(plans(other)), *plans(d)])
    found = derive.derive(survival="exp(-t/scale)", by="none")
    (dropped,) = [check for check in found.checks if check.status == "dropped"]
    assert "from its closed form" in dropped.name
    assert "dropped" in found.report
    assert found.module.sf(1, scale=[1, 2, 3, 4])[0] == pytest.approx(float(sp.exp(-1)), rel=1e-13)


@pytest.mark.slow
def test_the_gradient_of_a_law_that_is_narrow_beside_its_parameter_is_checked():
    found = derive.derive(cdf="Phi(sinh(8760*(t - a)))", support="-inf, inf", ranges={"a": "real"}, by="none")
    assert {check.name: check.status for check in found.checks}["code: gradient"] == "checked"
    slope = found.module.gradient("logcdf", 250, a=250)["a"]
    assert slope == pytest.approx(-8760 * (2 / math.pi) ** 0.5, rel=1e-8)


@pytest.mark.slow
def test_the_checks_in_floats_do_not_step_over_a_bump():
    module = derive.derive(cumhazard="sqrt(t) + tanh(2000*t/3 - 5000) + tanh(5000)", by="cdf-power").module
    assert module.cdf(8, lam=2) == pytest.approx(1 - math.exp(-math.sqrt(8) - 2) ** 2, rel=1e-11)
