"""Cells that carry their own unit of time, as "120 h" and "30:15:00" do."""

import re

from numeric.reading.cells.column import Cell

_SPELLINGS = {
    "seconds": "s sec secs second",
    "minutes": "min mins minute",
    "hours": "h hr hrs hour std stunde stunden heures horas ore uur",
    "days": "d day tag tage jours dias giorni",
    "weeks": "wk wks week",
    "months": "mo mos month",
    "years": "y yr yrs year",
    "cycles": "cyc cycle zyklen ciclos cicli",
    "km": "kms",
    "miles": "mi mile",
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in (unit, *spellings.split())}

# A capital S or D after a number is a status or part of a label.
_WITH_UNIT = re.compile(r"(?P<number>>?[\d.][\d.,' ]*?\+?) ?(?P<unit>(?![SDY]\b)[A-Za-z]+)\.?(?P<mark> ?\+?)")
_CLOCK = re.compile(r"(?:(?P<d>\d+) days?,? )?(?P<h>\d+):(?P<m>[0-5]\d):(?P<s>[0-5]\d(?:\.\d+)?)(?P<mark>\+?)")


def duration(cell: Cell) -> tuple[Cell, str] | None:
    """The cell without its unit, and the unit. Hours, minutes and seconds become hours."""
    if not isinstance(cell, str):
        return None
    if found := _CLOCK.fullmatch(cell):
        hours = 24 * int(found["d"] or 0) + int(found["h"]) + int(found["m"]) / 60 + float(found["s"]) / 3600
        return f"{hours:.9f}+" if found["mark"] else hours, "hours"
    if (found := _WITH_UNIT.fullmatch(cell)) and found["unit"].lower() in UNITS:
        return found["number"] + found["mark"].strip(), UNITS[found["unit"].lower()]
    return None


def may_be_time_of_day(cell: Cell) -> bool:
    clock = _CLOCK.fullmatch(str(cell))
    return clock is not None and not clock["d"] and int(clock["h"]) < 24
