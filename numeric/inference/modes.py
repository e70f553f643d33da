"""Competing risks: a fit for each mode of failure with the others as censoring, and the unit that they make."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from numeric.inference.candidates import Loader
from numeric.inference.estimates import MANY_OUTLIVE, UNKNOWN, Estimate, as_life, as_share
from numeric.inference.fitting import Fit
from numeric.inference.kaplan_meier import has_kaplan_meier, share_in_the_end
from numeric.inference.lives import b_life_name
from numeric.inference.parts import Part, as_labels, as_summary, fit_part, in_natural_order
from numeric.inference.series import Series
from numeric.inference.summary import Summary
from numeric.lifedata.data import Flags, Floats, LifeData
from numeric.model import Law

MOSTLY_UNSEEN = 0.5  # if more units than this would outlive the ages watched, their mean life lies beyond the data

_LEAST_SHARE = 1e-12  # keeps a logit finite


@dataclass(frozen=True, eq=False)
class Modes:
    """Each mode's part, and what the modes give together if they are independent.

    `shares` is the probability of failing by each mode in the end, and `mean_without` the mean life with it removed.
    `life` and `reliability` are those of the law `unit`. Each `estimated_` field has the same with intervals.
    Where a mode has no fit, none of these is known. Where no model fits one, go by `observed_shares`.
    """

    whole: Summary
    parts: Mapping[str, Part]
    estimated_shares: Mapping[str, Estimate]
    estimated_mean_without: Mapping[str, Estimate]
    estimated_life: Mapping[str, Estimate]
    reliability: Mapping[float, Estimate]
    unit: Series | None = field(repr=False)

    @property
    def shares(self) -> dict[str, float]:
        return {name: each.value for name, each in self.estimated_shares.items()}

    @property
    def mean_without(self) -> dict[str, float]:
        return {name: each.value for name, each in self.estimated_mean_without.items()}

    @property
    def life(self) -> dict[str, float]:
        return {name: each.value for name, each in self.estimated_life.items()}

    @property
    def misfits(self) -> list[str]:
        """The modes that no model fits."""
        return [name for name, part in self.parts.items() if part.summary and part.summary.nothing_fits]

    @cached_property
    def observed_shares(self) -> dict[str, Estimate]:
        """Where no model fits some mode, the data give the shares themselves, if they can."""
        fit = self.whole.fit
        if not self.misfits or fit.covariates or not has_kaplan_meier(fit.data):
            return {}
        return {name: share_in_the_end(fit.data, part.data, self.whole.level) for name, part in self.parts.items()}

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

    leaders = [part.summary.leading for part in parts.values() if part.summary]
    if len(leaders) < len(parts):
        unknown = dict.fromkeys(names, UNKNOWN)
        return Modes(summary, parts, unknown, unknown, {}, {}, None)
    shares = dict(zip(names, _shares(leaders), strict=True))
    without = {name: _mean([*leaders[:index], *leaders[index + 1 :]]) for index, name in enumerate(names)}
    life = {"mean": _mean(leaders)} | {b_life_name(percent): _b_life(leaders, percent) for percent in summary.b_lives}
    reliability = {time: _together([each.reliability[time] for each in leaders]) for time in summary.times}
    return Modes(summary, parts, shares, without, life, reliability, Series([each.fit.law for each in leaders]))


def _shares(modes: Sequence[Summary]) -> list[Estimate]:
    def logits(unit: Series) -> Floats:
        return np.asarray(logit(np.clip(unit.incidence()[1][:, -1], _LEAST_SHARE, 1 - _LEAST_SHARE)))

    found = expit(_with_intervals(modes, logits, is_beyond=_outliving(modes) > MANY_OUTLIVE))
    return [as_share(Estimate(share, (low, high), "profile")) for share, low, high in found.tolist()]


def _mean(modes: Sequence[Summary]) -> Estimate:
    if not modes:
        return Estimate(math.inf)
    if len(modes) == 1:
        return modes[0].life["mean"]
    outliving = _outliving(modes)
    return _life(modes, Series.mean, is_beyond=outliving > MANY_OUTLIVE, is_unseen=outliving > MOSTLY_UNSEEN)


def _b_life(modes: Sequence[Summary], percent: float) -> Estimate:
    if len(modes) == 1:
        return modes[0].life[b_life_name(percent)]
    is_unseen = _outliving(modes) > 1 - percent / 100
    return _life(modes, lambda unit: unit.ppf(percent / 100), is_beyond=is_unseen, is_unseen=is_unseen)


def _life(modes: Sequence[Summary], life: Callable[[Series], float], *, is_beyond: bool, is_unseen: bool) -> Estimate:
    """A life that is unseen has no value if a fit is flat, since equally good ones then disagree without limit."""
    ((value, low, high),) = np.exp(_with_intervals(modes, lambda unit: np.log([life(unit)]), is_beyond)).tolist()
    is_arbitrary = is_unseen and any(each.fit.status == "flat" for each in modes)
    return as_life(Estimate(math.nan if is_arbitrary else value, (low, high), "profile"))


@np.errstate(all="ignore")
def _with_intervals(modes: Sequence[Summary], figures: Callable[[Series], Floats], is_beyond: bool) -> Floats:
    """A row for each figure of the modes in series, on a scale with no ends: its value, and those of its interval.

    Each mode's law in turn ranges over its confidence region, and beyond the data over those of its alternatives too.
    The fits are independent, so the moves that they cause add in squares.
    """
    unit = Series([each.fit.law for each in modes])

    def varied(index: int, law: Law) -> list[float]:
        return list(figures(unit.roughly_with(index, law)))

    value = figures(unit)
    lows, highs = [value], [value]
    for index, mode in enumerate(modes):
        models = [mode.estimator.own, *(mode.estimator.lasting_alternatives if is_beyond else ())]
        ends = [each.region.rough_intervals(partial(varied, index), each.level) for each in models if each.fit.free]
        if ends:
            lows.append(np.min(ends, axis=(0, 2)))
            highs.append(np.max(ends, axis=(0, 2)))
    low, high = value - np.hypot.reduce(value - lows), value + np.hypot.reduce(highs - value)
    return np.column_stack([value, *np.where(np.isinf(value), [np.min(lows, 0), np.max(highs, 0)], [low, high])])


def _censored(data: LifeData, rows: Flags, discrete: bool) -> LifeData:
    """The failures in these rows become units still running. One within an interval runs to the middle of it."""
    middle = (data.lower + data.times) / 2
    last_seen = np.ceil(middle) if discrete else middle
    return replace(data, lower=np.where(rows, last_seen, data.lower), upper=np.where(rows, np.inf, data.upper))


def _outliving(summaries: Sequence[Summary]) -> float:
    """Under stresses the ages watched are not those of service, so the share seen to fail stands in."""
    return math.prod(
        1 - each.assessment.share_seen if each.fit.covariates else float(each.fit.law.sf(each.fit.data.times.max()))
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
