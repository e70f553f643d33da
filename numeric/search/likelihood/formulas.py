"""The hook through which a module offers its formulas to a search. Nothing else reads a module's private names.

The formulas take arrays of parameters, and check nothing. So they are quick, and each maximum that is found by them is
confirmed by the public functions. A module that has no hook of this version is fitted by those functions alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np

from numeric.kernels.law import Law
from numeric.kernels.logs import LOG_HALF
from numeric.lifedata.data import Flags, Floats
from numeric.model import Model
from numeric.search.family import Columns

Function = Literal["logpdf", "logsf", "logcdf"]

# Whose formulas they are, and in which variable:
#   smooth parent      y = ln t; a law with no construction is its own parent
#   unrounded parent   the same, for the smooth law whose ceiling is the parent of a discrete descendant
#   parent with ends   the z of `axes.BetweenEnds`
#   law                t itself, for a law that is discrete, or has a kink or an end
Subject = Literal["smooth parent", "unrounded parent", "parent with ends", "law"]

VERSION = 1
_MOST_ROUNDING = 1e-6  # in a row's log density, for each unit of its size


@dataclass(frozen=True)
class Formulas:
    """`build` takes the `arguments`, which are all the parameters but the `unit`: a scale (power 1) or a rate (-1).

    `tracked` makes a number that bounds the rounding error of whatever is computed from it. Formulas in which
    nothing can cancel need none.
    """

    subject: Subject
    build: Callable[..., Law]
    arguments: tuple[str, ...]
    unit: tuple[str, int] | None
    tracked: Callable[[Any], Any] | None

    def law(self, columns: Columns) -> Law:
        """At unit scale."""
        law = self.build(*(columns[name] for name in self.arguments))
        return (law.parent or law) if self.subject == "unrounded parent" else law

    def scale(self, columns: Columns) -> Floats | float:
        return columns[self.unit[0]] ** self.unit[1] if self.unit else 1.0

    def parent_logs(self, function: Function, columns: Columns, z: Floats) -> Floats:
        """A function of the parent, in its variable. "logpdf" is the density of that variable."""
        law = self.law(columns)
        parent = law.parent or law
        if self.subject == "smooth parent":
            z = z - np.log(self.scale(columns))
        return np.asarray(parent.log_density(z) if function == "logpdf" else parent.log_tails(z)[function == "logsf"])

    def law_logs(self, function: Function, columns: Columns, times: Floats) -> Floats:
        law, scale = self.law(columns), self.scale(columns)
        position = np.log(times / scale) if law.of_log_time else times / scale
        if function == "logpdf":
            return np.asarray(law.log_density(position) - np.log(times if law.of_log_time else scale))
        log_cdf, log_sf = law.log_tails(position)
        own, other = (log_sf, log_cdf) if function == "logsf" else (log_cdf, log_sf)
        # The smaller tail is the one with all its digits.
        return np.asarray(np.where(other < LOG_HALF, np.log1p(-np.exp(other)), own))

    def is_only_rounding(self, columns: Columns, times: Floats) -> Flags:
        """For each set, whether huge terms cancel in the log density at most of these times, and leave it no digits."""
        if self.tracked is None:
            return np.zeros(len(times), dtype=bool)
        law = self.law({name: self.tracked(columns[name]) for name in self.arguments})
        if self.subject != "law":
            law = law.parent or law
        position = times / self.scale(columns)
        if self.subject == "parent with ends":
            position = np.ones_like(position)  # z = 0 is well within any support
        logs = law.log_density(self.tracked(np.log(position) if law.of_log_time else position))
        is_lost = np.isfinite(logs.error) & (logs.error > _MOST_ROUNDING * np.maximum(np.abs(logs.value), 1))
        return np.asarray(2 * is_lost.sum(axis=-1) > times.shape[-1])


@cache
def formulas_of(model: Model) -> Formulas | None:
    hook = getattr(model.module, "_FITTING_HOOK", None)
    if hook is None or hook["version"] != VERSION:
        return None
    unit = hook["unit"]
    arguments = tuple(name for name in model.parameters if not unit or name != unit[0])
    return Formulas(hook["subject"], hook["build"], arguments, unit, hook["tracked"])


def offered(model: Model, *subjects: Subject) -> Formulas | None:
    """The model's formulas, if they are of one of these subjects."""
    formulas = formulas_of(model)
    return formulas if formulas and formulas.subject in subjects else None
