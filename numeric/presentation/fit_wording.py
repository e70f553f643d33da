"""A fit in plain words. Each function gives plain text, for the terminal and the report alike."""

import math
from collections.abc import Mapping

import numpy as np

from numeric.inference.fitting import Fit
from numeric.inference.intervals import Interval, hessian_interval
from numeric.inference.summary import Estimate, Summary
from numeric.lifedata.data import LifeData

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
_LIFE = {
    "mean": "mean life",
    "mean_without_flaws": "mean life without flaws",
    "b10": "B10 life",
    "scale": "scale in use",
}


def number(value: float, digits: int = 4) -> str:
    """A number for people: 5834 and 0.02512, a dash for nan."""
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "infinite" if value > 0 else "-infinite"
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e9 else f"{value:.{digits}g}"


def span(interval: Interval) -> str:
    return "-" if math.isnan(interval[0]) else f"{number(interval[0])} to {number(interval[1])}"


def percent(share: float) -> str:
    return f"{100 * share:,.0f}%" if share >= 0.0995 or share == 0 else f"{100 * share:.2g}%"


def p_value(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.2g}"


def values(named: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number(value)}" for name, value in named.items() if not math.isnan(value))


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


def findings(summary: Summary) -> list[str]:
    """The gain with its interval, and whether the data show flawed units at all."""
    fit, test = summary.fit, summary.test
    if fit.gain is None:
        mean, where = summary.life["mean"], " at the use level" if fit.use else ""
        if fit.status == "flat" or not math.isfinite(mean.value):
            return [f"Fitted {fit.model.name}: {values(fit.estimates)}."]
        return [f"Under {fit.model.name}, the mean life{where} is {number(mean.value)}{_bracket(summary, mean)}."]
    if not fit.supports_gain:
        running = 1 - fit.data.failures / fit.data.units
        why = (
            f"{percent(min(running, 0.994))} of the units are still running, and the failures so far do not tell "
            "how long sound units last. It takes a test long enough to show them wearing out."
            if running > 0.5
            else "Very different values of it fit equally well."
        )
        return ["The data cannot support an estimate of the gain.", why]
    low, high = summary.parameters["xi"].interval
    upper = percent(high) if math.isfinite(high) else "no upper limit"
    interval = "" if math.isnan(low) else f" ({_level(summary)} interval: {percent(low)} to {upper})"
    if fit.gain == 0:
        sentences = [f"The best estimate is that removing flawed units would gain nothing: 0% in mean life{interval}."]
    elif fit.gain_in_mean is None:
        sentences = [
            f"The fitted mean life is infinite, with or without flawed units. xi is {percent(fit.gain)}{interval}."
        ]
    else:
        cycles = f". Lives are whole numbers, so that differs from xi, {percent(fit.gain)}" * fit.model.discrete
        sentences = [
            f"Without the flawed units, mean life would be about {percent(fit.gain_in_mean)} longer{cycles}{interval}."
        ]
    if test:
        resampled = summary.bootstrap.p_value if summary.bootstrap else None
        p = test.p_value if resampled is None else resampled
        evidence = f"{p_value(p)} by the {'likelihood-ratio' if resampled is None else 'bootstrap'} test"
        if p >= 1 - summary.level:
            sentences.append(
                f"The data do not show that there are flawed units at all: "
                f"plain {fit.model.parent} fits about as well ({evidence})."
            )
        elif low == 0:
            sentences.append(
                f"The data give borderline evidence of flawed units ({evidence}; the interval still reaches 0)."
            )
        else:
            sentences.append(f"The data do show flawed units: plain {fit.model.parent} fits worse ({evidence}).")
        # If the likelihood has two humps, the interval can end far from 0 and jump there at a slightly higher level.
        if low > 0 and 2 * test.p_value > (1 - summary.level) / 2:
            digits = 10 ** (1 - math.floor(math.log10(2 * test.p_value)))
            reaches = 1 - math.floor(2 * test.p_value * digits) / digits
            sentences.append(
                f"Yet no gain at all is only just ruled out: a {100 * reaches:.10g}% interval would reach down to 0%."
            )
    return sentences


