"""What a test with no failure shows."""

from functools import partial

from numeric.inference.bounding import Bound
from numeric.inference.summary import Document
from numeric.presentation.fit_tables import life_label
from numeric.presentation.formats import chance, confidence, number, values
from numeric.presentation.plots import answers as plots
from numeric.presentation.section import Picture, Section, Table
from numeric.reading.reader import Reading

_CAPTION = "With the confidence stated, the share of units that survive each age lies above this curve."


def bound_section(bound: Bound, unit: str | None) -> Section:
    level = confidence(bound.level)
    rows = [(bound.parameter, number(bound.scale))]
    rows += [(life_label(name), number(life)) for name, life in bound.life.items()]
    rows += [(f"reliability at {number(time, 6)}", chance(low, 4)) for time, low in bound.reliability.items()]
    meaning = f"With any lower {bound.parameter}, the chance that some unit would have failed is over {level}."
    return Section(
        "Lower bounds",
        [meaning],
        Table((bound.model.name, f"at least, with {level} confidence"), rows),
        _caveats(bound),
        Picture("The least reliability", _CAPTION, partial(plots.bound, bound=bound, unit=unit)),
        headline=_findings(bound),
    )


def bound_document(bound: Bound, reading: Reading) -> Document:
    words = {"findings": _findings(bound), "caveats": _caveats(bound)}
    return bound.document() | words | {"source": reading.source, "reading": reading.notes}


def _findings(bound: Bound) -> list[str]:
    claims = [f"With {confidence(bound.level)} confidence, the {bound.parameter} is at least {number(bound.scale)}."]
    for time, low in bound.reliability.items():
        claims.append(f"The reliability at {number(time, 6)} is at least {chance(low, 4)}.")
    return ["No unit has failed, so the data give a bound and no estimate.", " ".join(claims)]


def _caveats(bound: Bound) -> list[str]:
    held = f" with {values(bound.fixed)}" if bound.fixed else ""
    caveats = [*bound.warnings, f"The bounds assume {bound.model.name}{held}. With no failure, nothing checks that."]
    if bound.use:
        caveats.append(f"Lives hold at the use level ({values(bound.use)}), and the scale at the centre of the test.")
    elif bound.data.covariates:
        caveats.append("All figures hold at the centre of the test. Name a use level to carry them to service.")
    oldest = bound.data.lower.max()
    if max(*bound.life.values(), *bound.reliability) > oldest:
        caveats.append(f"No unit was watched past {number(oldest, 6)}. Bounds beyond that age rest on the model alone.")
    return caveats
