"""The measures of life that a fit reports: their names, and each as a function of a law."""

import re
from collections.abc import Iterable

from numeric.errors import InputError
from numeric.model import Law
from numeric.search import family

USUAL_PERCENT = 10.0  # B10 life is always given

_B_LIFE = re.compile(r"[bB](\d*\.?\d+(?:e-\d+)?)")


def b_life_name(percent: float) -> str:
    return f"b{percent:.12g}"


def b_percent(name: str) -> float | None:
    """The percentage in a name such as "b0.1", or None for any other name."""
    match = _B_LIFE.fullmatch(name)
    return float(match[1]) if match else None


def b_percents(asked: Iterable[float]) -> list[float]:
    """The percentages to report, in order."""
    percents = sorted({USUAL_PERCENT, *map(float, asked)})
    for percent in percents:
        if not 0 < percent < 100:
            raise InputError(f"a B-life needs a percentage between 0 and 100, as 1 is for B1 life, not {percent:g}.")
    return percents


def smooth_quantile(law: Law, share: float) -> float:
    """The age by which this share has failed. Under a discrete law it is spread evenly over each step."""
    age = float(law.ppf(share))
    if not law.model.discrete or age == float("inf"):
        return age
    before, after = law.cdf(age - 1), law.cdf(age)
    return float(age - 1 + (share - before) / (after - before))


def mean_without_flaws(law: Law) -> float:
    """Of a power descendant, or of the power law that is its limit."""
    if gain := family.gain_parameter(law.model):
        return float(law.model.at(**{**law.parameters, gain: 0.0}).mean())
    return float(law.mean() * (1 + law.parameters["xi"]))