def caveats(summary: Summary) -> list[str]:
    """What a reader must know before trusting the findings, the most pressing first."""
    fit = summary.fit
    notes = [*status_note(fit), *fit.warnings]
    if fit.status != "flat":
        notes += [
            f"A different answer{', with no gain at all,' * bool(fit.gain and rival.estimates['xi'] == 0)} fits nearly "
            f"as well: {values(rival.estimates)}. This rival maximum is only "
            f"{number(fit.loglik - rival.loglik, 2)} lower in log-likelihood."
            for rival in fit.rivals[:2]
        ]
    if evidence := _misfit(summary):
        notes.append(f"The model fits these data poorly ({evidence}), so its estimates may mislead.")
    if fit.status != "flat" and any(math.isnan(each.value) for each in summary.life.values()):
        notes.append("The data do not settle the lives that are left blank, nor any advice that rests on them.")
    doubtful = summary.test and 0.001 < summary.test.p_value < 1 - summary.level and fit.data.failures < 60
    if fit.supports_gain and doubtful and not summary.bootstrap:  # at 36, a 5% test rejects 11% of sound samples
        notes.append(
            "With so few failures the likelihood-ratio test finds flaws too readily. Check it by the bootstrap."
        )
    if fit.supports_gain:
        notes.append(
            f"The gain assumes that sound units follow the {fit.model.parent} law, and that flaws alone cause the "
            "extra early failures. Read it as an upper bound on what better quality control could achieve."
        )
    if 2 * fit.data.failures < fit.data.units and 0 < summary.life["mean"].value < math.inf:
        notes.append("Most units are still running, so the mean life rests on the model beyond the data.")
    return notes + _stress_notes(fit)


def _misfit(summary: Summary) -> str | None:
    """The evidence against the model, if it is significant at 5%."""
    data = summary.fit.data
    if summary.bootstrap and (p := summary.bootstrap.goodness_p_value) < 0.05:
        return p_value(p)
    # Kolmogorov's 5% point is for complete data and a law named beforehand. A fitted law passes it more easily still.
    if data.exact.all() and not data.entry.any() and summary.distance > 1.36 / math.sqrt(data.units):
        return f"it misses the observed survival curve by up to {summary.distance:.2g}"
    return None


def status_note(fit: Fit) -> list[str]:
    """What it means that the fit is not an ordinary maximum. It is empty if the fit is one."""
    ends = {
        name: value
        for name, value in fit.estimates.items()
        if name not in fit.fixed and value != fit.peak.values.get(name)
    }
    if fit.status == "boundary":
        held = values({name: value for name, value in fit.peak.problem.fixed.items() if name not in fit.fixed})
        meaning = ", that is, with no flawed units" if fit.gain == 0 else ""
        return [
            f"The best fit lies on a boundary ({held}){meaning}. The other standard errors take that value as known."
        ]
    if fit.status == "flat":
        return [
            "The likelihood is flat: very different parameters fit equally well, "
            "so the values shown are one choice among many."
        ]
    if fit.status == "limit":
        runs = " and ".join(
            f"{name} runs to {number(value).replace('ite', 'ity')}"
            for name, value in ends.items()
            if not math.isnan(value)
        )
        ceiling = ""
        if fit.peak is fit.survey.limit:
            ceiling = (
                f" Every sound unit would then last exactly {number(fit.peak.values['scale'])}, which is seldom real."
            )
        return [f"The best fit is a limit, in which {runs}.{ceiling} Standard errors have no meaning there."]
    if any(math.isnan(fit.standard_errors[name]) for name in fit.problem.axes):
        return ["The likelihood is too rough or too level at its maximum to give standard errors. Use the bootstrap."]
    return []


def parameter_rows(summary: Summary) -> list[tuple[str, str, str, str, str]]:
    """Name, estimate, standard error, interval and its method, for each parameter and then each measure of life."""
    fit = summary.fit
    rows = [
        (
            name,
            number(each.value),
            number(fit.standard_errors[name], 3),
            span(each.interval),
            "fixed" if name in fit.fixed else each.method or "",
        )
        for name, each in summary.parameters.items()
    ]
    derived = {_LIFE[name]: each for name, each in summary.life.items()}
    rows += [(name, number(each.value), "", span(each.interval), each.method or "") for name, each in derived.items()]
    for time, each in summary.reliability.items():
        digits = 4 + min(int(-math.log10(max(1 - each.value, 1e-12))), 9) if each.value < 1 else 4  # 0.99996 is not 1
        value = "-" if math.isnan(each.value) else f"{each.value:.{digits}g}"
        ends = " to ".join(f"{end:.{digits}g}" for end in each.interval) if each.method else "-"
        rows.append((f"reliability at {number(time, 6)}", value, "", ends, each.method or ""))
    return rows


