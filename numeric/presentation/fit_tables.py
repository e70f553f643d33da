"""The figures of a fit, as tables and labelled lines of text."""

import numpy as np

from numeric.inference.adequacy import Adequacy
from numeric.inference.bootstrapping import Bootstrap
from numeric.inference.estimates import Estimate
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData
from numeric.presentation.formats import chance, confidence, number, p_value, score, share, span, values
from numeric.presentation.section import Line, Table

STATUSES = {
    "interior": "an ordinary best fit",
    "boundary": "a parameter is at the end of its range, as xi = 0",
    "limit": "a parameter runs to 0 or infinity",
    "flat": "the data cannot tell the parameters apart",
}
_METHODS = {
    "profile": "every value that fits nearly as well as the best",
    "hessian": "an approximation from the curvature of the likelihood",
    "models": "beyond the data, it spans all the models that fit about as well",
}
_NOT_SETTLED = "not settled"
_LIVES = {
    "mean": "mean life",
    "mean_without_flaws": "mean life without flaws",
    "scale": "scale in use",
}
_BAKERS_LETTERS = {"alpha": "α", "lambda": "λ"}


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
    """Each parameter, and then each measure of life. A flat fit's parameters are one choice among many."""
    fit = summary.fit
    rows = []
    for name, each in summary.parameters.items():
        value = _NOT_SETTLED if fit.status == "flat" and name in fit.free else number(each.value)
        method = "fixed" if name in fit.fixed else each.method or ""
        rows.append((name, value, number(fit.standard_errors[name], 3), span(each.interval), method))
    lives, reliabilities = _shown_figures(summary)
    for name, each in lives.items():
        ends = span(each.interval)
        rows.append((life_label(name), life_value(each), "", ends, "" if ends == "-" else each.method or ""))
    for time, each in reliabilities.items():
        label, value, ends = reliability_row(time, each)
        rows.append((label, value, "", ends, each.method or ""))
    interval = f"{confidence(summary.level)} interval"
    headings = f"{summary.name} ({fit.status})", "estimate", "standard error", interval, "from"
    return Table(headings, rows, words=["from"], minor=["from"])


def _shown_figures(summary: Summary) -> tuple[dict[str, Estimate], dict[float, Estimate]]:
    """Another model that leads has the answer, or the data if none fits. One with a held parameter keeps its own."""
    if summary.nothing_fits:
        return {}, {}
    if summary.best is None or summary.held:
        return summary.life, summary.reliability
    sound = summary.mean_without_flaws
    return {"mean_without_flaws": sound} if sound else {}, {}


def life_value(estimate: Estimate) -> str:
    return number(estimate.value) if estimate.settled else _NOT_SETTLED


def share_value(estimate: Estimate) -> str:
    return _share(estimate.value) if estimate.settled else _NOT_SETTLED


def share_span(estimate: Estimate) -> str:
    return " to ".join(map(_share, estimate.interval)) if estimate.method else "-"


def _share(part: float) -> str:
    return "100%" if part == 1 else share(part)


def life_label(name: str) -> str:
    return _LIVES.get(name) or f"B{name.removeprefix('b')} life"


def reliability_row(time: float, estimate: Estimate) -> tuple[str, str, str]:
    """Its label, its value and its interval."""
    like = estimate.value if estimate.settled else estimate.interval[0]
    ends = " to ".join(chance(end, 4, like=like) for end in estimate.interval) if estimate.method else "-"
    return f"reliability at {number(time, 6)}", chance(estimate.value, 4) if estimate.settled else _NOT_SETTLED, ends


def details(summary: Summary) -> list[Line]:
    """What goes under the table of estimates."""
    fit = summary.fit
    methods = {method for *_, method in estimates(summary).rows}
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
    if summary.moments:
        lines.append(("Method of moments", values(summary.moments)))
    if summary.proportions:
        lines.append(("Method of proportions", f"{values(summary.proportions)} (from the first two cycles alone)"))
    return lines


def _evidence(summary: Summary) -> list[Line]:
    fit, test = summary.fit, summary.test
    has_parent = fit.parent_loglik is not None and summary.name != fit.model.parent
    parent = f" ({fit.model.parent}: {fit.parent_loglik:.5f})" if has_parent else ""
    lines = [("Log-likelihood", f"{fit.loglik:.5f}{parent}; AICc {score(fit.aicc)}, BIC {fit.bic:.2f}")]
    if test:
        result = f"likelihood ratio {number(test.statistic, 3)} against {fit.model.parent} alone"
        evidence = "only the bootstrap gives its p-value" if test.p_value is None else _one_sided(test.p_value)
        lines.append(("Test of xi = 0", f"{result}; {evidence}"))
    gap = f"{number(summary.distance, 3)} from the observed survival curve"
    if summary.bootstrap:
        gap += f", {p_value(summary.bootstrap.goodness_p_value)} by the bootstrap"
    return [*lines, ("Adequacy", _adequacy(summary.adequacy)), ("Largest gap", gap)]


def _one_sided(p: float) -> str:
    return f"one-sided {p_value(p)}"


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
