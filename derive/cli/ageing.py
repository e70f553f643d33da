"""`derive ageing MODEL NAME=VALUE ...`."""

from typing import Annotated

from cyclopts import Parameter

from derive.cli.arguments import law_of, own_name, refuse_data, single_values
from derive.cli.groups import BurnInOptions
from derive.cli.options import Numbers, Switch
from derive.cli.terminal import console, print_json, progress


def ageing(
    model: str,
    /,
    *parameters: str,
    at: Numbers = (),
    vary: str | None = None,
    versus: Annotated[tuple[str, ...], Parameter(negative=(), show_default=False, consume_multiple=True)] = (),
    json: Switch = False,
    burn_in: BurnInOptions = BurnInOptions(),  # noqa: B008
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
        A model's name, a parent's TOML file, or the path of a generated module.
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
    from derive import models
    from numeric.ageing.summary import describe
    from numeric.presentation import ageing_wording, terminal
    from numeric.presentation.formats import printable

    refuse_data([model, *parameters], "To fit it and get the same advice, run: derive fit {}")
    goals = burn_in.goals()
    values, other_values = single_values(parameters), single_values(versus[1:])
    with progress(f"Analysing {printable(model)}"):
        law = law_of(model, values)
        other = law_of(versus[0], other_values) if versus else None
        found = describe(law, goals, vary=vary and own_name(vary, models.load(model)), versus=other, times=at)
    if json:
        print_json(found.document())
        return 0
    terminal.show_lines(console(), [ageing_wording.name(law)])
    for section in ageing_wording.sections(found):
        terminal.show_section(console(), section)
    return 0
