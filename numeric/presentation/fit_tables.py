"""The figures of a fit, as tables and labelled lines of text."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from numeric.ageing.shapes import hazard_shape
from numeric.inference.adequacy import Adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.estimates import Estimate
from numeric.inference.intervals import hessian_interval
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData
from numeric.model import Law
from numeric.presentation.formats import chance, confidence, figure, number, p_value, span, values
from numeric.presentation.section import Table

Line = tuple[str, str]  # a label and its text

STATUSES = {
    "interior": "an ordinary best fit",
    "boundary": "a parameter is at the end of its range, as xi = 0",
    "limit": "a parameter runs to 0 or infinity",
    "flat": "the data cannot tell the parameters apart",
}
_METHODS = {
    "profile": "every value that fits nearly as well as the best",
    "hessian": "an approximation from the curvature of the likelihood",
    "bootstrap": "percentiles of refits to resampled units",
}
_METHODS_IN_FULL = {"hessian": "Hessian", "profile": "profile likelihood"}
_LIVES = {
    "mean": "mean life",
    "mean_without_flaws": "mean life without flaws",
    "scale": "scale in use",
}
_BAKERS_LETTERS = {"alpha": "α", "lambda": "λ"}
_ROUGH_DIGITS = 2  # for a fit at a limit, or on level ground


def census(data: LifeData) -> str:
    """How many units of each kind there are, and the range of their times."""
    found = ~data.exact & ~data.running
    kinds = {
        "failed at a known time": data.exact,
        "failed within an interval": found & (data.lower > 0),
        "found failed": found & (data.lower == 0),
        "still running": data.running,
    }
    counts = ", ".join(f"{data.count[rows].sum():,.0f} {kind}" for kind, rows in kinds.items() if rows.any())
    late = f"; {data.count[data.entry > 0].sum():,.0f} entered late" if data.entry.any() else ""
    first = min(data.times.min(), data.lower[data.lower > 0].min(initial=np.inf))
    return f"{data.units:,} units: {counts}{late}; times from {number(first, 6)} to {number(data.times.max(), 6)}"


def estimates(summary: Summary) -> Table:
    """Each parameter, and then each measure of life."""
    fit = summary.fit
    rows = []
    for name, each in summary.parameters.items():
        method = "fixed" if name in fit.fixed else each.method or ""
        rows.append((name, number(each.value), number(fit.standard_errors[name], 3), span(each.interval), method))
    for name, each in shown_lives(summary).items():
        rows.append((life_label(name), number(each.value), "", span(each.interval), each.method or ""))
    for time, each in summary.reliability.items():
        label, value, ends = reliability_row(time, each)
        rows.append((label, value, "", ends, each.method or ""))
    interval = f"{confidence(summary.level)} interval"
    headings = f"{fit.model.name} ({fit.status})", "estimate", "standard error", interval, "from"
    return Table(headings, rows, words=["from"], minor=["from"])


def life_label(name: str) -> str:
    return _LIVES.get(name) or f"B{name.removeprefix('b')} life"


def reliability_row(time: float, estimate: Estimate) -> tuple[str, str, str]:
    """Its label, its value and its interval."""
    ends = " to ".join(chance(end, 4, like=estimate.value) for end in estimate.interval) if estimate.method else "-"
    return f"reliability at {number(time, 6)}", chance(estimate.value, 4), ends


def shown_lives(summary: Summary) -> dict[str, Estimate]:
    """Where no gain is claimed, neither is a life without flaws."""
    lives = dict(summary.life)
    if summary.support.gain == "none":
        lives.pop("mean_without_flaws", None)
    return lives


def rounded_estimates(summary: Summary) -> Table:
    """The same for the page, with no false precision. A flat fit's parameters are one choice among many."""
    fit = summary.fit
    if fit.status in ("limit", "flat"):
        parameters = {name: each if name in fit.fixed else _rough(each) for name, each in summary.parameters.items()}
        lives = {name: _rough(each) for name, each in summary.life.items()}
        summary = replace(summary, parameters=parameters, life=lives)
    table, rows = estimates(summary), []
    for name, value, error, interval, method in table.rows:
        if value == "-" or (fit.status == "flat" and name in fit.free):
            value = "not determined"
        rows.append((name, value, error or "-", interval, _METHODS_IN_FULL.get(method, method)))
    return replace(table, headings=("", *table.headings[1:]), rows=rows)


def _rough(estimate: Estimate) -> Estimate:
    low, high, value = (float(f"{x:.{_ROUGH_DIGITS}g}") for x in (*estimate.interval, estimate.value))
    return replace(estimate, value=value, interval=(low, high))


