"""The notation of claims, evaluated in mpmath. Only the sources' own entries come here, and never a user's text.

It is arithmetic with `^` for powers, the `FUNCTIONS` and those `OF_A_LAW`, and four forms that bind a variable:
`integral(f, x, low, high)`, `sum(f, j, first, last)`, `product(f, j, first, last)` and `diff(f, x)`.
"""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from mpmath import mp

Number = Any  # an mpmath number
Point = Mapping[str, Number]

DIGITS = 50
_FAR = 10**25  # exp of anything larger would fill the memory


def _exp(x: Number) -> Number:
    return mp.exp(x) if not abs(x) > _FAR else mp.inf if x > 0 else mp.zero


FUNCTIONS: dict[str, Callable[..., Number]] = {
    **{name: getattr(mp, name) for name in ("log", "log1p", "sqrt", "floor", "binomial", "factorial", "beta")},
    "exp": _exp,
    "expm1": lambda x: mp.expm1(x) if not abs(x) > _FAR else _exp(x) - 1,
    "exprel": lambda x: mp.expm1(x) / x if x else mp.one,
    "Γ": lambda a, *start: mp.gammainc(a, *start) if start else mp.gamma(a),
    "Φ": mp.ncdf,
    "lowergamma": lambda a, end: mp.gammainc(a, 0, end),
    "betainc": lambda a, b, end: mp.betainc(a, b, 0, end, regularized=True),
    "rising": mp.rf,
    "round": lambda x, places: mp.nint(x * 10**places) / 10**places,
    "abs": abs,
    "min": min,
    "max": max,
}
CONSTANTS = {"pi": mp.pi, "inf": mp.inf, "euler": mp.euler}
OF_A_LAW = ("pdf", "cdf", "survival", "hazard", "cumhazard", "mrl", "quantile", "moment", "turn")
_BINDERS = ("integral", "sum", "product")
_OPERATORS: dict[type, Callable[..., Number]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}


# One of a law's functions: given its name, the letters' values and its arguments.
Route = Callable[[str, Point, Sequence[Number]], Number]


@cache
def parse(text: str) -> ast.expr:
    return ast.parse(text.strip().replace("^", "**"), mode="eval").body


@dataclass(frozen=True)
class Scope:
    """What names mean. A term `u` is a formula in t, and `u(x)` is its value at x.

    A law's functions take other values of the letters by keyword, as in `survival(t, β=1)`.
    """

    point: Point
    terms: Mapping[str, str] = field(default_factory=dict)
    route: Route | None = None

    def __call__(self, text: str) -> Number:
        """The value of a formula, or nan where it has no real one."""
        try:
            value = self._value(parse(text))
        except ZeroDivisionError:
            return mp.nan
        return mp.nan if isinstance(value, mp.mpc) else value

    def where(self, **changes: Number) -> "Scope":
        return replace(self, point={**self.point, **changes})

    def _value(self, node: ast.expr) -> Number:
        match node:
            case ast.Constant(number):
                return mp.mpf(number if isinstance(number, int) else repr(number))
            case ast.Name(name) if name in self.point:
                return self.point[name]
            case ast.Name(name):
                return self._value(parse(self.terms[name])) if name in self.terms else +CONSTANTS[name]
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](self._value(operand))
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](self._value(left), self._value(right))
            case ast.Call(ast.Name("diff"), [body, ast.Name(name)]):
                return derivative(self._function(body, name), self.point[name])
            case ast.Call(ast.Name(form), [body, ast.Name(name), start, end]) if form in _BINDERS:
                return self._over(form, self._function(body, name), self._value(start), self._value(end))
            case ast.Call(ast.Name(name), arguments, keywords):
                values = [self._value(argument) for argument in arguments]
                if name in self.terms:
                    return self.where(t=values[0])._value(parse(self.terms[name]))
                if name in OF_A_LAW and self.route:
                    changes = {str(keyword.arg): self._value(keyword.value) for keyword in keywords}
                    return self.route(name, {**self.point, **changes}, values)
                return FUNCTIONS[name](*values)
        raise ValueError(f"{ast.unparse(node)} is not in the notation of claims")

    def _function(self, body: ast.expr, name: str) -> Callable[[Number], Number]:
        return lambda x: self.where(**{name: x})._value(body)

    def _over(self, form: str, function: Callable[[Number], Number], start: Number, end: Number) -> Number:
        if form == "integral":
            return integral(function, start, end)
        if mp.isinf(end):
            return series(function, start)
        return (mp.fsum if form == "sum" else mp.fprod)(function(mp.mpf(j)) for j in range(int(start), int(end) + 1))


def derivative(function: Callable[[Number], Number], x: Number) -> Number:
    """By five points, with a step that balances the stencil's error against the function's own."""
    step = (abs(x) or 1) * mp.ldexp(1, -mp.prec // 5)
    near, far = (function(x + i * step) - function(x - i * step) for i in (1, 2))
    return (8 * near - far) / (12 * step)


def integral(function: Callable[[Number], Number], start: Number, end: Number) -> Number:
    """Over positive x, in ln x, where powers at either end become smooth. The integrands here die out well inside."""
    low, high = mp.log(start) if start else mp.mpf(-400), min(mp.log(end), mp.mpf(60))
    edges = [low, *(y for y in (-100, -20, -5, -1, 1, 3, 8) if low < y < high), high]
    digits = mp.dps

    def integrand(y: Number) -> Number:
        with mp.workdps(digits):
            return function(mp.exp(y)) * mp.exp(y)

    size = max(abs(integrand(mp.mpf(y))) for y in edges[1:-1] or [(low + high) / 2]) or 1
    with mp.workdps(_coarser()):  # mpmath's tolerance is absolute, so the integrand is scaled
        return size * mp.quad(lambda y: integrand(y) / size, edges)


def series(term: Callable[[Number], Number], first: Number) -> Number:
    """An infinite sum of a smooth term that falls off as x^-1.5 or faster, by Euler and Maclaurin.

    mpmath's own `nsum` is wrong in the first digit for terms such as 1 - 0.95^(x^-1.25).
    """
    count = 5 * mp.dps
    edge = first + count - mp.mpf(1) / 2
    rest = integral(term, edge, mp.inf) + mp.diff(term, edge) / 24 - 7 * mp.diff(term, edge, 3) / 5760
    return mp.fsum(term(first + j) for j in range(count)) + rest


def _coarser() -> int:
    """Digits for costly work. They still grow with the working precision, so that two precisions are two opinions."""
    return int(16 + mp.dps // 12)


def shown(value: Number, digits: int = 4) -> str:
    return "undefined" if mp.isnan(value) else f"{float(value):.{digits}g}"
