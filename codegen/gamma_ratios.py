"""Pair the gamma functions of x in a product, as in a binomial coefficient, so that their logarithms do not cancel."""

import itertools

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr


def with_gamma_ratios(e: Expr, x: Expr) -> Expr:
    return e.replace(lambda node: node.is_Mul, lambda product: _paired(product, x))


def _paired(product: Expr, x: Expr) -> Expr:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    gammas = [(base, power) for base, power in powers if base.func == sp.gamma and base.has(x) and power.is_Integer]
    for (top, top_power), (bottom, bottom_power) in itertools.permutations(gammas, 2):
        step = sp.expand(top.args[0] - bottom.args[0])
        if top_power > 0 > bottom_power and not step.has(x):
            return _paired(product * bottom / top * fn.rising(bottom.args[0], step), x)
    return product
