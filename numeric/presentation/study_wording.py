"""What `derive study` says, and the command that plans the next test after a fit."""

import math
import shlex
from collections.abc import Mapping

import numpy as np

from numeric.inference.fitting import Fit
from numeric.inference.studies import Plan, Study, Trial
from numeric.presentation.ageing_wording import name
from numeric.presentation.formats import confidence, figure, number
from numeric.presentation.section import Section, Table
from numeric.presentation.tex_table import tex_table
from numeric.search import family
from numeric.search.climb.maximum import evaluate
from numeric.search.family import Values
from numeric.search.likelihood.loglik import Precision

_ERRORS = "Each ± is a Monte Carlo standard error."
_USUAL_POWER = 0.8


def title(study: Study) -> str:
    return f"Simulated tests of {name(study.law)}, seed {study.seed}"


def sections(study: Study) -> list[Section]:
    found = []
    if study.plans:
        found.append(Section("Units needed", [_plan(study, plan) for plan in study.plans]))
    if study.designs:
        found.append(Section("The tests", table=_tests(study), notes=[_ERRORS]))
        found.append(Section("The estimates", table=_estimates(study), notes=[_counting(study)]))
    return found


def tex(study: Study) -> str:
    """The table of estimates, with the rest in its notes."""
    notes = [_ERRORS, _counting(study)]
    for each in study.designs:
        shown = "" if each.flaws_shown is None else f" Flaws shown: {_flaws_shown(each)}."
        notes.append(f"{each.units:,} units, {_length(each.stop)}: {_counts(each.statuses)}.{shown}")
    return tex_table(_estimates(study), title(study), [*notes, *(_plan(study, plan) for plan in study.plans)])


def _plan(study: Study, plan: Plan) -> str:
    assert study.power is not None
    opening, aim = f"In a test {_length(plan.stop)}", f"show flaws {confidence(study.power)} of the time"
    tried = [each for each in study.designs if each.stop == plan.stop]
    if not tried:
        return "xi is 0, so there are no flaws to show. Give xi the least gain that would matter."
    if plan.units_needed is None:
        remedy = "Try a longer one, or a lower power." if plan.stop else "Try a lower power."
        return f"{opening}, no number of units up to {tried[-1].units:,} was enough to {aim}. {remedy}"
    if plan.units_needed_error is None:
        return f"{opening}, {plan.units_needed:,} units or fewer {aim}."
    return f"{opening}, about {plan.units_needed:,} units (± {figure(plan.units_needed_error, 2)}) {aim}."


def _length(stop: float | None) -> str:
    return f"stopped at {stop:.12g}" if stop else "run until all fail"


def _design(trial: Trial) -> list[str]:
    return [f"{trial.units:,}", f"{trial.stop:.12g}" if trial.stop else "-"]


def _tests(study: Study) -> Table:
    headings = ["units", "stop", "samples", "failures", "fits"]
    rows = [
        [*_design(each), f"{each.samples:,}", number(each.failures, 3), _counts(each.statuses)]
        for each in study.designs
    ]
    if study.designs[0].verdicts:
        headings.insert(-1, "flaws shown")
        for row, each in zip(rows, study.designs, strict=True):
            row.insert(-1, _flaws_shown(each))
    return Table(headings, rows, words=["fits"])


def _estimates(study: Study) -> Table:
    rows = []
    for trial in study.designs:
        for parameter, each in trial.parameters.items():
            bias = _with_error(each.bias, each.bias_error)
            median = _with_error(each.median_bias, each.median_bias_error)
            rmse = _with_error(each.rmse, each.rmse_error)
            rows.append([*_design(trial), parameter, bias, median, rmse, _percent(each.coverage, each.coverage_error)])
    return Table(["units", "stop", "parameter", "bias", "median bias", "RMSE", "coverage"], rows, words=["parameter"])


def _counting(study: Study) -> str:
    return (
        "Bias and RMSE are of every fit with an estimate, so one at a limit can make them infinite. "
        f"Coverage is by the {confidence(study.level)} intervals, and a sample with none is a miss."
    )


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items())


def _flaws_shown(trial: Trial) -> str:
    return _percent(trial.flaws_shown or 0.0, trial.flaws_shown_error or 0.0)


def _percent(share: float, error: float) -> str:
    return f"{100 * share:.1f}% ± {100 * error:.1f}"


def _with_error(value: float, error: float) -> str:
    return f"{figure(value, 3)} ± {figure(error, 2)}" if math.isfinite(value) else number(value)


def next_test(fit: Fit, model: str) -> Section:
    """After a verdict of "not-shown". `model` is the fit's, as the command line names it."""
    values = family.own(fit.model, _nearest_own_values(fit))
    words = ["derive", "study", model, *(f"{name}={value:.6g}" for name, value in values.items())]
    sentences = ["This command finds how many units it would take to show flaws, if the estimates are the truth."]
    if fit.data.running.any() and not fit.covariates:
        words += ["--stop", f"{fit.data.times.max():.12g}"]
        sentences.append("Its test is as long as this one. Repeat --stop to try longer ones.")
    if fit.point.model is not fit.model:
        sentences.append("The fit is a limit, so it has the nearest values that the search met.")
    if not values[family.gain_name(fit.model)]:
        sentences.append("They have no flaws, so first give xi the least gain that would matter.")
    command = shlex.join([*words, "--power", f"{_USUAL_POWER:g}"])
    return Section("Planning a test", sentences, details=[("Run", command)], document={"study_command": command})


@np.errstate(all="ignore")
def _nearest_own_values(fit: Fit) -> Values:
    """The estimates, or at a limit with a law of its own the likeliest values of the model itself."""
    if fit.point.model is fit.model:
        return fit.point.values
    met = [*fit.search.maxima.ridge, *(point.values for point in fit.maxima if point.model is fit.model)]
    if not met:
        return family.central_values(fit.model) | dict(fit.search.settled)
    return met[int(np.argmax(evaluate(fit.search.problem, met, Precision.FINE)))]
