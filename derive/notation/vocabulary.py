"""The functions and constants that a formula may name."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr


@dataclass(frozen=True)
class Function:
    build: Callable[..., Expr]
    arguments: int = 1
    optional: int = 0  # how many more it may take
    orders: int = 0  # how many of its first arguments are orders, which cannot depend on t
    may_be_parameter: bool = False  # when no bracket follows its name
    grows_fast: bool = False  # SymPy works out gamma(n) and exp(n*log(2)) exactly, however long that takes
    is_exponential: bool = False
    is_rare: bool = False  # so a parameter of this name may also stand before a space and a bracket

    def takes(self, count: int) -> bool:
        return self.arguments <= count <= self.arguments + self.optional

    @property
    def signature(self) -> str:
        counts = " or ".join(map(str, range(self.arguments, self.arguments + self.optional + 1)))
        return "1 argument" if counts == "1" else f"{counts} arguments"


def _beta(a: Expr, b: Expr) -> Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


def _lambert(z: Expr, branch: Expr = sp.S.Zero) -> Expr:
    if branch not in (0, -1):
        raise ValueError("lambertw is real on two branches: write lambertw(z) or lambertw(z, -1).")
    return sp.LambertW(z, branch) if branch else sp.LambertW(z)


_RARE = {
    "sec": Function(lambda w: 1 / sp.cos(w)),
    "csc": Function(lambda w: 1 / sp.sin(w)),
    "cot": Function(lambda w: sp.cos(w) / sp.sin(w)),
    "sech": Function(lambda w: 1 / sp.cosh(w)),
    "csch": Function(lambda w: 1 / sp.sinh(w)),
    "coth": Function(lambda w: 1 / sp.tanh(w)),
    **dict.fromkeys(("asin", "arcsin"), Function(sp.asin)),
    **dict.fromkeys(("acos", "arccos"), Function(sp.acos)),
    **dict.fromkeys(("asinh", "arcsinh", "arsinh"), Function(sp.asinh)),
    **dict.fromkeys(("atanh", "arctanh", "artanh"), Function(sp.atanh)),
    "besselk": Function(fn.besselk, arguments=2, orders=1, grows_fast=True),
    "phi": Function(lambda z: sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)),
    "Phiinv": Function(fn.Phiinv),
}
FUNCTIONS = {
    **{name: replace(function, may_be_parameter=True, is_rare=True) for name, function in _RARE.items()},
    "exp": Function(sp.exp, grows_fast=True, is_exponential=True),
    "expm1": Function(lambda w: sp.exp(w) - 1, grows_fast=True, is_exponential=True),
    "log": Function(sp.log),
    "ln": Function(sp.log),
    "log1p": Function(lambda w: sp.log(1 + w)),
    "sqrt": Function(lambda w: w**sp.S.Half),
    "abs": Function(sp.Abs, may_be_parameter=True),
    "sinh": Function(sp.sinh),
    "cosh": Function(sp.cosh),
    "tanh": Function(sp.tanh),
    "sin": Function(sp.sin),
    "cos": Function(sp.cos),
    "tan": Function(lambda w: sp.sin(w) / sp.cos(w)),
    "atan": Function(sp.atan),
    "arctan": Function(sp.atan),
    "erf": Function(sp.erf),
    "erfc": Function(sp.erfc),
    "Phi": Function(fn.Phi),
    "prentice_cdf": Function(fn.prentice_cdf, arguments=2, orders=1, may_be_parameter=True),
    "prentice_pdf": Function(fn.prentice_pdf, arguments=2, orders=1, may_be_parameter=True),
    "gamma": Function(sp.gamma, may_be_parameter=True, grows_fast=True),
    "beta": Function(_beta, arguments=2, may_be_parameter=True, grows_fast=True),
    "factorial": Function(lambda n: sp.gamma(n + 1), may_be_parameter=True, grows_fast=True),
    "binomial": Function(sp.binomial, arguments=2, may_be_parameter=True, grows_fast=True),
    "digamma": Function(sp.digamma, may_be_parameter=True, grows_fast=True),
    "euler": Function(lambda: sp.EulerGamma, arguments=0, may_be_parameter=True),
    "besseli": Function(sp.besseli, arguments=2, orders=1, may_be_parameter=True, grows_fast=True),
    "lambertw": Function(_lambert, optional=1, may_be_parameter=True),
    "uppergamma": Function(fn.uppergamma, arguments=2, orders=1),
    "lowergamma": Function(fn.lowergamma, arguments=2, orders=1),
    "expint": Function(fn.expint, arguments=2, orders=1),
    "incbeta": Function(fn.betainc, arguments=3, orders=2),
    "betainc": Function(lambda a, b, x: fn.betainc(a, b, x) / _beta(a, b), arguments=3, orders=2, grows_fast=True),
}
CONSTANTS = {"e": sp.E, "pi": sp.pi, "π": sp.pi}


def function_name(written: str, arguments: int) -> str:
    """The name in `FUNCTIONS` of one that may be written as a Greek letter."""
    if written == "Γ":
        return "gamma" if arguments == 1 else "uppergamma"
    return "Phi" if written == "Φ" else written


def is_function(written: str) -> bool:
    return function_name(written, 1) in FUNCTIONS
