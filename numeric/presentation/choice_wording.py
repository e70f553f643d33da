"""The three courses side by side, and what removing the flaws is worth."""

from numeric.ageing.choice import Course
from numeric.ageing.summary import Advice
from numeric.inference.summary import Summary
from numeric.presentation.burn_in_wording import Style
from numeric.presentation.formats import confidence, number
from numeric.presentation.section import Section, Table

_TITLE = "Ship as now, burn in, or remove the flaws"

NO_CHOICE = Section(_TITLE, ["These data support no estimate of a gain, so they cannot say what it would be worth."])


def section(advice: Advice, style: Style, summary: Summary | None = None) -> Section | None:
    """`summary` is that of the fit whose law was advised on."""
    choice, mission = advice.choice, advice.goals.mission
    if choice is None:
        return None

    def row(name: str, course: Course) -> list[str]:
        reliability = [style.chance(course.reliability)] if mission else []
        return [name, style.value(course.mean), *reliability, style.value(course.cost)]

    rows, rival, notes = [row("ship as now", choice.as_now)], "shipping as now", []
    cheapest = advice.burn_ins["cost"]
    if choice.burnt_in:
        rival = "burn-in"
        time = cheapest.time if cheapest.outcome == "helps" else cheapest.short.time
        rows.append(row(f"burn in for {style.time(time)}", choice.burnt_in))
    if cheapest.outcome == "endless":
        notes.append("A long enough burn-in would cost less still, and leave the flaws worth less.")
    elif not choice.burnt_in:
        rows.append(row("burn in (none pays)", choice.as_now))
    rows.append(row("remove the flaws", choice.without_flaws))
    figures = [f"reliability at {number(mission, 6)}", "cost a unit"] if mission else ["cost a unit of time"]

    worth = f"at most {style.value(choice.worth)} for each unit" if choice.worth else "nothing"
    if summary and choice.interval:
        low, high = choice.interval
        ends = f"{style.value(low)} to {style.value(high) if high < float('inf') else 'no upper limit'}"
        worth += f" ({confidence(summary.level)} interval: {ends})"
    if summary and choice.conditional:
        opening = f"If sound units were {summary.fit.model.parent}, removing flawed ones would be"
        notes.append(f"This rests on {summary.name}, and the data do not show that its flaws are real.")
    else:
        opening = f"By {summary.name}, removing the flaws is" if summary else "Removing the flaws is"
    if summary and summary.fit.covariates:
        notes.append(f"The figures hold at the {'use level' if summary.fit.use else 'centre of the test'}.")
    sentence = f"{opening} worth {worth}, against {rival}."
    return Section(_TITLE, [sentence], Table(["course", "mean life", *figures], rows), notes)
