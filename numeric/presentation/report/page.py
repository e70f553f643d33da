"""One self-contained HTML page about a fit."""

import base64
import math
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from numeric.ageing.summary import Goals
from numeric.ageing.use_level import at_use_level
from numeric.files import write_atomically
from numeric.inference.bounding import Bound
from numeric.inference.summary import Summary
from numeric.lifedata.data import LifeData
from numeric.presentation import fit_tables
from numeric.presentation.account import Account
from numeric.presentation.answers.bounds import bound_section
from numeric.presentation.answers.sections import Answer, sections
from numeric.presentation.caveats import status_notes
from numeric.presentation.formats import printable
from numeric.presentation.plots import answers as answer_plots
from numeric.presentation.plots.canvas import render
from numeric.presentation.plots.curves import View
from numeric.presentation.plots.drawing import draw_fitted_data, fitted_data_of, stress_of
from numeric.presentation.plots.fitted_data import FittedData
from numeric.presentation.section import Picture
from numeric.reading.reader import Reading

_PLOT_INCHES = 4.9, 3.8  # the page's style sheet gives its images this shape
_CAPTIONS = {
    "survival": ("Survival", "A good model follows the line of the data."),
    "hazard": ("Hazard", "The rate at which survivors fail. Burn-in can help only where it falls."),
    "weibull": ("Weibull paper", "A plain Weibull is straight here. Flawed units lift the left end."),
    "inverse-weibull": ("Inverse-Weibull paper", "An inverse Weibull, whose hazard rises and then falls, is straight."),
    "hazard-plot": ("Hazard plot", "A slope under 1 means that units improve with age, and over 1 that they wear out."),
    "ttt": ("Total time on test", "It bends upwards where the hazard falls, and downwards where it rises."),
    "profile": (
        "The gain xi",
        "If the model is right, xi lies where the curve is above the dotted line.",
    ),
    "mrl": ("Mean residual life", "The life left, on average, to a unit of each age. Burn-in pays where it rises."),
}


def write_report(
    summary: Summary | Bound,
    path: str | os.PathLike[str],
    *,
    reading: Reading | None = None,
    unit: str | None = None,
    answers: Sequence[Answer] = (),
) -> None:
    """Write the page for a fit's summary, or for a bound.

    `reading` adds how the file was read, and `unit` names the unit of time. `answers` are what `fit_groups`,
    `fit_modes`, `forecast` and `predict` give for this fit.
    """
    if isinstance(summary, Bound):
        text = bound_page(summary, reading, unit)
    else:
        text = page(Account(summary, Goals(), reading, unit, sections(summary, answers, Goals(), unit)))
    write_atomically({Path(path): text})


def page(account: Account, command: str | None = None) -> str:
    """`command` is the one that asked for the page."""
    leading = account.summary.leading
    fit, status = leading.fit, status_notes(leading.fit)
    pictures, evidence = _pictures(account.summary, View(unit=account.unit, stress=stress_of(fit))), account.evidence
    if account.summary.best:  # the profile of xi is that of the model that was asked for
        evidence[0] = replace(evidence[0], picture=pictures.pop("profile"))
    return _template("page.html").render(
        **_frame(fit.data, account.reading, account.unit, command) | {"doubts": account.doubts},
        fit=fit,
        model=leading.name,
        findings=account.findings,
        headlines=account.headlines,
        status=status,
        advice=account.advice_words,
        choice=account.choice,
        caveats=[note for note in account.caveats if note not in status],
        estimates=fit_tables.estimates(leading),
        explains_xi=fit.gain is not None and not math.isnan(fit.gain) and not fit.model.discrete,
        b_lives=_b_life_picture(leading, account.unit),
        answers=account.answers,
        evidence=evidence,
        pictures=pictures,
        details=fit_tables.details(leading),
    )


def bound_page(bound: Bound, reading: Reading | None, unit: str | None, command: str | None = None) -> str:
    frame = _frame(bound.data, reading, unit, command)
    return _template("bound.html").render(**frame, bound=bound, section=bound_section(bound, unit))


def _frame(data: LifeData, reading: Reading | None, unit: str | None, command: str | None) -> dict[str, object]:
    """What stands at the head and the foot of every page."""
    return {
        "unit": unit,
        "reading": reading,
        "name": reading and Path(reading.source).name,
        "doubts": reading.caveats if reading else (),
        "census": fit_tables.census(data),
        "command": command,
        "version": _version(),
    }


def _template(name: str) -> Template:
    templates = Environment(
        loader=PackageLoader("numeric.presentation.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,  # markup is a subclass of str
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["svg"] = _svg
    return templates.get_template(name)


def _pictures(summary: Summary, view: View) -> dict[str, Picture]:
    """The plots of fit show the model that was asked for beside the leading one. Burn-in goes by the leader alone."""
    found = alone = fitted_data_of(summary.fit)
    if best := summary.best:
        alone = FittedData(at_use_level(best.fit), {best.name: best.fit.law})
        asked, law = next(iter(found.laws.items()))
        held = " (held)" if asked in alone.laws else ""
        found = FittedData(alone.data, {**alone.laws, asked + held: law})
    pictures = {}
    for kind, (title, caption) in _CAPTIONS.items():
        shown, subject = (alone, summary.leading) if kind == "mrl" else (found, summary)
        draw = partial(draw_fitted_data, kind=kind, found=shown, view=view, summary=subject)
        pictures[kind] = Picture(title, caption, draw)
    if summary.fit.gain is None:
        del pictures["profile"]
    if summary.nothing_fits:
        del pictures["mrl"]
    return pictures


def _b_life_picture(summary: Summary, unit: str | None) -> Picture | None:
    """Only where more than the usual B10 life was asked for."""
    if len(summary.b_lives) == 1 or summary.nothing_fits:
        return None
    caption = "Each dot is the age by which that percentage of the units fail."
    return Picture("B-lives", caption, partial(answer_plots.b_lives, summary=summary, unit=unit))


def _svg(picture: Picture) -> str:
    """The plot in base64. It is empty if there is nothing to draw, as for the residual life of an infinite mean."""
    try:
        return base64.b64encode(render(picture.draw, "svg", _PLOT_INCHES)).decode()
    except ArithmeticError:
        return ""


def _version() -> str:
    try:
        return version("byparts")
    except PackageNotFoundError:
        return "(run from its source, not installed)"
