"""The forms of parent for which the kernels have direct draws, and a power descendant in closed form."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from codegen.functions import Expr
from codegen.in_logs import InLogs, NoLogFormError
from codegen.printer import Call, LogFormula, PlainNumber, X
from derive.laws.parent import Parent


class _Kernel(NamedTuple):
    name: str
    constants: tuple[str, ...]
    note: str


_KERNELS = {
    "gamma_form": _Kernel("GammaForm", ("c", "power", "log_rate"), "rate * t^power is gamma, of shape c."),
    "normal_form": _Kernel("NormalForm", ("centre", "spread"), "(ln t - centre) / spread is normal."),
}


def form_of(parent: Parent, unit: Expr) -> tuple[Expr, ...] | None:
    """The name of the pdf's form, and its constants in this unit of time."""
    if (parent.low, parent.high) != (0, sp.oo):
        return None
    areas = replace(parent.integrator, unit=unit).areas(parent.pdf)
    return areas[0].form if len(areas) == 1 else None


def form_call(parent: Parent, fixed: Mapping[Expr, Expr], log_cumhazard: LogFormula | None = None) -> Call | None:
    """The kernel for that form. `fixed` is the module's own unit of time; a part keeps its scale."""
    found = form_of(parent, parent.unit if parent.unit.free_symbols <= set(fixed) else sp.S.One)
    if found is None:
        return None
    kernel, logs = _KERNELS[found[0]], InLogs(X, {one.symbol: (one.low, one.high) for one in parent.parameters})
    given = dict(zip(kernel.constants, found[1:], strict=True))
    try:
        constants = {name: PlainNumber(logs.plain(e.xreplace(fixed))) for name, e in given.items()}
    except NoLogFormError:
        return None
    if log_cumhazard and given.get("c") == 1:
        return Call("PowerHazard", (log_cumhazard,), "form", {"power": constants["power"]}, "H is a power of t.")
    return Call(kernel.name, (), "form", constants, kernel.note)
