"""One run: parent, construction, proof, reference, code, and the check of that code."""

import os
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import sympy as sp

from codegen.functions import Expr, standard
from codegen.module import Shortcut, module_text
from codegen.printer import Call
from derive.laws import names
from derive.laws.descendant import Descendant
from derive.laws.plan import plans
from derive.laws.plan_in_logs import shortcut_of
from derive.laws.request import descendant_of
from derive.notation import printing
from derive.notation.formula import t
from derive.verification.cases import Case, cases_of
from derive.verification.code_checks import MOMENT_TOLERANCE, check_module
from derive.verification.formula_checks import Check, VerificationError, check_formulas, check_rewrites
from derive.verification.gradient_checks import Slopes, check_gradients
from derive.writeup import report
from numeric.files import write_atomically
from numeric.model import module_from_source
from numeric.reference.allowance import allowance

COMFORTABLE = 0.3  # of the tolerance: code that only just passes here might not pass elsewhere, so try the next route


@dataclass(frozen=True, repr=False)
class Derivation:
    """A verified descendant: its formulas as SymPy expressions in `symbols`, its checks, and its module."""

    checks: tuple[Check, ...]
    source: str
    _descendant: Descendant = field(compare=False)
    _tested: tuple[str, ...] = field(compare=False)

    @property
    def name(self) -> str:
        return self._descendant.name

    @property
    def symbols(self) -> dict[str, Expr]:
        """t and the parameters, by name."""
        return {symbol.name: symbol for symbol in (t, *self._descendant.samples(1)[0])}

    @property
    def module(self) -> ModuleType:
        """The generated module, ready to call."""
        return module_from_source(self.source)

    @property
    def pdf(self) -> Expr:
        """The density; for a discrete law, the probability of t."""
        return standard(self._descendant.pdf)

    @property
    def cdf(self) -> Expr:
        return standard(self._descendant.cdf)

    @property
    def survival(self) -> Expr:
        return standard(self._descendant.survival)

    @property
    def hazard(self) -> Expr:
        return standard(self._descendant.hazard)

    @property
    def mrl(self) -> Expr:
        """The mean residual life, where the mean exists."""
        return standard(self._descendant.mrl)

    @property
    def u(self) -> Expr:
        return standard(self._descendant.u)

    @property
    def v(self) -> Expr:
        return standard(self._descendant.v)

    def moment(self, order: Expr) -> Expr:
        """The raw moment of an order, which may be a symbol, where it exists."""
        return standard(self._descendant.moment(order if isinstance(order, sp.Basic) else sp.Rational(repr(order))))

    @property
    def mean(self) -> Expr:
        return self.moment(1)

    @property
    def variance(self) -> Expr:
        return standard(self._descendant.variance)

    @property
    def baker(self) -> dict[str, Expr]:
        """Baker's alpha and lambda in terms of the parameters, where they have a meaning."""
        return dict(self._descendant.baker)

    @property
    def formulas(self) -> dict[str, str]:
        """The main results, as a user would type them."""
        return {title: printing.text(e) for title, e in report.main_formulas(self._descendant).items()}

    @property
    def report(self) -> str:
        """The derivation and its verification, in Markdown with LaTeX."""
        return report.markdown(self._descendant, self.checks, self._tested)

    def write(self, folder: str | os.PathLike[str] = "generated") -> Path:
        """Write the module and its report, and give the module's path."""
        path = Path(folder) / f"{names.module_name(self.name)}.py"
        write_atomically({path.with_suffix(".md"): self.report, path: self.source})
        return path

    def _repr_markdown_(self) -> str:
        return self.report

    def __repr__(self) -> str:
        return f"<Derivation {self.name}: {len(self.checks)} checks passed>"


def derive(
    parent: str | os.PathLike[str] | None = None,
    *,
    by: str | None = None,
    name: str | None = None,
    u: Any = None,
    v: Any = None,
    ranges: Mapping[str, Any] | None = None,
    typical: Mapping[str, Any] | None = None,
    support: Any = None,
    **formula: Any,
) -> Derivation:
    """Derive a descendant, verify it, and generate its module.

    `parent` is a name in the catalog, a combination or a TOML file. Or type one: `survival=`, `cdf=`, `pdf=`, `hazard=`
    or `cumhazard=`, as text or a SymPy expression in t, with a `name` and perhaps `ranges`, `typical` and `support`.
    `by` is "power" (the default), "cdf-power", "survival-power" or "none"; or give `u` or `v`.

    Bad input raises `InputError`. A failed check raises `VerificationError`.
    """
    return verified(descendant_of(parent, by, name, u, v, ranges, typical, support, **formula))


