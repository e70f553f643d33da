"""The special functions that formulas may hold.

SymPy's own incomplete gamma functions expand at whole orders into sums that cancel, so these stand in for them until
`standard` turns them back.
"""

from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp

from numeric.reference.functions import in_mpmath

Expr = Any  # SymPy has no usable type annotations
Function: Any = sp.Function
FARTHEST_NORMAL = 1e30  # beyond this argument, mpmath may never finish a normal tail


class Phi(Function):  # type: ignore[misc]
    """The standard normal cdf."""

    is_real = is_positive = True
    _imp_ = staticmethod(lambda w: mpmath.ncdf(w))

    @classmethod
    def eval(cls, w: Expr) -> Expr:
        return {sp.oo: sp.S.One, -sp.oo: sp.S.Zero, sp.S.Zero: sp.S.Half}.get(w)

    def fdiff(self, argindex: int = 1) -> Expr:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)

    def _eval_evalf(self, prec: int) -> Expr:
        if self.args[0].is_number and not abs(self.args[0].evalf(3)) < FARTHEST_NORMAL:
            return None
        return (sp.erfc(-self.args[0] / sp.sqrt(2), evaluate=False) / 2)._eval_evalf(prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return rf"\Phi{'^{' + exp + '}' if exp else ''}\left({printer._print(self.args[0])}\right)"


class Phiinv(Function):  # type: ignore[misc]
    """The standard normal quantile."""

    is_real = True
    _imp_ = staticmethod(in_mpmath("Phiinv"))

    @classmethod
    def eval(cls, p: Expr) -> Expr:
        if p.func == Phi:
            return p.args[0]
        if p.is_Add and sp.S.One in p.args and (1 - p).is_positive:  # the smaller tail keeps its digits
            return -cls(1 - p)
        return {sp.S.One: sp.oo, sp.S.Zero: -sp.oo, sp.S.Half: sp.S.Zero}.get(p)

    def fdiff(self, argindex: int = 1) -> Expr:
        return sp.sqrt(2 * sp.pi) * sp.exp(self**2 / 2)

    def _eval_mpmath(self) -> tuple[Callable[..., object], tuple[Expr, ...]]:
        return in_mpmath("Phiinv"), self.args

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"\Phi^{{-1}}\left({printer._print(self.args[0])}\right)"
        return rf"\left[{text}\right]^{{{exp}}}" if exp else text


def _unevaluated(base: Any) -> Any:
    members = {"eval": classmethod(lambda *_: None), "is_positive": True, "is_real": True, "__module__": __name__}
    return type(base)(base.__name__, (base,), members)


uppergamma, lowergamma = _unevaluated(sp.uppergamma), _unevaluated(sp.lowergamma)


class expint(Function):  # type: ignore[misc]
    """The generalized exponential integral E_order(z)."""

    is_real = is_positive = True

    def fdiff(self, argindex: int = 2) -> Expr:
        order, z = self.args
        return (order - 1) * self / z - sp.exp(-z) / z


class besselk(Function):  # type: ignore[misc]
    """The modified Bessel function K_order(z). Unlike SymPy's, its derivative lets that of z^order K be one term."""

    is_real = is_positive = True

    @classmethod
    def eval(cls, order: Expr, z: Expr) -> Expr:
        return cls(-order, z) if order.is_negative else None

    def fdiff(self, argindex: int = 2) -> Expr:
        order, z = self.args
        return -besselk(order - 1, z) - order * self / z if argindex == 2 else super().fdiff(argindex)

    def _eval_mpmath(self) -> tuple[Callable[..., object], tuple[Expr, ...]]:
        return in_mpmath("besselk"), self.args


class betainc(Function):  # type: ignore[misc]
    """The integral of w^(a-1) (1-w)^(b-1) from 0 to x, not regularized, so that b may be negative."""

    is_real = is_positive = True

    @classmethod
    def eval(cls, a: Expr, b: Expr, x: Expr) -> Expr:
        return sp.zoo if a.is_Integer and a <= 0 else None

    def fdiff(self, argindex: int = 3) -> Expr:
        a, b, x = self.args
        return x ** (a - 1) * (1 - x) ** (b - 1)

    def _sympystr(self, printer: Any) -> str:
        a, b, x = map(printer._print, self.args)
        return f"incbeta({a}, {b}, {x})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, b, x = map(printer._print, self.args)
        return rf"B{'^{' + exp + '}' if exp else ''}\left({x}; {a}, {b}\right)"


class prentice_cdf(Function):  # type: ignore[misc]
    """The cdf at w of ln(q^2 G)/q, where G is a gamma variate of order 1/q^2 (Prentice 1974). At q = 0 it is Phi."""

    is_real = is_positive = True

    @classmethod
    def eval(cls, q: Expr, w: Expr) -> Expr:
        return Phi(w) if q.is_zero or w.is_infinite else None

    def fdiff(self, argindex: int = 2) -> Expr:
        return prentice_pdf(*self.args) if argindex == 2 else super().fdiff(argindex)

    def _eval_mpmath(self) -> tuple[Callable[..., object], tuple[Expr, ...]]:
        return in_mpmath("prentice_cdf"), self.args

    _imp_ = staticmethod(in_mpmath("prentice_cdf"))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        q, w = map(printer._print, self.args)
        return rf"\Phi_{{{q}}}{'^{' + exp + '}' if exp else ''}\left({w}\right)"


class prentice_pdf(Function):  # type: ignore[misc]
    """Its derivative in w."""

    is_real = is_positive = True

    @classmethod
    def eval(cls, q: Expr, w: Expr) -> Expr:
        return Phi(w, evaluate=False).fdiff() if q.is_zero or w.is_infinite else None

    def fdiff(self, argindex: int = 2) -> Expr:
        q, w = self.args
        return self * (1 - sp.exp(q * w)) / q if argindex == 2 else super().fdiff(argindex)

    def _eval_mpmath(self) -> tuple[Callable[..., object], tuple[Expr, ...]]:
        return in_mpmath("prentice_pdf"), self.args

    _imp_ = staticmethod(in_mpmath("prentice_pdf"))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        q, w = map(printer._print, self.args)
        return rf"\varphi_{{{q}}}{'^{' + exp + '}' if exp else ''}\left({w}\right)"


class Exact(Function):  # type: ignore[misc]
    """A positive decimal exponent, kept whole: SymPy takes hours over 12^(123456789/100000000)."""

    is_real = is_positive = True

    def _eval_evalf(self, prec: int) -> Expr:
        return self.args[0]._eval_evalf(prec)

    def _sympystr(self, printer: Any) -> str:
        value = self.args[0]
        return repr(float(value)) if sp.Rational(repr(float(value))) == value else f"({value})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = printer._print(self.args[0])
        return rf"\left({text}\right)^{{{exp}}}" if exp else str(text)


class Signed(Function):  # type: ignore[misc]
    """A positive symbol, stripped of its sign: the time, where a law reaches below zero.

    SymPy then takes no step that needs the sign, such as sqrt(t^2) = t, while every law has the same variable to
    differentiate by and to replace. Once that symbol is replaced, this is just what replaced it.
    """

    is_real = True
    _diff_wrt = True  # as a law's time, it is differentiated by

    @classmethod
    def eval(cls, w: Expr) -> Expr:
        if w.is_Symbol and w.name == "t" and w.is_positive:
            return None
        wrapped = {time: cls(time) for time in w.free_symbols if time.name == "t" and time.is_positive}
        return w.xreplace({one: one for one in wrapped.values()} | wrapped)

    def fdiff(self, argindex: int = 1) -> Expr:
        return sp.S.One

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.args[0]))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = printer._print(self.args[0])
        return f"{name}^{{{exp}}}" if exp else str(name)


