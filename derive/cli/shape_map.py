"""`derive plot MODEL --kind shapes NAME=LOW..HIGH NAME=LOW..HIGH`."""

from collections.abc import Sequence

from derive.cli.arguments import in_own_names, own_name, single_values
from derive.cli.terminal import progress
from numeric.errors import InputError

KIND = "shapes"
USAGE = "a map of shapes takes a model and the spans of two parameters, as in: lambda-weibull shape=0.2..5 xi=0..3"


def picture(model: str, parameters: Sequence[str], form: str) -> bytes:
    """The first span runs across, and the second up. Any other parameter has one value."""
    from derive import models
    from numeric.ageing.shape_map import Sweep, shape_map
    from numeric.presentation.plots.canvas import render
    from numeric.presentation.plots.shape_map import draw_shape_map

    spans = [_span(text) for text in parameters if ".." in text]
    fixed = single_values([text for text in parameters if ".." not in text])
    if len(spans) != 2:
        raise InputError(USAGE)
    module = models.load(model)
    fixed = in_own_names(fixed, module)
    across, up = (Sweep(own_name(name, module), low, high) for name, low, high in spans)
    if across.name == up.name or {across.name, up.name} & set(fixed):
        raise InputError("give each parameter once: two as spans, and any others as numbers.")
    with progress("Mapping the hazard's shape") as advance:
        found = shape_map(module, across, up, fixed, advance)
    return render(lambda ax: draw_shape_map(ax, found), form)


def _span(text: str) -> tuple[str, float, float]:
    name, _, ends = text.partition("=")
    low, _, high = ends.partition("..")
    try:
        if not high.startswith("."):  # 0...5 could end at .5 or at 5
            return name, float(low), float(high)
    except ValueError:
        pass
    raise InputError(f"a span is given as NAME=LOW..HIGH, as in shape=0.2..5, not as {text!r}.")
