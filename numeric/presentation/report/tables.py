"""The report's tables, as rows of text."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from numeric.ageing.shapes import hazard_shape
from numeric.ageing.summary import mean_is_unknown
from numeric.inference.summary import Estimate, Summary
from numeric.model import Law
from numeric.presentation import fit_wording as wording
from numeric.presentation.ageing_wording import figure

_METHODS = {"hessian": "Hessian", "profile": "profile likelihood"}


def estimates(summary: Summary) -> list[tuple[str, ...]]:
    """Name, estimate, standard error, interval and method. A flat fit's parameters are one choice among many."""
    fit = summary.fit

    def rough(each: Estimate) -> Estimate:
        low, high, value = (float(f"{x:.2g}") for x in (*each.interval, each.value))
        return replace(each, value=value, interval=(low, high))

    if fit.status in ("limit", "flat"):
        rounded = {name: each if name in fit.fixed else rough(each) for name, each in summary.parameters.items()}
        summary = replace(summary, parameters=rounded, life={name: rough(each) for name, each in summary.life.items()})
    rows: list[tuple[str, ...]] = []
    for name, value, error, interval, method in wording.parameter_rows(summary):
        undetermined = value == "-" or (fit.status == "flat" and name in fit.problem.axes)
        cells = "not determined" if undetermined else value, error or "-", interval, _METHODS.get(method, method)
        rows.append((name, *cells))
    return rows


def beside_parent(summary: Summary) -> list[tuple[str, str, str]]:
    """What the model and its parent, each at its own best fit, say of the same data. Empty if there is no parent."""
    fit = summary.fit
    if not fit.parent_law or fit.parent_loglik is None:
        return []
    laws, digits = (fit.law, fit.parent_law), 2 if fit.status in ("limit", "flat") else 3

    def row(name: str, text: Callable[[Law], str]) -> tuple[str, str, str]:
        cells = ["-", "-"]
        for index, law in enumerate(laws):
            with suppress(ArithmeticError):
                cells[index] = text(law)
        return name, cells[0], cells[1]

    rows = [("log-likelihood", f"{fit.loglik:.2f}", f"{fit.parent_loglik:.2f}")]
    if fit.status != "flat" and not fit.covariates:
        rows += [
            (name, figure(fit.estimates[name], digits), figure(value, digits))
            for name, value in fit.parent_law.parameters.items()
            if name not in fit.model.named("construction")
        ]
    if not mean_is_unknown(summary):
        rows += [
            row("hazard", lambda law: hazard_shape(law).name),
            row("mean life", lambda law: figure(law.mean(), digits)),
            row("median life", lambda law: figure(law.ppf(0.5), digits)),
        ]
    if not math.isnan(summary.life["b10"].value):
        rows.append(row("B10 life", lambda law: figure(law.ppf(0.1), digits)))
    return rows
