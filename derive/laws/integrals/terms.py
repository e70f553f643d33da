"""What a rule is given, and what it gives back."""

from dataclasses import dataclass

import sympy as sp

from codegen.functions import Expr
from codegen.limits import merged
from derive.notation.formula import t


@dataclass(frozen=True)
class Term:
    """constant * t^(m - 1) * exp(exponent) * the product of base^power over `others`.

    A time that may be negative is among the `others`, so that no rule takes it to be positive.
    """

    constant: Expr
    m: Expr
    exponent: Expr
    others: tuple[tuple[Expr, Expr], ...]

    @classmethod
    def of(cls, e: Expr) -> "Term":
        product = merged(sp.expand_power_base(sp.factor_terms(e)))
        constant, varying = product.as_independent(t, as_Add=False)
        m, exponent, others = sp.S.One, sp.S.Zero, []
        for factor in sp.Mul.make_args(varying) if varying != 1 else ():
            base, power = factor.as_base_exp()
            if power.has(t):
                exponent += power * sp.log(base)
            elif base == t:
                m += power
            else:
                others.append((base, power))
        fixed, exponent = exponent.as_independent(t, as_Add=True)
        return cls(constant * sp.exp(fixed), sp.expand(m), exponent, tuple(others))

    @property
    def expression(self) -> Expr:
        powers = sp.Mul(*(base**power for base, power in self.others))
        return merged(self.constant * sp.exp(self.exponent) * t ** (self.m - 1) * powers)


@dataclass(frozen=True)
class Areas:
    """The integral of a term from t to the end of its `span`, from the start of it to t, and over the whole.

    It converges at the start where `near` is positive, and at the end where `far` is. An `antiderivative` holds
    whether it converges or not. `form` names a kernel that computes the power descendant of a pdf of this form,
    followed by its constants.
    """

    upper: Expr | None = None
    lower: Expr | None = None
    whole: Expr | None = None
    near: Expr = sp.S.One
    far: Expr = sp.S.One
    span: tuple[Expr, Expr] = (sp.S.Zero, sp.oo)
    antiderivative: Expr | None = None
    form: tuple[Expr, ...] | None = None

    @property
    def primitive(self) -> Expr | None:
        """From an end at which the integral converges."""
        if self.antiderivative is not None:
            return self.antiderivative
        if self.near.is_positive and not self.far.is_positive:
            return self.lower
        return None if self.far.is_nonpositive else -sp.S(self.upper)


def monomial(e: Expr) -> tuple[Expr, Expr] | None:
    """(b, s), if e is b * t^s and the sign of s is known."""
    b, rest = merged(sp.expand_power_base(e)).as_independent(t, as_Add=False)
    base, s = rest.as_base_exp()
    if base != t or s.has(t) or not (s.is_positive or s.is_negative):
        return None
    return b, s


def quadratic(e: Expr, variable: Expr) -> tuple[Expr, Expr, Expr] | None:
    """(a, b, c), if e is a * variable^2 + b * variable + c. The variable is any function of t."""
    y = sp.Dummy(real=True)
    in_y = e.xreplace({variable: y})
    if in_y.has(t) or not in_y.is_polynomial(y) or sp.degree(in_y, y) != 2:
        return None
    a, b, c = sp.Poly(in_y, y).all_coeffs()
    return a, b, c