class switch(Function):  # type: ignore[misc]
    """switch(t, end, before, after). Unlike Piecewise, it never merges or reorders its conditions."""

    is_real = True

    @classmethod
    def eval(cls, t: Expr, end: Expr, before: Expr, after: Expr) -> Expr:
        if end == sp.oo or before == after or (end - t).is_nonnegative:
            return before
        return after if end == -sp.oo or (t - end).is_positive else None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return switch(*self.args[:2], *(branch.diff(symbol) for branch in self.args[2:]))

    def _sympystr(self, printer: Any) -> str:
        t, end, before, after = map(printer._print, self.args)
        return f"({before} if {t} <= {end} else {after})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        t, end, before, after = map(printer._print, self.args)
        text = rf"\left[\begin{{cases}}{before} & {t} \le {end} \\ {after} & \text{{otherwise}}\end{{cases}}\right]"
        return f"{text}^{{{exp}}}" if exp else text


def standard(expression: Expr) -> Expr:
    """The same expression in SymPy's own functions. The normal's and Prentice's remain: SymPy has none."""
    own = {
        uppergamma: sp.uppergamma,
        lowergamma: sp.lowergamma,
        expint: sp.expint,
        besselk: sp.besselk,
        Signed: lambda time: sp.Symbol(time.name, real=True),
        Exact: lambda value: sp.Float(value, 50),
        switch: lambda t, end, before, after: sp.Piecewise((before, t <= end), (after, True), evaluate=False),
        betainc: lambda a, b, x: sp.betainc(a, b, 0, x),
    }
    return expression.replace(lambda node: type(node) in own, lambda node: own[type(node)](*node.args))


