"""Integrals by a small table of forms. `sympy.integrate` takes minutes on these, and can be wrong."""

from derive.laws.integrals.integrator import ClosedForm, Integrator, integral

__all__ = ["ClosedForm", "Integrator", "integral"]
