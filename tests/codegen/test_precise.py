"""Formulas are evaluated as written, so they have to come out right however much they cancel."""

import pytest
import sympy as sp
from mpmath import mp

from codegen.precise import Precise, at_or_beside
from derive.notation.formula import parse, positive, t


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        ("(1 - exp(-t))/t", 1),
        ("(1 - (1 + t)*exp(-t))/t^2", 0.5),
        ("1 + t^2/(1 - exp(-t^2))", 2),
        ("1 + t^2*incbeta(3, -2, 1/(1 + t))", 1.5),
    ],
)
def test_a_limit_at_zero(formula, right):
    assert abs(Precise(parse(formula), t, {})(mp.mpf("1e-200")) - right) < 1e-40


def test_a_normal_tail_keeps_its_digits_far_out():
    with mp.workdps(60):
        assert abs(Precise(parse("Phi(-t/3)"), t, {})(2e7) / mp.ncdf(-mp.mpf(2e7) / 3) - 1) < 1e-40


def test_zero_over_zero_is_taken_beside_it():
    value = at_or_beside(parse("(t^a - 1)/(a - 1) - (t - 1)/(a - 1)"), t, {positive("a"): 1.0})(2)
    assert float(value) == pytest.approx(float(2 * mp.log(2)), rel=1e-15)


@pytest.mark.parametrize("time", [1e-30, 1e-75, 1e-90])
def test_a_tail_from_far_before_the_mass(time):
    """An inverse Gaussian pdf, which is about e^(-1/time) there."""
    x, start = sp.symbols("x start", positive=True)
    tail = Precise(sp.Integral(sp.exp(2 - 1 / x - x) / sp.sqrt(sp.pi * x**3), (x, start, sp.oo)), start, {})
    assert float(tail(time)) == pytest.approx(1, rel=1e-15)
