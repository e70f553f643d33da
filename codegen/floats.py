"""A formula as the kernels compute it. It shows where a form cancels."""

import functools
import importlib
import operator
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType
from typing import Any, cast

import numpy as np
import sympy as sp

from codegen import functions as fn
from codegen.constants import worked_out
from codegen.functions import Expr
from codegen.printer import function_text, in_adding_order, kernel_name
from numeric import kernels
from numeric.kernels.audit import AUDIT_GRID, tracked
from numeric.kernels.forms import LARGEST_LOG, area, composed, with_bound
from numeric.kernels.log_numbers import LogNumber, log_number
from numeric.kernels.logs import Given, Real

LOG_VANISHING = -1000.0
MOST_LOST = 1e5  # roundings, for each unit of a logarithm's size


class Trials:
    """Formulas in `x` on the audit's grid. Each result has a row for each sample of the parameters.

    They may be one tail of a law, which is not used where the `other_tail` is vanishingly small.
    """

    def __init__(self, x: Expr, samples: Sequence[Mapping[Expr, Expr]], other_tail: Expr) -> None:
        self.rows = [InFloats(x, sample) for sample in samples]
        self.on_grid = functools.cache(self._on_grid)
        self.is_used = self.on_grid(other_tail).log > LOG_VANISHING

    def _on_grid(self, e: Expr) -> LogNumber:
        with np.errstate(all="ignore"):
            found = [row.on_grid(e) for row in self.rows]
        rows = np.array([np.broadcast_arrays(one.log, one.sign, one.error, AUDIT_GRID) for one in found])
        return LogNumber(rows[:, 0], rows[:, 1], None, rows[:, 2])

    def counts(self, e: Expr) -> Real:
        return self.is_used & (np.abs(self.on_grid(e).log) < LARGEST_LOG)

    def unsound(self, e: Expr) -> Real:
        """Where the formula has lost digits that count."""
        value = self.on_grid(e)
        return self.counts(e) & ~(value.error / np.maximum(1, np.minimum(np.abs(value.log), LARGEST_LOG)) <= MOST_LOST)

    def has_value(self, e: Expr) -> Real:
        """A sound one that counts, or one that surely does not."""
        return self.is_used & ~(self.unsound(e) | np.isnan(self.on_grid(e).log))

    def fails_toward(self, e: Expr, side: int) -> bool:
        """Whether the last two points that count are unsound, toward 0 (-1) or infinity."""
        rows = zip(self.unsound(e), self.counts(e), strict=True)
        return any(unsound[counts][::-side][:2].sum() == 2 for unsound, counts in rows)

    def sign(self, e: Expr) -> int:
        """0 if it changes."""
        signs = self.on_grid(e).sign[~self.unsound(e)]
        return int(np.any(signs > 0)) - int(np.any(signs < 0))


class InFloats:
    """Formulas in `x`, at one set of parameters. One with a function that has no kernel is nan."""

    def __init__(self, x: Expr, sample: Mapping[Expr, Expr]) -> None:
        self.variable = x
        self.parameters = {symbol: Given(value) for symbol, value in sample.items()}
        self.formula = functools.cache(self._formula)
        self.known: dict[Expr, Real] = {x: tracked(AUDIT_GRID).plain()}

    def on_grid(self, e: Expr) -> LogNumber:
        return log_number(self._value(e, self.known))

    def _formula(self, e: Expr) -> Callable[[LogNumber], LogNumber]:
        if e.func == fn.area:
            value, rate, side = e.args
            return area(self.formula(value), self.formula(rate), int(side))
        return lambda x: log_number(self._value(e, {self.variable: with_bound(x)}))

    def _value(self, e: Expr, known: dict[Expr, Real]) -> Real:
        if e not in known:
            known[e] = self._computed(e, known)
        return known[e]

    def _computed(self, e: Expr, known: dict[Expr, Real]) -> Real:
        if e.is_Atom:
            return self.parameters.get(e, np.nan) if e.is_Symbol else _number(e)
        if (number := worked_out(e)) is not None:
            return _number(number)
        if e.func == fn.area:
            return self.formula(e)(known[self.variable])
        if e.func == fn.composed:
            return composed(self.formula(e.args[0]))(log_number(self._value(e.args[2], known)))
        arguments = [self._value(arg, known) for arg in (in_adding_order(e) if e.is_Add else e.args)]
        if e.is_Add or e.is_Mul:
            return functools.reduce(operator.add if e.is_Add else operator.mul, arguments)
        if e.is_Pow:
            base, power = arguments
            return (base if isinstance(base, LogNumber) else np.float64(base)) ** power
        if isinstance(e, fn.Exact):
            return arguments[0]
        kernel = _kernels().get(kernel_name(e))
        return kernel(*arguments) if kernel else np.nan


def _number(e: Expr) -> Real:
    if e.is_Integer and abs(e) < 2**53:
        return int(e)
    if not (e.is_extended_real and e.is_finite):
        return np.nan
    if 1e-300 < abs(e) < 1e300:
        return np.float64(float(e))
    size = float(sp.log(abs(e)))
    return LogNumber(size, float(sp.sign(e)), None, abs(size))


def compiled(parameters: Sequence[str], plan: object) -> Callable[..., Any]:
    """The function of these parameters that a module would have for a plan, without the module."""
    namespace = {f"_{name}": value for module in _kernel_files() for name, value in vars(module).items()} | {"np": np}
    exec(function_text("build", parameters, "object", "", plan), namespace)
    return cast(Callable[..., Any], namespace["build"])


@functools.cache
def _kernel_files() -> list[ModuleType]:
    return [importlib.import_module(f"{kernels.__name__}.{one.name}") for one in pkgutil.iter_modules(kernels.__path__)]


@functools.cache
def _kernels() -> dict[str, Any]:
    """Those that may act on log-scale numbers."""
    files = (vars(module) for module in _kernel_files())
    return {name: value for file in files if "LogNumber" in file for name, value in file.items()}
