"""Print a plan, which is a tree of kernel calls over SymPy expressions, as the body of a Python function."""

import itertools
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from codegen import functions as fn
from codegen.functions import Expr

X = sp.Symbol("_x", positive=True)  # no parameter's name starts with an underscore
ORDER = sp.Symbol("_order", real=True)


@dataclass(frozen=True)
class Formula:
    """A stable expression in X, which becomes a function of a wide number."""

    name: str
    expression: Expr


@dataclass(frozen=True)
class OfOrder:
    """The logarithm of a moment, as a function of ORDER. It is infinite unless each condition is positive."""

    logarithm: Expr
    conditions: tuple[Expr, ...]


@dataclass(frozen=True)
class Kernel:
    """A kernel itself, as an argument of another."""

    name: str


@dataclass(frozen=True)
class Call:
    """A call of a kernel. With a `name`, its result is kept in a variable of that name."""

    kernel: str
    arguments: tuple[Any, ...]
    name: str | None = None


class _Printer(StrPrinter):  # type: ignore[misc]
    """Python, in which every function is a kernel's."""

    printmethod = "_kernel_code"

    def _print_Function(self, e: Expr) -> str:
        if isinstance(e, fn.Exact):
            return f"({self._print(e.args[0])})"
        if isinstance(e, sp.loggamma):
            return f"_log_gamma({self._print(e.args[0])})"
        name = "normal_cdf" if isinstance(e, fn.Phi) else e.func.__name__
        return f"_{name}({self.stringify(e.args, ', ')})"

    def _print_Pow(self, e: Expr, rational: bool = False) -> str:
        return str(super()._print_Pow(e, rational=True))

    def _print_Integer(self, e: Expr) -> str:
        return str(e.p) if abs(e.p) < 2**53 else repr(float(e))

    def _print_Rational(self, e: Expr) -> str:
        return f"{e.p}/{e.q}" if max(abs(e.p), e.q) < 2**53 else repr(float(e))

    def _print_Pi(self, e: Expr) -> str:
        return "_PI"

    def _print_Exp1(self, e: Expr) -> str:
        return "_exp(1)"

    def _print_NaN(self, e: Expr) -> str:
        """A rule met a pole. The check of this code fails, and the next route is tried."""
        return "(0*_INFINITY)"

    _print_ComplexInfinity = _print_NaN

    def _print_Infinity(self, e: Expr) -> str:
        return "_INFINITY"

    def _print_NegativeInfinity(self, e: Expr) -> str:
        return "-_INFINITY"


def _code(e: Expr) -> str:
    return str(_Printer().doprint(e))


def _number(e: Expr) -> str:
    """Code for a plain float: functions give wide numbers."""
    return f"_real({_code(e)})" if e.atoms(sp.Function) or e.has(sp.E) else _code(e)


def _outer_areas(e: Expr) -> list[Expr]:
    return [e] if e.func == fn.area else [found for arg in e.args for found in _outer_areas(arg)]


def _area_call(e: Expr) -> Call:
    """Each integral is solved once for a set of parameters, outside the formula that uses it."""
    _, rate, side, *far = e.args
    return Call("area", (Formula("slope", rate), int(side), *(Formula("far_form", one) for one in far)), "integral")


def body(plan: Call | dict[str, Expr]) -> list[str]:
    """The lines of a function of the parameters that returns the plan's result."""
    lines: list[str] = []
    names: dict[Any, str] = {}

    def named(node: Any, stem: str) -> str:
        stem = f"_the_{stem}"
        taken = set(names.values())
        names[node] = next(
            n for n in itertools.chain([stem], (f"{stem}_{i}" for i in itertools.count(2))) if n not in taken
        )
        return names[node]

    def define(header: str, statements: list[str]) -> None:
        lines.extend([*([""] if not lines or lines[-1] else []), header, *(f"    {line}" for line in statements), ""])

    def show(node: Any) -> str:
        if isinstance(node, list | tuple):
            return f"[{', '.join(map(show, node))}]"
        if isinstance(node, dict):
            return f"{{{', '.join(f'{key!r}: {show(value)}' for key, value in node.items())}}}"
        if isinstance(node, Kernel):
            return f"_{node.name}"
        if node is None or isinstance(node, str | int):
            return repr(node)
        if node in names:
            return names[node]
        if isinstance(node, Formula):
            areas = {e: sp.Symbol(f"{show(_area_call(e))}({X})") for e in _outer_areas(node.expression)}
            shared, (result,) = sp.cse(
                [node.expression.xreplace(areas)], symbols=sp.numbered_symbols("_w"), order="canonical"
            )
            returned = _code(result) if node.expression.has(X) else f"_wide({_code(result)})"
            statements = [*(f"{symbol} = {_code(value)}" for symbol, value in shared), f"return {returned}"]
            define(f"def {named(node, node.name)}({X}: _Wide) -> _Real:", statements)
            return names[node]
        if isinstance(node, OfOrder):
            test = " and ".join(f"{_number(condition)} > 0" for condition in node.conditions)
            statement = f"return {_number(node.logarithm)}" + (f" if {test} else _INFINITY" if test else "")
            define(f"def {named(node, 'log_moment')}({ORDER}: float) -> _Real:", [statement])
            return names[node]
        if not isinstance(node, Call):
            return _number(node)
        text = f"_{node.kernel}({', '.join(map(show, node.arguments))})"
        if node.name and node is not plan:
            lines.append(f"{named(node, node.name)} = {text}")
        return names.get(node, text)

    result = show(plan)
    return [*lines, f"return {result}"]
