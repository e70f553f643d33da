"""One run: parent, construction, proof, reference, code, and the check of that code."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import sympy as sp

from codegen.functions import Expr, standard
from codegen.module import module_text
from derive.laws import names
from derive.laws.descendant import Descendant
from derive.laws.features import features_of
from derive.laws.moments import Condition
from derive.laws.plan import ROUTES, Plan, plans
from derive.laws.request import descendant_of
from derive.notation.formula import at_time
from derive.notation.parameters import Span
from derive.theorems.conditions import Row, proved
from derive.threads import one_at_a_time
from derive.verification.cases import Case, cases_of
from derive.verification.code_checks import check_module
from derive.verification.feature_checks import confirmed
from derive.verification.formula_checks import Check, VerificationError, check_formulas, check_rewrites, counted
from derive.verification.gradient_checks import Slopes, check_gradients
from derive.verification.probes import reach_of
from derive.verification.second_opinion import second_opinion
from derive.verification.shape_checks import confirmed_shapes
from derive.writeup import header, results
from derive.writeup.document import Document
from derive.writeup.markdown import markdown
from derive.writeup.report import report, where_tested
from derive.writeup.tex import tex_document
from numeric.errors import InputError
from numeric.files import write_atomically
from numeric.model import module_from_source
from numeric.reference.allowance import allowance

# What a module's functions must meet: with a closed kernel, with one that integrates, and with one that sums.
CLOSED_TOLERANCE, INTEGRATED_TOLERANCE, SUMMED_TOLERANCE = 1e-12, 1e-11, 1e-10
COMFORTABLE = 0.3  # of the tolerance: code that only just passes here might not pass elsewhere, so try the next route


@dataclass(frozen=True, repr=False)
class Derivation:
    """A verified descendant: its formulas as SymPy expressions in `symbols`, its checks, and its module.

    A moment or mean residual life that does not exist is `oo`. If that depends on the parameters, it is a `Piecewise`.
    """

    checks: tuple[Check, ...]
    source: str
    _descendant: Descendant = field(compare=False)
    _tested: tuple[str, ...] = field(compare=False)

    @property
    def name(self) -> str:
        return self._descendant.name

    @property
    @one_at_a_time
    def symbols(self) -> dict[str, Expr]:
        """t and the parameters, by name."""
        time = standard(self._descendant.time)
        return {"t": time} | {one.name: one.symbol for one in self._descendant.parameters}

    @property
    def module(self) -> ModuleType:
        """The generated module, ready to call."""
        return module_from_source(self.source)

    @one_at_a_time
    def _formula(self, name: str) -> Expr:
        return self._in_sympy(getattr(self._descendant, name))

    def _in_sympy(self, e: Expr, finite_where: Condition | None = None, infinity: Expr = sp.oo) -> Expr:
        """An expression in SymPy's own functions, and in `symbols`."""
        e = standard(at_time(e, self.symbols["t"]))
        if finite_where is None:
            return e
        return sp.Piecewise((e, finite_where), (infinity, True))

    @property
    def pdf(self) -> Expr:
        """The density; for a discrete law, the probability of t."""
        return self._formula("pdf")

    @property
    def cdf(self) -> Expr:
        return self._formula("cdf")

    @property
    def survival(self) -> Expr:
        return self._formula("survival")

    @property
    def hazard(self) -> Expr:
        return self._formula("hazard")

    @property
    def u(self) -> Expr:
        return self._formula("u")

    @property
    def v(self) -> Expr:
        return self._formula("v")

    @property
    @one_at_a_time
    def mrl(self) -> Expr:
        """The mean residual life."""
        return self._in_sympy(self._descendant.mrl, self._descendant.mrl_condition)

    @one_at_a_time
    def moment(self, order: Expr) -> Expr:
        """The raw moment of an order, which may be a symbol."""
        d, order = self._descendant, _exact(order)
        return self._in_sympy(d.moment(order), d.moment_condition(order), d.infinity(order))

    @property
    def mean(self) -> Expr:
        return self.moment(1)

    @property
    @one_at_a_time
    def variance(self) -> Expr:
        return self._in_sympy(self._descendant.variance, self._descendant.moment_condition(sp.S(2)))

    @one_at_a_time
    def quantile(self, level: Expr) -> Expr | None:
        """The time at which the cdf reaches a level, which may be a symbol. It is None if there is no closed form."""
        level = _exact(level)
        if (level * (1 - level)).is_negative:
            raise InputError(f"a quantile's level must be from 0 to 1, not {level}.")
        general = sp.Dummy(positive=True)
        found = self._descendant.quantile(general)
        return None if found is None else self._in_sympy(found).subs(general, level)

    @property
    def hazard_shapes(self) -> dict[str, Expr]:
        """Each shape of the hazard, with the condition under which it is proved. They need not cover every case."""
        return {name: row.condition for name, row in proved(self._shapes).items()}

    @cached_property
    @one_at_a_time
    def _shapes(self) -> Sequence[Row]:
        return confirmed_shapes(self._descendant, self.module)

    @property
    @one_at_a_time
    def baker(self) -> dict[str, Expr]:
        """Baker's alpha and lambda in terms of the parameters, where they have a meaning."""
        return dict(self._descendant.baker)

    @property
    @one_at_a_time
    def formulas(self) -> dict[str, str]:
        """The main results, as a user would type them."""
        return results.main_formulas(self._descendant)

    @property
    @one_at_a_time
    def report(self) -> str:
        """The derivation and its verification, in Markdown with LaTeX."""
        return markdown(self._document)

    @cached_property
    @one_at_a_time
    def _document(self) -> Document:
        d = self._descendant
        return report(d, confirmed(features_of(d), d, self.module), self._shapes, self.checks, self._tested)

    def write(self, folder: str | os.PathLike[str] = "generated", *, tex: bool = False) -> Path:
        """Write the module and its report, and give the module's path. With `tex`, write the report in LaTeX too."""
        path = Path(folder) / f"{names.module_name(self.name)}.py"
        in_latex = {path.with_suffix(".tex"): tex_document(self._document)} if tex else {}
        write_atomically({path.with_suffix(".md"): self.report, **in_latex, path: self.source})
        return path

    def _repr_markdown_(self) -> str:
        return self.report

    def __repr__(self) -> str:
        dropped = sum(check.status == "dropped" for check in self.checks)
        routes = f", {counted(dropped, 'route')} dropped" if dropped else ""
        return f"<Derivation {self.name}: {len(self.checks) - dropped} checks passed{routes}>"


