"""The rewrite rules. Each is an identity, and one test samples every one at high precision."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from codegen.functions import (
    Expr,
    Phi,
    Phiinv,
    angle,
    besselk,
    beta_i,
    betainc,
    expint,
    expm1,
    gamma_p,
    gamma_q,
    log1p,
    log_near_one,
    lowergamma,
    prentice_cdf,
    probit,
    scaled_besseli,
    scaled_besselk,
    uppergamma,
)

a, b, w, w0, d = sp.symbols("a b w w0 d", cls=sp.Dummy)


@dataclass(frozen=True)
class Rule:
    """`pattern` is one function of plain placeholders, and matches any call of that function."""

    name: str
    pattern: Expr
    replacement: Expr
    at: Expr = w0


# Said first, so that the rest have fewer functions to know.
SPELLINGS = (
    Rule("sinh by exponentials", sp.sinh(w), (sp.exp(w) - sp.exp(-w)) / 2),
    Rule("cosh, exact near 1", sp.cosh(w), 1 + (sp.exp(w / 2) - sp.exp(-w / 2)) ** 2 / 2),
    Rule("tanh by exponentials", sp.tanh(w), (1 - sp.exp(-2 * w)) / (1 + sp.exp(-2 * w))),
    Rule("tan as a ratio", sp.tan(w), sp.sin(w) / sp.cos(w)),
    Rule("arcsine by the arctangent", sp.asin(w), sp.atan(w / (sp.sqrt(1 - w) * sp.sqrt(1 + w)))),
    Rule("arccosine by the arctangent", sp.acos(w), 2 * sp.atan(sp.sqrt(1 - w) / sp.sqrt(1 + w))),
    Rule("atanh by logarithms", sp.atanh(w), (sp.log(1 + w) - sp.log(1 - w)) / 2),
    Rule("the normal quantile, from both tails", Phiinv(w), probit(w, 1 - w)),
    Rule("Bessel's second function, scaled", besselk(a, w), sp.exp(-w) * scaled_besselk(a, w)),
    Rule("erfc as a normal tail", sp.erfc(w), 2 * Phi(-sp.sqrt(2) * w)),
    Rule("Bessel's function, scaled", sp.besseli(a, w), sp.exp(w) * scaled_besseli(a, w)),
    Rule("lower gamma, regularized", lowergamma(a, w), sp.gamma(a) * gamma_p(a, w)),
    Rule("upper gamma, regularized", uppergamma(a, w), sp.gamma(a) * gamma_q(a, w)),
    Rule(
        "incomplete beta, regularized",
        betainc(a, b, w),
        sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b) * beta_i(a, b, w, 1 - w),
    ),
)
ANY_ORDER = Rule("upper gamma of an order that may be negative", uppergamma(a, w), w**a * expint(1 - a, w))

# f(w) - f(w0) without the subtraction, where w tends to w0 = `at`, and d is w - w0. The first that fits is used.
DIFFERENCES = (
    Rule("exponential", sp.exp(w), sp.exp(w0) * expm1(d)),
    Rule("logarithm", sp.log(w), log_near_one(w / w0, d / w0)),
    Rule("power", w**a, w0**a * expm1(a * log_near_one(w / w0, d / w0))),
    Rule("normal cdf near 1", Phi(w), -Phi(-w), at=sp.oo),
    Rule("normal cdf near 1/2", Phi(w), sp.erf(w / sp.sqrt(2)) / 2, at=sp.S.Zero),
    Rule("Prentice's cdf near 1", prentice_cdf(a, w), -prentice_cdf(-a, -w), at=sp.oo),
    Rule("erf near 1", sp.erf(w), -2 * Phi(-sp.sqrt(2) * w), at=sp.oo),
    Rule("erf near -1", sp.erf(w), 2 * Phi(sp.sqrt(2) * w), at=-sp.oo),
    Rule("lower gamma near 1", gamma_p(a, w), -gamma_q(a, w), at=sp.oo),
    Rule("upper gamma near 1", gamma_q(a, w), -gamma_p(a, w), at=sp.S.Zero),
    Rule("incomplete beta near 1", beta_i(a, b, w, 1 - w), -beta_i(b, a, -d, w), at=sp.S.One),
    Rule("arctangent near pi/2", sp.atan(w), -angle(1, w), at=sp.oo),
    Rule("arctangent near -pi/2", sp.atan(w), angle(1, -w), at=-sp.oo),
    Rule("arctangent", sp.atan(w), angle(d, 1 + w * w0)),
    Rule("asinh", sp.asinh(w), 2 * sp.asinh(d / sp.sqrt(2 * (1 + w * w0 + sp.sqrt((1 + w**2) * (1 + w0**2)))))),
    Rule("tanh near 1", sp.tanh(w), -2 / (1 + sp.exp(2 * w)), at=sp.oo),
    Rule("tanh near -1", sp.tanh(w), 2 / (1 + sp.exp(-2 * w)), at=-sp.oo),
    Rule("tanh", sp.tanh(w), -2 * expm1(-2 * d) / ((1 + sp.exp(-2 * w)) * (1 + sp.exp(2 * w0)))),
    Rule("sine", sp.sin(w), 2 * sp.cos(w0 + d / 2) * sp.sin(d / 2)),
    Rule("cosine", sp.cos(w), -2 * sp.sin(w0 + d / 2) * sp.sin(d / 2)),
)

# Tidying, once the subtractions are gone.
ONE_PLUS = Rule("logarithm of one plus", sp.log(1 + w), log1p(w))


class Tails(NamedTuple):
    """Two probabilities that add up to 1, and a function's value in terms of the lower one."""

    lower: Expr
    upper: Expr
    value: Callable[[Expr], Expr] = lambda lower: lower


