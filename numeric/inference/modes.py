"""Competing risks: a fit for each mode of failure with the others as censoring, and the unit that they make."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from numeric.inference.candidates import Loader
from numeric.inference.estimates import Estimate
from numeric.inference.fitting import Fit
from numeric.inference.intervals import Interval
from numeric.inference.lives import b_life_name, b_percents
from numeric.inference.parts import Part, as_labels, as_summary, fit_part, in_natural_order
from numeric.inference.series import Series
from numeric.inference.summary import Summary
from numeric.lifedata.data import Flags, LifeData
from numeric.model import Law

MOSTLY_UNSEEN = 0.5  # if more units than this would outlive the ages watched, their mean life lies beyond the data


@dataclass(frozen=True, eq=False)
class Modes:
    """Each mode's part, and what the modes give together if they are independent.

    `shares` is the probability of failing by each mode in the end, and `mean_without` the mean life with it removed.
    `life`, with its `life_intervals`, and `reliability` are those of the law `unit`. Where a mode has no fit,
    none of these is known.
    """

    whole: Summary
    parts: Mapping[str, Part]
    shares: Mapping[str, float]
    mean_without: Mapping[str, float]
    life: Mapping[str, float]
    reliability: Mapping[float, Estimate]
    unit: Series | None = field(repr=False)
    life_intervals: Mapping[str, Interval] = field(default_factory=dict)

    def outliving(self, without: str | None = None) -> float:
        """The share of units that would outlive the ages watched, with one mode removed if it is named."""
        kept = [part.summary for name, part in self.parts.items() if part.summary and name != without]
        return _outliving([summary.leading for summary in kept])


def fit_modes(whole: Fit | Summary, labels: ArrayLike | None, load: Loader | None = None) -> Modes:
    """Repeat a fit, or its summary, for each mode. `labels` has one for each row, and those of survivors are ignored.

    With `load`, which is `derive.load`, each mode of a `lambda-` model gets its own verdict on flaws, and the modes
    are put together by the model that leads in each.
    """
    summary = as_summary(whole)
    data, discrete = summary.fit.data, summary.fit.model.discrete
    texts = as_labels(labels, data, "mode")
    data.require(data.running | (texts != ""), "this failure has no mode")
    names = in_natural_order(texts[~data.running].tolist())
    parts = {name: fit_part(summary, _censored(data, texts != name, discrete), load) for name in names}

    summaries = [part.summary.leading for part in parts.values() if part.summary]
    if len(summaries) < len(parts):
        unknown = dict.fromkeys(names, math.nan)
        return Modes(summary, parts, unknown, unknown, {}, {}, None)
    unit = Series([each.fit.law for each in summaries])
    shares = dict(zip(names, unit.incidence()[1][:, -1].tolist(), strict=True))
    mean_without = {name: _mean(unit, summaries, without=index) for index, name in enumerate(names)}
    life = {"mean": _mean(unit, summaries)}
    for percent in b_percents(summary.b_lives):
        is_known = not _is_open(summaries) or _outliving(summaries) <= 1 - percent / 100
        life[b_life_name(percent)] = unit.ppf(percent / 100) if is_known else math.nan
    reliability = {time: _together([each.reliability[time] for each in summaries]) for time in summary.reliability}
    intervals = dict(zip(life, _life_intervals(summaries, b_percents(summary.b_lives)), strict=True))
    return Modes(summary, parts, shares, mean_without, life, reliability, unit, intervals)


@np.errstate(all="ignore")
def _life_intervals(summaries: Sequence[Summary], percents: Sequence[float]) -> list[Interval]:
    """Of the mean life and each B-life. The fits are independent, so their effects on its log add in squares."""
    laws = [each.fit.law for each in summaries]

    def log_lives(index: int, law: Law) -> list[float]:
        unit = Series([*laws[:index], law, *laws[index + 1 :]])
        return list(np.log([unit.mean(), *(unit.ppf(percent / 100) for percent in percents)]))

    centre = np.array(log_lives(0, laws[0]))[:, None]
    moves = [
        each.estimator.region.rough_intervals(partial(log_lives, index), each.level) - centre
        for index, each in enumerate(summaries)
        if each.fit.free
    ]
    reach = np.sqrt(sum(np.square(moves), np.zeros((centre.size, 2))))
    return [(low, high) for low, high in np.exp(centre + [-1, 1] * reach).tolist()]


def _censored(data: LifeData, rows: Flags, discrete: bool) -> LifeData:
    """The failures in these rows become units still running. One within an interval runs to the middle of it."""
    middle = (data.lower + data.times) / 2
    last_seen = np.ceil(middle) if discrete else middle
    return replace(data, lower=np.where(rows, last_seen, data.lower), upper=np.where(rows, np.inf, data.upper))


def _mean(unit: Series, summaries: Sequence[Summary], without: int | None = None) -> float:
    kept = [each for index, each in enumerate(summaries) if index != without]
    if not kept:
        return math.inf
    return math.nan if _is_open(kept) and _outliving(kept) > MOSTLY_UNSEEN else unit.mean(without)


def _is_open(summaries: Sequence[Summary]) -> bool:
    """Whether equally good fits of some mode disagree without limit beyond the data."""
    return any(each.fit.status == "flat" for each in summaries)


def _outliving(summaries: Sequence[Summary]) -> float:
    """Under stresses the ages watched are not those of service, so the share seen to fail stands in."""
    return math.prod(
        1 - each.support.share_seen if each.fit.covariates else float(each.fit.law.sf(each.fit.data.times.max()))
        for each in summaries
    )


@np.errstate(all="ignore")
def _together(reliabilities: Sequence[Estimate]) -> Estimate:
    """The product. The fits are independent, so the variances of their cumulative hazards add."""
    value = math.prod(each.value for each in reliabilities)
    settled = all(each.settled for each in reliabilities)
    hazards = -np.log([each.value for each in reliabilities])
    most, least = -np.log([each.interval for each in reliabilities]).T
    half_widths = hazards * np.log(most / least) / 2
    factor = np.exp(np.hypot.reduce(half_widths) / hazards.sum())
    if np.isfinite(factor) and all(each.method == "hessian" for each in reliabilities):
        return Estimate(value, (float(value**factor), float(value ** (1 / factor))), "hessian", settled)
    # Other intervals are lopsided, or open. Their ends taken together err on the wide side.
    return Estimate(value, (math.exp(-most.sum()), math.exp(-least.sum())), "profile", settled)
