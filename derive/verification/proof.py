"""Proofs: an identity is proved when SymPy reduces its residual to zero, by steps of bounded length."""

from collections.abc import Callable, Iterable

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.limits import End
from codegen.rules import spelled
from derive.laws.descendant import Descendant
from derive.laws.stepwise import earlier
from derive.notation.budget import within
from derive.notation.formula import t

CALLS = 400_000


def _upper(a: Expr, z: Expr) -> Expr:
    """Gamma(a, z), with the whole part of a taken out by Gamma(a + 1, z) = a Gamma(a, z) + z^a e^-z."""
    a = sp.expand(a)
    whole = sp.floor(a.as_coeff_Add()[0])
    if a == 1:
        return sp.exp(-z)
    if 0 < whole <= 8:
        return (a - 1) * _upper(a - 1, z) + z ** (a - 1) * sp.exp(-z)
    return (_upper(a + 1, z) - z**a * sp.exp(-z)) / a if -8 <= whole < 0 else fn.uppergamma(a, z)


def _normal(w: Expr) -> Expr:
    w = sp.expand(w)
    return 1 - fn.Phi(-w) if w.could_extract_minus_sign() else fn.Phi(w)


def _beta(a: Expr, b: Expr, x: Expr) -> Expr:
    a, b, x = sp.expand(a), sp.expand(b), sp.together(x)
    if sp.default_sort_key(a) <= sp.default_sort_key(b):
        return fn.betainc(a, b, x)
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b) - fn.betainc(b, a, sp.together(1 - x))


# One function stands for each family, so that equal values look alike.
CANONICAL: dict[Expr, Callable[..., Expr]] = {
    fn.expint: lambda order, z: z ** (order - 1) * _upper(1 - order, z),
    fn.lowergamma: lambda a, z: sp.gamma(a) - _upper(a, z),
    fn.uppergamma: _upper,
    fn.Phi: _normal,
    sp.erf: lambda w: 2 * _normal(sp.sqrt(2) * w) - 1,
    sp.erfc: lambda w: 2 * _normal(-sp.sqrt(2) * w),
    fn.betainc: _beta,
    sp.gamma: lambda a: sp.expand_func(sp.gamma(sp.expand(a))),
    **{f: lambda w, f=f: spelled(f(w)) for f in (sp.sinh, sp.cosh, sp.tanh)},
}


def normalized(e: Expr) -> Expr:
    """An equal expression with its exponents multiplied out. A base under a symbolic power is taken as positive."""
    e = e.xreplace({integral: sp.Symbol(f"_{integral.as_dummy()}", positive=True) for integral in e.atoms(sp.Integral)})
    e = e.replace(lambda node: node.func in CANONICAL, lambda node: CANONICAL[node.func](*node.args))

    def split(node: Expr) -> Expr:
        base, power = node.as_base_exp()
        if power.is_Integer:
            return node
        bases = [one.as_base_exp() for one in sp.Mul.make_args(sp.factor_terms(sp.together(base)))]
        if any(not (b.is_positive or b.is_Add) for b, _ in bases):
            bases = [(base, sp.S.One)]
        return sp.Mul(*(b**term for b, p in bases for term in sp.Add.make_args(sp.expand(p * power))))

    return sp.expand_log(e).replace(lambda node: node.is_Pow or node.func == sp.exp, split)


def is_zero(residual: Expr) -> bool:
    def reduce() -> bool:
        e = normalized(residual)
        return bool(e == 0 or sp.expand(sp.together(e).as_numer_denom()[0]) == 0)

    return residual == 0 or bool(within(CALLS, reduce))


def tends_to(e: Expr, end: Expr, value: int) -> bool:
    """Whether e has this limit at an end of the support, for all values of the parameters."""
    if end in (0, sp.oo):
        limits: Iterable[Expr | None] = map(End(t, end).limit, dict.fromkeys((spelled(e), e)))
    else:
        limits = [] if end == -sp.oo else [e.subs(t, end)]
    return any(one is not None and not one.has(sp.nan, sp.zoo) and is_zero(one - value) for one in limits)


def identities(d: Descendant) -> dict[str, bool]:
    """Each identity that this descendant should satisfy, and whether it was proved."""
    parent, sign = d.parent, 1 if d.leftward else -1
    f, sf = d.of_parent("pdf"), d.of_parent("survival")
    starts, ends = tends_to(parent.survival, parent.low, 1), tends_to(parent.survival, parent.high, 0)
    proved = {"slope": is_zero(d.survival.diff(t) + d.pdf)}
    if not d.moves_mass:
        return proved | {"start": starts} | ({"end": ends} if parent.total == 1 else {})
    proved["parts"] = is_zero(f + d.u * d.v.diff(t) if d.leftward else f - d.v * d.u.diff(t))
    # u v is the mass that has crossed t. It is at most the parent's tail at one end, and by dominated convergence it
    # vanishes at the other if the given factor does.
    tied = proved["parts"] and is_zero(d.survival - sf + sign * d.u * d.v)
    if d.factor_is_of_tail:
        vanishes = starts and ends  # the other factor was integrated from where F or S is 1
    else:
        other, far, near = (d.v, parent.high, sp.S.Zero) if d.leftward else (d.u, parent.low, sp.oo)
        vanishes = tends_to(d.factor, near, 0) and (isinstance(other, sp.Integral) or tends_to(other, far, 0))
    proved |= {"start": tied and vanishes and starts, "end": tied and vanishes and ends}
    return proved | {key: all(map(is_zero, residuals)) for key, residuals in d.own_identities().items()}


def summation_identities(d: Descendant) -> dict[str, bool]:
    """The identities of a discrete law, and whether each was proved."""

    def split(node: Expr) -> Expr:
        """A sum or product with its term at t taken out."""
        ((j, low, high),) = node.limits
        limits = (j, t + 1, high) if low == t else (j, low, t - 1) if high == t else None
        join = sp.Add if isinstance(node, sp.Sum) else sp.Mul
        return join(node.function.xreplace({j: t}), node.func(node.function, limits)) if limits else node

    def vanishes(e: Expr) -> bool:
        for _ in range(2):
            e = e.xreplace({node: split(node) for node in e.atoms(sp.Sum, sp.Product)})
        sealed = {node: sp.Symbol(f"_{node.as_dummy()}", positive=True) for node in e.atoms(sp.Sum, sp.Product, sp.Min)}
        return is_zero(e.xreplace(sealed))

    proved = {"pmf(t) = survival(t - 1) - survival(t)": vanishes(earlier(d.survival) - d.survival - d.pdf)}
    if d.moves_mass:
        proved["p(t) = -u(t) (v(t + 1) - v(t))"] = vanishes(d.parent.pdf + d.u * (d.v.xreplace({t: t + 1}) - d.v))
    return proved
