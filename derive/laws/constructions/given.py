"""`--u` and `--v`: the user gives the factor."""

from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

import sympy as sp

from codegen import functions as fn
from codegen.functions import Expr
from codegen.printer import Call, X
from derive.laws.constructions.integrated import IntegratedOverTime
from derive.laws.descendant import LawPlanning
from derive.laws.parent import Parent, derivative, free_of
from derive.laws.typed import Declarations
from derive.notation.formula import t
from derive.notation.parameters import PART_SCALES
from derive.notation.printing import text
from numeric.errors import InputError


class _Given(IntegratedOverTime):
    factor_is_typed = True
    kernel: ClassVar[str]

    @classmethod
    def of_formula(cls, name: str, parent: Parent, formula: object, declarations: Declarations) -> Self:
        declarations = declarations.beside(parent.parameters)
        factor = declarations.read(formula, cls.by)
        own = declarations.parameters_of(factor)
        if any(one.has(t) for one in factor.atoms(sp.Abs)):
            raise InputError(f"{cls.by} must be smooth, and an absolute value or the root of a square has a kink.")
        for one in own:
            if one.name in ("size", "rng"):
                raise InputError(f"{one.name} cannot name a parameter: generated code uses it. Choose another name.")
        if not factor.has(t):
            raise InputError(f"{cls.by} does not depend on t. Write time as t, not x, and a*t, not at.")
        return cls.with_factor(name, parent, factor, tuple(replace(one, role="construction") for one in own))

    @classmethod
    def of_law(cls, name: str, parent: Parent, law: Parent) -> Self:
        """u is the cdf of another law, or v is its survival function."""
        is_lifetime = not law.discrete and (law.low, law.high, law.total) == (0, sp.oo, 1)
        if not is_lifetime or law.survival.has(sp.Integral, fn.switch):
            raise InputError(f"{law.name} cannot serve as {cls.by}: it needs a cdf in closed form on (0, inf).")
        law = law.renamed({one.name: f"{one.name}_{cls.by}" for one in law.parameters})
        own = tuple(replace(one, typical=PART_SCALES) if one.role == "scale" else one for one in law.parameters)
        return cls.with_factor(name, parent, law.cdf if cls.leftward else law.survival, own)

    @property
    def summary(self) -> str:
        return self._summary_with(f"{self.by} = {text(self.factor)}")

    @cached_property
    def unit(self) -> Expr:
        unit = self.parent.unit
        if unit == 1:
            return unit
        stretched = self.factor.xreplace({t: t * unit})
        log_slope = sp.factor_terms(stretched.diff(t) / stretched)  # a constant multiple of the factor does not matter
        return unit if free_of(log_slope, *unit.free_symbols) else sp.S.One

    def law_call(self, planner: LawPlanning) -> Call:
        logs = []
        if planner.has_formulas:
            logs.append(planner.log_formula(f"log_{self.by}", self.factor))
            logs.append(planner.log_formula("log_slope", t * derivative(self.factor) / self.factor))
        parent = planner.parent()
        value = planner.formula(self.by, self.factor.xreplace({t: X}))
        slope = planner.formula("derivative", derivative(self.factor).xreplace({t: X}))
        return Call(self.kernel, (parent, Call("factor", (value, slope)), *logs))


class GivenU(_Given):
    by = "u"
    leftward = True
    kernel = "moved_left"

    def _tail_order_from(self, parent_order: Expr) -> Expr | None:
        """Mass moves left, so a tail that is lighter than any power stays so."""
        return sp.oo if parent_order == sp.oo else None


class GivenV(_Given):
    by = "v"
    kernel = "moved_right"