def _exact(number: Expr) -> Expr:
    return number if isinstance(number, sp.Basic) else sp.Rational(str(number))


@one_at_a_time
def derive(
    parent: str | os.PathLike[str] | None = None,
    *,
    by: str | None = None,
    name: str | None = None,
    u: Expr = None,
    v: Expr = None,
    ranges: Mapping[str, object] | None = None,
    typical: Mapping[str, object] | None = None,
    support: str | Sequence[Expr] | None = None,
    generator: Expr = None,
    **formula: Expr,
) -> Derivation:
    """Derive a descendant, verify it, and generate its module.

    `parent` is a name in the catalog, a combination or a TOML file. Or type one: `survival=`, `cdf=`, `pdf=`,
    `hazard=`, `cumhazard=` or `pmf=`, as text or a SymPy expression in t, with a `name` and perhaps `ranges`, `typical`
    and `support`. A `generator`, which is a name, a file or a formula in the parent's cdf G, is applied to it first.
    `by` is "power" (the default), "cdf-power", "survival-power" or "none"; or give `u` or `v`.

    Bad input raises `InputError`. A failed check raises `VerificationError`.
    """
    return verified(descendant_of(parent, by, name, u, v, ranges, typical, support, generator, **formula))


@one_at_a_time
@allowance()
def verified(d: Descendant, progress: Callable[[int, int], None] = lambda done, total: None) -> Derivation:
    names.module_name(d.name)  # refuse a bad name before the work, not after it
    cases = cases_of(d, progress)
    checks = check_formulas(d, cases)
    _stop_at_failure(d, checks)
    slopes = cache(lambda: Slopes.of(d, cases[0]))
    best, code_checks = _checked_code(d, cases, slopes, plans(d))
    if best.plan.law.known.most_points and _has_failure(code_checks):  # a module can do without its plain logarithms
        checks.append(_dropped("gradients and many sets by formulas, so these are slower", code_checks))
        best, code_checks = _checked_code(d, cases, slopes, plans(d, with_formulas=False))
    checks += code_checks
    _stop_at_failure(d, checks)
    checks += filter(None, [second_opinion(best.module, d, cases)])
    _stop_at_failure(d, checks)

    source = best.source
    reach = reach_of(best.module, d)
    if reach.check:
        checks.append(reach.check)
    if reach.trusted:
        source = _source(d, cases, best.plan, reach.trusted)
    return Derivation(tuple(checks), source, d, tuple(map(where_tested, cases)))


def _has_failure(checks: Sequence[Check]) -> bool:
    return any(check.status == "failed" for check in checks)


def _dropped(route: str, checks: Sequence[Check]) -> Check:
    failure = next(check for check in checks if check.status == "failed")
    return Check(f"code: {route}", "dropped", failure.detail)


def _stop_at_failure(d: Descendant, checks: Sequence[Check]) -> None:
    if _has_failure(checks):
        raise VerificationError(d.name, checks)


class _Attempt(NamedTuple):
    """A module by one route. `worst` is its largest error, as a share of the tolerance."""

    plan: Plan
    source: str
    module: ModuleType
    checks: list[Check]
    worst: float


def _checked_code(
    d: Descendant, cases: Sequence[Case], slopes: Callable[[], Slopes], routes: Iterable[Plan]
) -> tuple[_Attempt, list[Check]]:
    best, *others = _attempts(d, cases, routes)
    checks = list(filter(None, [check_rewrites(best.plan.rewrites, cases)]))
    checks += [_dropped(f"values {ROUTES[one.plan.route]}", one.checks) for one in others if _has_failure(one.checks)]
    checks += best.checks
    if not _has_failure(checks):
        checks += check_gradients(best.module, slopes(), cases, _tolerance(d))
    return best, checks


def _attempts(d: Descendant, cases: Sequence[Case], routes: Iterable[Plan]) -> list[_Attempt]:
    """Those that it took to find a sound route, the best first."""
    attempts = []
    for plan in routes:
        source = _source(d, cases, plan)
        module = module_from_source(source)
        checks, worst = check_module(module, d, cases, _tolerance(d))
        attempts.append(_Attempt(plan, source, module, checks, worst))
        if worst < COMFORTABLE:
            break
    return sorted(attempts, key=lambda attempt: attempt.worst)


def _source(d: Descendant, cases: Sequence[Case], plan: Plan, trusted: dict[str, Span] | None = None) -> str:
    docstring = header.docstring(d, len(cases), _tolerance(d), is_limited=bool(trusted))
    return module_text(header.record(d, trusted), docstring, plan.law, header.unit_of(d), d.baker)


def _tolerance(d: Descendant) -> float:
    if d.parent.discrete:
        return SUMMED_TOLERANCE
    return CLOSED_TOLERANCE if d.computing_forms else INTEGRATED_TOLERANCE
