"""A fit repeated on a part of its data, such as one lot or one mode of failure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.errors import InputError
from numeric.inference import fitting
from numeric.inference.candidates import Loader
from numeric.inference.fitting import Fit
from numeric.inference.summary import Summary, summarise
from numeric.inference.verdict import judge_flaws
from numeric.lifedata.data import LifeData

Labels = NDArray[np.str_]

_DIGITS = 30  # to which the numbers in labels are padded, for sorting


@dataclass(frozen=True, eq=False)
class Part:
    """Some data with the `summary` of their fit, or else the `reason` why they have none."""

    data: LifeData = field(repr=False)
    summary: Summary | None
    reason: str | None = None

    @property
    def fit(self) -> Fit | None:
        return self.summary.fit if self.summary else None


def as_summary(whole: Fit | Summary) -> Summary:
    return summarise(whole) if isinstance(whole, Fit) else whole


def fit_part(whole: Summary, data: LifeData, load: Loader | None) -> Part:
    """Fit and summarise as for the whole, at its level of stress. With `load`, flaws are judged too."""
    try:
        fit = fit_like(whole.fit, data)
        flaws = judge_flaws(fit, load) if load and fit.gain is not None else None
        times, b_lives = whole.times, whole.b_lives
        summary = summarise(fit, level=whole.level, times=times, b_lives=b_lives, profiled=whole.profiled, flaws=flaws)
    except (ArithmeticError, InputError) as fault:  # such as a stress that does not vary within the part
        return Part(data, None, str(fault))
    return Part(data, summary)


def fit_like(whole: Fit, data: LifeData) -> Fit:
    use = whole.use or whole.central_levels
    return fitting.fit(whole.model, data, fixed=whole.fixed, covariates=whole.covariates, use=use)


def as_labels(labels: ArrayLike | None, data: LifeData, kind: str) -> Labels:
    """One text for each row. A missing value is ""."""
    if labels is None:
        raise InputError(f"there are no {kind}s. Name their column in numeric.read, or give one for each row.")
    column = np.asarray(labels, dtype=object)
    if column.shape != data.count.shape:
        raise InputError(f"there are {column.size:,} {kind} labels for {data.count.size:,} rows of data.")
    return np.array([_text(label) for label in column])


def in_natural_order(labels: Sequence[str]) -> list[str]:
    """Sorted so that "lot 2" comes before "lot 10"."""

    def key(label: str) -> tuple[list[str], str]:
        return [
            piece.zfill(_DIGITS) if piece.isdigit() else piece for piece in re.split(r"(\d+)", label.lower())
        ], label

    return sorted(set(labels), key=key)


def _text(label: object) -> str:
    text = str(label).strip()
    is_missing = not isinstance(label, str) and text in ("None", "nan", "<NA>", "NaT")
    return "" if is_missing else text