def _head(name: str) -> Any:
    return type(Function)(name, (Function,), {"is_real": True, "__module__": __name__})


# What stable expressions are made of. Each has a kernel of the same name.
expm1, log1p, log_near_one, gamma_p, gamma_q, beta_i = map(
    _head, ("expm1", "log1p", "log_near_one", "gamma_p", "gamma_q", "beta_i")
)
# area(value, rate, side) is a value that cancels to 0 as x goes to 0 (side -1) or infinity, with its derivative in
# ln x. soundest(a, b) is a or its equal b: the first is sound near 0, and the second far out. sloped(value, rate) is a
# value with its derivative. angle(rise, run) is the arctangent of their ratio, in any quadrant.
area, soundest, sloped, angle = map(_head, ("area", "soundest", "sloped", "angle"))
composed = _head("composed")  # (f, x, w) is the formula f in x, at x = w; it has a value only where w is positive
# rising(x, step) is Gamma(x + step)/Gamma(x), and scaled_besseli(order, z) is e^-z I(z).
rising, scaled_besseli = map(_head, ("rising", "scaled_besseli"))
# scaled_besselk(order, z) is e^z K(z), and probit(p, 1 - p) is Phiinv(p).
scaled_besselk, probit = map(_head, ("scaled_besselk", "probit"))
# beta(a, b) is the beta function, and log_number(w) is w, held so that it cannot overflow. either(p, a, b) is a or its
# equal b, as the probability p is small or large.
beta, log_number, either = map(_head, ("beta", "log_number", "either"))

DEFINITIONS: dict[Expr, Callable[..., Expr]] = {
    expm1: lambda w: sp.exp(w) - 1,
    log1p: lambda w: sp.log(1 + w),
    log_near_one: lambda w, excess: sp.log(w),
    gamma_p: lambda a, z: lowergamma(a, z) / sp.gamma(a),
    gamma_q: lambda a, z: uppergamma(a, z) / sp.gamma(a),
    beta_i: lambda a, b, x, rest: betainc(a, b, x) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b)),
    area: lambda value, *_: value,
    composed: lambda f, x, w: f.xreplace({x: w}),
    soundest: lambda value, _: value,
    sloped: lambda value, _: value,
    angle: lambda rise, run: 2 * sp.atan(rise / (run + sp.sqrt(rise**2 + run**2))),
    rising: lambda x, step: sp.gamma(x + step) / sp.gamma(x),
    scaled_besseli: lambda order, z: sp.exp(-z) * sp.besseli(order, z),
    scaled_besselk: lambda order, z: sp.exp(z) * besselk(order, z),
    probit: lambda p, rest: Phiinv(p),
    beta: lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b),
    log_number: lambda w: w,
    either: lambda probability, by_lower, by_upper: by_upper,
}


def plain(e: Expr) -> Expr:
    """A stable expression in the functions that formulas are written in."""
    return e.replace(lambda node: node.func in DEFINITIONS, lambda node: DEFINITIONS[node.func](*node.args))
