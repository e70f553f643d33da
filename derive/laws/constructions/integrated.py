"""Constructions whose factor is a function of time, so that the other factor is an integral over time."""

from dataclasses import replace
from typing import Self

import sympy as sp

from codegen.functions import Expr
from derive.laws.descendant import Descendant, xi
from derive.laws.parent import Parent, derivative
from derive.notation.parameters import XI, Parameter, exact, samples


class IntegratedOverTime(Descendant):
    """v is the integral of f/u from t on; or, where mass moves right, u is the integral of f/v up to t."""

    @classmethod
    def with_factor(cls, name: str, parent: Parent, factor: Expr, own: tuple[Parameter, ...]) -> Self:
        stays_in_support = parent.low == 0 if cls.leftward else parent.high == sp.oo
        if stays_in_support:
            pdf, survival, cdf = parent.pdf, parent.survival, parent.cdf
        else:
            pdf, survival, cdf = map(parent.everywhere, ("pdf", "survival", "cdf"))
        sample = {**parent.sample, **exact(samples(own, 1)[0]), xi: sp.Float(XI.probes[0])}
        integrator = replace(parent.integrator, sample=sample)
        other = integrator.upper(pdf / factor) if cls.leftward else integrator.lower(pdf / factor)
        return cls.by_parts(name, parent, own, factor, derivative(factor), other, (survival, cdf))

    @property
    def support(self) -> tuple[Expr, Expr]:
        return (sp.S.Zero, self.parent.high) if self.leftward else (self.parent.low, sp.oo)
