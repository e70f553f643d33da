"""Each form in the table of integrals, beside SciPy's quadrature."""

import pytest
import sympy as sp
from scipy import integrate

from codegen.precise import Precise
from derive.laws.integrals import Integrator
from derive.notation.formula import parse, positive, t

VALUES = {positive("a"): 1.3, positive("b"): 2.4}


@pytest.mark.parametrize(
    "formula",
    [
        "t^a*exp(-b*t^2)",
        "(1 + t)^2*exp(-a*t)",
        "t^-3*exp(-b/t)",
        "exp(-a*log(t)^2)",
        "t^a/(2 + t^b)^3",
        "t*exp(t^2)",
        "a + b*t^2",
        "t/(a + t) + t^2*(1 + t)^b",
        "a*b^t",
        "t^a*(1 + t)^(-a - 3)",
        "sqrt(1 + t^2)",
        "exp(t)/(a + exp(t))",
        "a*log(1 + b*t)",
        "t*tanh(a*t^2)",
        "sinh(t) + cosh(b*t) + atan(a*t)",
    ],
)
def test_a_form_is_integrated_in_closed_form(formula):
    e = parse(formula)
    found = Integrator(sp.S.Zero, sp.oo, sp.S.One, {name: sp.Float(x) for name, x in VALUES.items()}).lower(e)
    assert not found.has(sp.Integral)
    right = integrate.quad(sp.lambdify(t, e.xreplace(VALUES)), 0, 1.7, epsabs=0, epsrel=1e-12)[0]
    assert float(Precise(found, t, VALUES)(1.7)) == pytest.approx(right, rel=1e-11)
