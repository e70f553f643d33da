"""All that a proof knows of each function. `tests/derive/theorems/test_facts.py` tests every line.

w is the value at x, and p and q are any orders or exponents. A fact is a pair: if the first holds, so does the second.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy as sp
from sympy import Eq, Ne, oo

from codegen import functions as fn
from codegen.functions import Expr

Fact = tuple[Expr, Expr]

w, x, p, q = sp.symbols("w x p q", cls=sp.Dummy)
other_w, other_x, other_p = sp.symbols("W X P", cls=sp.Dummy)  # of a second value of the same function
always = sp.true


@dataclass(frozen=True)
class Function:
    """`bounds` hold w between numbers, and `facts` tie it to x. `pairs` compare two of its values.

    It is analytic in x throughout its `domain`. `limits` are those at the ends of that, each under a condition.
    """

    arguments: tuple[Expr, ...] = (x,)
    domain: Expr = always
    bounds: tuple[Fact, ...] = ()
    facts: tuple[Fact, ...] = ()
    pairs: tuple[Fact, ...] = ()
    limits: Mapping[Expr, tuple[Expr, Expr]] = field(default_factory=dict)


_RISES = ((x < other_x, w < other_w), (x > other_x, w > other_w))
_TANGENT, _OTHER_TANGENT = 1 + p * (x - 1), x - p * (x - 1)  # at 1: of x^p, and of x^(1 - p)
_IS_CONVEX, _IS_CONCAVE = Ne(x, 1) & (p * (p - 1) > 0), Ne(x, 1) & (p * (p - 1) < 0)

FUNCTIONS = {
    sp.exp: Function(
        bounds=((always, w > 0), (x > 0, w > 1), (x < 0, w < 1)),
        facts=(
            (Eq(x, 0), Eq(w, 1)),
            (x > 0, (w > 1 + x + x**2 / 2) & (w * (2 - x) < 2 + x)),
            (x < 0, (w * (1 - x + x**2 / 2) < 1) & (w * (2 - x) > 2 + x)),
        ),
        pairs=_RISES,
    ),
    sp.log: Function(
        domain=x > 0,
        bounds=((x > 1, w > 0), (x < 1, w < 0)),
        facts=(
            (Eq(x, 1), Eq(w, 0)),
            (x > 1, (w < x - 1) & (w * (x + 1) > 2 * (x - 1))),
            (x < 1, (w * x > x - 1) & (w * (x + 1) < 2 * (x - 1))),
        ),
        pairs=_RISES,
    ),
    sp.Pow: Function(
        arguments=(x, p),
        domain=x > 0,
        bounds=((always, w > 0), (p * (x - 1) > 0, w > 1), (p * (x - 1) < 0, w < 1)),
        facts=(
            (Eq(p * (x - 1), 0), Eq(w, 1)),
            (Eq(p, 1), Eq(w, x)),
            (_IS_CONVEX, (w > _TANGENT) & (w * _OTHER_TANGENT < x)),
            (_IS_CONCAVE, (w < _TANGENT) & (w * _OTHER_TANGENT > x)),
        ),
        pairs=(
            (Eq(p, other_p) & (p * (x - other_x) > 0), w > other_w),
            (Eq(p, other_p) & (p * (x - other_x) < 0), w < other_w),
            (Eq(x, other_x) & ((p - other_p) * (x - 1) > 0), w > other_w),
            (Eq(x, other_x) & ((p - other_p) * (x - 1) < 0), w < other_w),
        ),
    ),
    sp.atan: Function(
        bounds=((x > 0, w > 0), (x < 0, w < 0)),
        facts=((x > 0, (w < x) & (w * (1 + x**2) > x)), (x < 0, (w > x) & (w * (1 + x**2) < x))),
        pairs=_RISES,
        limits={-oo: (always, -sp.pi / 2), oo: (always, sp.pi / 2)},
    ),
    sp.erf: Function(
        bounds=((always, (w > -1) & (w < 1)), (x > 0, w > 0), (x < 0, w < 0)),
        pairs=_RISES,
        limits={-oo: (always, -sp.S.One), oo: (always, sp.S.One)},
    ),
    sp.erfc: Function(
        bounds=((always, w > 0), (always, w < 2), (x > 0, w < 1)),
        limits={-oo: (always, sp.S(2)), oo: (always, sp.S.Zero)},
    ),
    fn.Phi: Function(
        bounds=((always, w > 0), (always, w < 1), (x > 0, 2 * w > 1), (x < 0, 2 * w < 1)),
        pairs=_RISES,
        limits={-oo: (always, sp.S.Zero), oo: (always, sp.S.One)},
    ),
    sp.gamma: Function(domain=x > 0, bounds=((always, w > 0),)),
    fn.uppergamma: Function(
        arguments=(p, x),
        domain=x > 0,
        bounds=((always, w > 0),),
        limits={sp.S.Zero: (p > 0, sp.gamma(p)), oo: (always, sp.S.Zero)},
    ),
    fn.lowergamma: Function(
        arguments=(p, x),
        domain=(p > 0) & (x > 0),
        bounds=((always, w > 0),),
        limits={sp.S.Zero: (always, sp.S.Zero), oo: (always, sp.gamma(p))},
    ),
    fn.expint: Function(arguments=(p, x), domain=x > 0, bounds=((always, w > 0),), limits={oo: (always, sp.S.Zero)}),
    fn.betainc: Function(
        arguments=(p, q, x),
        domain=(p > 0) & (x > 0) & (x < 1),
        bounds=((always, w > 0),),
        limits={sp.S.Zero: (always, sp.S.Zero), sp.S.One: (q > 0, sp.gamma(p) * sp.gamma(q) / sp.gamma(p + q))},
    ),
}
