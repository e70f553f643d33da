"""One self-contained HTML page about a fit."""

import base64
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from numeric.ageing.summary import Advice, Goals, advise_on_fit
from numeric.files import write_atomically
from numeric.inference.summary import Summary
from numeric.presentation import ageing_wording
from numeric.presentation import fit_wording as wording
from numeric.presentation.plots.canvas import render
from numeric.presentation.plots.curves import View
from numeric.presentation.plots.drawing import draw_evidence, evidence_of, stress_of
from numeric.presentation.report import tables
from numeric.reading.reader import Reading

_FLAT = "The likelihood is flat: very different parameters fit equally well, so the table gives none of them."
_CAPTIONS = {
    "survival": ("Survival", "A good model follows the line of the data."),
    "hazard": ("Hazard", "The rate at which survivors fail. Burn-in can help only where it falls."),
    "weibull": ("Weibull paper", "A plain Weibull is straight here. Flawed units lift the left end."),
    "inverse-weibull": ("Inverse-Weibull paper", "An inverse Weibull, whose hazard rises and then falls, is straight."),
    "hazard-plot": ("Hazard plot", "A slope under 1 means that units improve with age, and over 1 that they wear out."),
    "ttt": ("Total time on test", "It bends upwards where the hazard falls, and downwards where it rises."),
    "profile": ("How sure the gain is", "The data allow any xi at which the curve is above the dotted line."),
    "mrl": ("Mean residual life", "The life left, on average, to a unit of each age. Burn-in pays where it rises."),
}


def write_report(
    summary: Summary, path: str | os.PathLike[str], *, reading: Reading | None = None, unit: str | None = None
) -> None:
    """Write the page for a fit's summary. `reading` adds how the file was read, and `unit` names the unit of time."""
    write_atomically({Path(path): page(summary, advise_on_fit(summary, Goals()), reading, unit, None)})


def page(summary: Summary, advice: Advice, reading: Reading | None, unit: str | None, command: str | None) -> str:
    fit, words = summary.fit, ageing_wording.on_fit(summary, advice, unit)
    status, doubts = wording.status_note(fit), reading.caveats if reading else ()
    templates = Environment(
        loader=PackageLoader("numeric.presentation.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: _printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("page.html").render(
        source=reading and reading.source,
        name=reading and Path(reading.source).name,
        fit=fit,
        unit=unit,
        level=f"{100 * summary.level:.6g}%",
        first=[*doubts, *([_FLAT] if fit.status == "flat" else status)],
        findings=wording.findings(summary),
        words=words,
        census=wording.census(fit.data),
        notes=reading.notes if reading else (),
        estimates=tables.estimates(summary),
        comparison=tables.beside_parent(summary),
        has_sound_mean="mean_without_flaws" in summary.life,
        details=wording.details(summary),
        plots=dict(_plots(summary, View(unit=unit, stress=stress_of(fit)))),
        caveats=[note for note in wording.caveats(summary) if note not in (*status, *doubts)] + words["caveats"],
        has_gain=fit.gain is not None and not math.isnan(fit.gain) and not fit.model.discrete,
        command=command,
        version=_version(),
    )


def _plots(summary: Summary, view: View) -> Iterator[tuple[str, dict[str, str]]]:
    found = evidence_of(summary.fit)
    for kind, (title, caption) in _CAPTIONS.items():
        if kind == "profile" and summary.fit.gain is None:
            continue
        with suppress(ArithmeticError):  # as for the mean residual life of a law with an infinite mean
            image = render(
                partial(draw_evidence, kind=kind, found=found, view=view, summary=summary), "svg", (4.9, 3.8)
            )
            yield kind, {"title": title, "caption": caption, "svg": base64.b64encode(image).decode()}


def _version() -> str:
    try:
        return version("byparts")
    except PackageNotFoundError:
        return "(run from its source, not installed)"


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