def beside_parent(summary: Summary) -> Table | None:
    """What the model and its parent, each at its own best fit, say of the same data."""
    fit, parent = summary.fit, summary.fit.parent_law
    if parent is None or fit.parent_loglik is None:
        return None
    digits = _ROUGH_DIGITS if fit.status in ("limit", "flat") else 3
    rows = [("log-likelihood", f"{fit.loglik:.2f}", f"{fit.parent_loglik:.2f}")]
    if fit.status != "flat" and not fit.covariates:
        for name, value in parent.parameters.items():
            if name not in fit.model.named("construction"):
                rows.append((name, figure(fit.estimates[name], digits), figure(value, digits)))

    measures: dict[str, Callable[[Law], str]] = {}
    if not summary.mean_is_unknown:
        measures["hazard"] = lambda law: hazard_shape(law).name
        measures["mean life"] = lambda law: figure(law.mean(), digits)
        measures["median life"] = lambda law: figure(law.ppf(0.5), digits)
    if not math.isnan(summary.life["b10"].value):
        measures["B10 life"] = lambda law: figure(law.ppf(0.1), digits)
    rows += [(name, _cell(measure, fit.law), _cell(measure, parent)) for name, measure in measures.items()]
    return Table(("", fit.model.name, fit.model.parent), rows)


def _cell(measure: Callable[[Law], str], law: Law) -> str:
    try:
        return measure(law)
    except ArithmeticError:
        return "-"


def details(summary: Summary) -> list[Line]:
    """What goes under the table of estimates."""
    fit = summary.fit
    methods = {each.method for each in (*summary.parameters.values(), *summary.life.values())}
    lines = [("Status", f"{fit.status}: {STATUSES[fit.status]}")]
    lines += [(f"{method.capitalize()} interval", text) for method, text in _METHODS.items() if method in methods]
    lines += _other_forms(summary)
    lines += _evidence(summary)
    for covariate in fit.covariates:
        lines.append(
            ("Stress", f"{covariate.relation}, read in {covariate.unit}" if covariate.unit else covariate.relation)
        )
    if summary.bootstrap:
        lines += _bootstrap(summary.bootstrap, summary.level)
    return lines


def _other_forms(summary: Summary) -> list[Line]:
    fit, lines = summary.fit, []
    if summary.baker and fit.status != "flat":
        letters = {_BAKERS_LETTERS.get(name, name): value for name, value in summary.baker.items()}
        lines.append(("Baker's form", f"{values(letters)} (the same fit in the letters of Baker's 2019 paper)"))
    if fit.gain and not math.isnan(fit.standard_errors["xi"]):
        lines.append(("Log-normal interval", f"xi {span(hessian_interval(fit, 'xi', summary.level))}"))
    if summary.moments:
        lines.append(("Method of moments", values(summary.moments)))
    if summary.proportions:
        lines.append(("Method of proportions", f"{values(summary.proportions)} (from the first two cycles alone)"))
    return lines


def _evidence(summary: Summary) -> list[Line]:
    fit, test = summary.fit, summary.test
    parent = "" if fit.parent_loglik is None else f" ({fit.model.parent}: {fit.parent_loglik:.5f})"
    lines = [("Log-likelihood", f"{fit.loglik:.5f}{parent}; AICc {fit.aicc:.2f}, BIC {fit.bic:.2f}")]
    if test:
        result = f"likelihood ratio {number(test.statistic, 3)} against {fit.model.parent} alone"
        evidence = "only the bootstrap gives its p-value" if test.p_value is None else p_value(test.p_value)
        lines.append(("Test of xi = 0", f"{result}; {evidence}"))
    gap = f"{number(summary.distance, 3)} from the observed survival curve"
    if summary.bootstrap:
        gap += f", {p_value(summary.bootstrap.goodness_p_value)} by the bootstrap"
    return [*lines, ("Adequacy", _adequacy(summary.adequacy)), ("Largest gap", gap)]


def _adequacy(adequacy: Adequacy) -> str:
    if not adequacy.degrees_of_freedom:
        return "these data leave nothing to test"
    outcome = "rejected" if adequacy.rejected else "not rejected"
    return f"{outcome}, {p_value(adequacy.p_value)} by a smooth test of the hazard"


def _bootstrap(resampled: Bootstrap, level: float) -> list[Line]:
    lines = [("Bootstrap", f"{len(resampled.parametric):,} resamples of each kind, seed {resampled.seed}")]
    names = resampled.fit.free
    if resampled.fit.gain is not None:
        names = ("xi",)
        bias = f"{number(resampled.bias(), 3)} ± {number(resampled.bias_error(), 2)}"
        lines.append(("  bias of xi", f"{bias}; corrected estimate {number(resampled.corrected())}"))
    lines += [(f"  interval for {name}", span(resampled.interval(name, level))) for name in names]
    if resampled.p_value is not None:
        lines.append(("  test of xi = 0", p_value(resampled.p_value)))
    for kind, counts in resampled.statuses.items():
        lines.append((f"  {kind} refits", ", ".join(f"{count} {status}" for status, count in counts.items())))
    return lines