def details(summary: Summary) -> list[tuple[str, str]]:
    """Labelled lines that go under the table."""
    fit, resampled = summary.fit, summary.bootstrap
    methods = {each.method for part in (summary.parameters, summary.life) for each in part.values()}
    lines = [("Status", f"{fit.status}: {STATUSES[fit.status]}")]
    lines += [(f"{method.capitalize()} interval", text) for method, text in _METHODS.items() if method in methods]
    if summary.baker and fit.status != "flat":
        letters = {{"alpha": "α", "lambda": "λ"}.get(name, name): value for name, value in summary.baker.items()}
        lines.append(("Baker's form", f"{values(letters)} (the same fit in the letters of Baker's 2019 paper)"))
    if fit.gain and not math.isnan(fit.standard_errors["xi"]):
        lines.append(("Log-normal interval", f"xi {span(hessian_interval(fit, 'xi', summary.level))}"))
    if summary.moments:
        lines.append(("Method of moments", values(summary.moments)))
    parent = "" if fit.parent_loglik is None else f" ({fit.model.parent}: {fit.parent_loglik:.5f})"
    lines.append(("Log-likelihood", f"{fit.loglik:.5f}{parent}; AICc {fit.aicc:.2f}, BIC {fit.bic:.2f}"))
    if summary.test:
        lines.append(
            ("Test of xi = 0", f"likelihood ratio {number(summary.test.statistic, 3)}, {p_value(summary.test.p_value)}")
        )
    verdict = f", {p_value(resampled.goodness_p_value)}" if resampled else " (--bootstrap gives its p-value)"
    lines.append(
        ("Goodness of fit", f"largest gap from the observed survival curve {number(summary.distance, 3)}{verdict}")
    )
    lines += [
        ("Stress", covariate.relation + (f", read in {covariate.unit}" if covariate.unit else ""))
        for covariate in fit.covariates
    ]
    if resampled:
        lines.append(("Bootstrap", f"{len(resampled.parametric):,} resamples of each kind, seed {resampled.seed}"))
        if fit.gain is not None:
            bias = f"{number(resampled.bias(), 3)} ± {number(resampled.bias_error(), 2)}"
            lines.append(("  bias of xi", f"{bias}; corrected estimate {number(resampled.corrected())}"))
        for name in ["xi"] if fit.gain is not None else fit.problem.axes:
            lines.append((f"  interval for {name}", span(resampled.interval(name, summary.level))))
        if resampled.p_value is not None:
            lines.append(("  test of xi = 0", p_value(resampled.p_value)))
        for kind, counts in resampled.statuses.items():
            lines.append((f"  {kind} refits", ", ".join(f"{count} {status}" for status, count in counts.items())))
    return lines


def _stress_notes(fit: Fit) -> list[str]:
    if not fit.covariates:
        return []
    centre = f"the centre of the test ({values(fit.central_levels)})"
    if not fit.use:
        return [f"All figures hold at {centre}. Name a use level to carry them to service."]
    notes = [f"Life and reliability hold at the use level ({values(fit.use)}), and the parameters at {centre}."]
    tested = fit.data.covariates
    if any(not tested[name].min() <= level <= tested[name].max() for name, level in fit.use.items()):
        notes.append("The use level lies outside the levels tested, so it rests on the stress relation holding there.")
    if fit.gain is not None and any(covariate.on_hazard for covariate in fit.covariates):
        notes.append("Under proportional hazards the gain changes with the stress: xi is the gain at the centre only.")
    return notes


def _level(summary: Summary) -> str:
    return f"{100 * summary.level:.6g}%"


def _bracket(summary: Summary, estimate: Estimate) -> str:
    return f" ({_level(summary)} interval: {span(estimate.interval)})" if estimate.method else ""