@allowance()
def verified(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> Derivation:
    names.module_name(d.name)
    cases = cases_of(d, progress)
    checks = check_formulas(d, cases)
    _require_passed(d, checks)
    tolerance = 1e-10 if d.parent.discrete else 1e-12 if d.computing_forms else 1e-11

    def text(plan: Call, shortcut: Shortcut | None) -> str:
        return module_text(_record(d), _description(d, cases, tolerance), plan, _unit(d), d.baker, shortcut)

    attempts, shortcut = [], shortcut_of(d)
    for plan, rewrites in plans(d):
        source = text(plan, shortcut)
        lines, worst = check_module(module_from_source(source), d, cases, tolerance)
        attempts.append((worst, plan, source, lines, rewrites))
        if worst < COMFORTABLE:
            break
    _, plan, source, lines, rewrites = min(attempts, key=lambda attempt: attempt[0])
    checks += filter(None, [check_rewrites(rewrites, cases), *lines])
    _require_passed(d, checks)

    slopes = Slopes(d, cases[0])
    lines = check_gradients(module_from_source(source), slopes, cases, tolerance)
    if shortcut and _has_failure(lines):  # the module can do without its law in logarithms
        source = text(plan, None)
        lines = check_gradients(module_from_source(source), slopes, cases, tolerance)
    checks += lines
    _require_passed(d, checks)
    return Derivation(tuple(checks), source, d, tuple(map(_tested, cases)))


def _has_failure(checks: list[Check]) -> bool:
    return any(check.status == "failed" for check in checks)


def _require_passed(d: Descendant, checks: list[Check]) -> None:
    if _has_failure(checks):
        raise VerificationError(d.name, checks)


def _tested(case: Case) -> str:
    times = list(case.reference.points)
    return f"{case.where()}: {len(times)} times from {times[0]:.3g} to {times[-1]:.3g}"


def _unit(d: Descendant) -> tuple[str, int] | None:
    base, power = d.unit.as_base_exp()
    return None if d.unit == 1 else (base.name, int(power))


def _record(d: Descendant) -> dict[str, Any]:
    return {
        "format": 1,
        "name": d.name,
        "parent": d.parent.name,
        "construction": d.by,
        "parameters": {one.name: one.record() for one in d.parameters},
        "increasing": d.parent.increasing,
        "exchangeable": d.parent.exchangeable,
        "support": [printing.text(end) for end in d.support],
        "scale_family": _unit(d) == ("scale", 1),
        "discrete": d.parent.discrete,
        "defective": d.parent.total != 1,
    }


def _description(d: Descendant, cases: list[Case], tolerance: float) -> str:
    def wrapped(line: str, indent: str = "") -> str:
        return textwrap.fill(line, 116, initial_indent=indent, subsequent_indent=indent * 2, break_long_words=False)

    method = "sums" if d.parent.discrete else "quadrature"
    accuracy = (
        f"Checked against high-precision {method} of the parent, from tail to tail, at {len(cases)} sets of "
        f"parameters in their typical ranges: to {tolerance:.0e}, and {MOMENT_TOLERANCE:.0e} for moments and the mean "
        "residual life. An error is relative, divided by max(1, |ln value|). The gradient is checked to 1e-08, at "
        "one set."
    )
    return "\n".join(
        [
            f"The {d.name} distribution.\n",
            wrapped(d.summary),
            "",
            *(wrapped(f"{title} = {printing.text(e)}", "    ") for title, e in report.main_formulas(d).items()),
            "\nParameters are given by keyword, and broadcast against t and each other:\n",
            *(
                f"    {one.name} in {one.span}, typically {one.typical[0]:g} to {one.typical[1]:g}"
                for one in d.parameters
            ),
            "",
            wrapped(accuracy),
            "\nGenerated by byparts (MIT licence). It needs only NumPy and SciPy.",
        ]
    )