# The functions that are a tail of some law, each from its arguments.
TAILS: dict[Expr, Callable[..., Tails]] = {
    Phi: lambda w: Tails(Phi(w), Phi(-w)),
    sp.erf: lambda w: Tails(Phi(sp.sqrt(2) * w), Phi(-sp.sqrt(2) * w), lambda lower: 2 * lower - 1),
    gamma_p: lambda a, w: Tails(gamma_p(a, w), gamma_q(a, w)),
    gamma_q: lambda a, w: Tails(gamma_p(a, w), gamma_q(a, w), lambda lower: 1 - lower),
    beta_i: lambda a, b, w, rest: Tails(beta_i(a, b, w, rest), beta_i(b, a, rest, w)),
}


def spelled(expression: Expr, kept: tuple[Expr, ...] = ()) -> Expr:
    """In fewer functions, but for those that are `kept`."""

    def spell(node: Expr) -> Expr:
        if node.func in kept:
            return node
        negative = node.func == uppergamma and not node.args[0].is_positive
        for rule in (ANY_ORDER,) if negative else SPELLINGS:
            if node.func == rule.pattern.func:
                return rule.replacement.xreplace(dict(zip(rule.pattern.args, node.args, strict=True)))
        return node

    return expression.replace(lambda node: node.is_Function, spell)


def in_kernels(expression: Expr) -> Expr:
    """In the functions of log-scale numbers. The derivative of tanh comes as 1 - tanh^2, which would cancel."""
    return spelled(expression.replace(lambda node: node.is_Add, with_secants), kept=(sp.tanh,))


def with_secants(total: Expr) -> Expr:
    """1/cosh^2 for 1 - tanh^2. Any other sum stays as it is."""
    squares = (power for power in total.atoms(sp.Pow) if power.base.func == sp.tanh and power.exp == 2)
    by_cosh = total.xreplace({square: 1 - sp.cosh(*square.base.args) ** -2 for square in squares})
    return total if by_cosh.is_Add else by_cosh
