"""`derive ageing MODEL NAME=VALUE ...`, and the burn-in options that it shares with `derive fit`."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from keyword import iskeyword
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

from derive.cli.lifedata import printable, refuse_data
from derive.cli.options import Switch
from derive.cli.terminal import console, print_json, progress
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.ageing.summary import Goals


@Parameter(name="*", group=Group("Burn-in", sort_key=1))
@dataclass(frozen=True)
class BurnInOptions:
    mission: float | None = None
    "Also find the burn-in that makes a unit most likely to last this long. With costs, it is the warranty too."
    target_hazard: float | None = None
    "Also find the burn-in that brings the hazard down to this."
    cost_per_time: float | None = None
    "The cost of burning in one unit for one unit of time. Give all three costs to find the cheapest burn-in."
    cost_in_burn_in: float | None = None
    "The cost of a failure in burn-in."
    cost_in_field: float | None = None
    "The cost of a failure in the field."
    factor: float = 1.5
    "The useful period is where the hazard stays within this factor of its minimum."

    def goals(self) -> "Goals":
        from numeric.ageing.summary import Goals

        costs = {"per_time": self.cost_per_time, "in_burn_in": self.cost_in_burn_in, "in_field": self.cost_in_field}
        given = {name: cost for name, cost in costs.items() if cost is not None}
        if 0 < len(given) < len(costs):
            missing = " and ".join(f"--cost-{name.replace('_', '-')}" for name in costs if name not in given)
            raise InputError(f"the cheapest burn-in needs all three costs. Give {missing} too.")
        return Goals(self.mission, self.target_hazard, given or None, self.factor)


def ageing(
    model: str,
    /,
    *parameters: str,
    at: Annotated[tuple[float, ...], Parameter(negative=(), show_default=False)] = (),
    vary: str | None = None,
    versus: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False, consume_multiple=True)] = (),
    json: Switch = False,
    burn_in: BurnInOptions = BurnInOptions(),
) -> int:
    """Find the shape of a model's hazard, and how long to burn in.

    ```
    derive ageing lambda-weibull shape=2.5 scale=1000 xi=1.5
    derive ageing lambda-weibull shape=2.5 scale=1000 xi=1.5 --mission 100
    derive ageing weibull shape=3 --versus weibull shape=2
    ```

    Parameters
    ----------
    model
        A model's name, or the path of a generated module.
    parameters
        Its parameters, as in `shape=2.5`.
    at
        Give the hazard, mean residual life and ageing intensity at this time. May be repeated.
    vary
        The parameter along which to find the family's critical values. By default, the first shape.
    versus
        Another model and its parameters: say which of the two ages faster.
    json
        Print one JSON document instead.
    """
    import numeric
    from derive import models
    from numeric.ageing.laws import positive
    from numeric.ageing.summary import describe
    from numeric.presentation import ageing_wording as wording

    refuse_data([model, *parameters], "To fit it and get the same advice, run: derive fit {}")
    goals, times = burn_in.goals(), [positive("the time of --at", time) for time in at]
    requests = [(model, single_values(parameters))] + ([(versus[0], single_values(versus[1:]))] if versus else [])
    with progress(f"Analysing {printable(model)}"):
        law, *others = (numeric.law(models.load(name), **values) for name, values in requests)
        if law.model.discrete and any(time % 1 for time in times):
            raise InputError("a discrete model needs whole numbers for --at.")
        found = describe(law, goals, vary and python_name(vary))
    document, sections = found.document(), wording.sections(found)
    for other in others:
        ratio = numeric.relative_ageing(law, other)
        about = {"model": other.model.name, "parameters": other.parameters}
        document["versus"] = about | {"ratio_shape": ratio.name, "turning_points": ratio.turning_points}
        sections["Relative ageing"] = wording.relative(other, ratio)
    for time in times:
        row = {"hazard": law.hazard(time), "mrl": law.mrl(time), "intensity": numeric.ageing_intensity(law, time)}
        document.setdefault("at", []).append({"time": time} | row)
        sections[f"At time {time:.12g}"] = [", ".join(f"{name} {value:.7g}" for name, value in row.items())]
    if json:
        print_json(document)
        return 0
    console().print(printable(wording.name(law)), soft_wrap=True)
    for heading, sentences in sections.items():
        show_section(heading, sentences)
    return 0


def show_section(heading: str, sentences: Iterable[str]) -> None:
    from rich.padding import Padding

    out = console()
    out.print(f"\n{heading}", style="bold")
    for sentence in map(printable, sentences):
        if out.is_terminal:
            out.print(Padding.indent(sentence, 2))
        else:
            out.print(f"  {sentence}", soft_wrap=True)


def python_name(name: str) -> str:
    """A parameter's name as its module spells it."""
    name = unicodedata.normalize("NFKC", name.strip())
    return name + "_" * iskeyword(name)


def value_lists(texts: Sequence[str]) -> dict[str, list[float]]:
    """The values in texts such as "shape=2.5" and "xi=0,0.5,1"."""
    lists = {}
    for text in texts:
        name, _, values = text.partition("=")
        if (name := python_name(name)) in lists:
            raise InputError(f"{name} is given twice.")
        try:
            lists[name] = [float(value) for value in values.split(",")]
        except ValueError:
            raise InputError(f"a parameter is given as NAME=NUMBER, as in shape=2.5, not as {text!r}.") from None
    return lists


def single_values(texts: Sequence[str]) -> dict[str, float]:
    lists = value_lists(texts)
    for name, values in lists.items():
        if len(values) > 1:
            raise InputError(f"{name} takes one value here, not a list. The decimal mark is a point.")
    return {name: value for name, (value,) in lists.items()}
