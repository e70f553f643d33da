"""What must hold for every catalog entry and construction, over its typical ranges. Listing an entry tests it."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from codegen.precise import Precise
from derive.laws import catalog, names
from derive.notation.formula import t

QUICK = (
    *(f"lambda-{parent}" for parent in ("exponential", "weibull", "gamma", "lognormal", "generalized-gamma")),
    *("cdf-power-weibull", "survival-power-exponential", "lambda-discrete-weibull", "defective-weibull"),
)
LEVELS = np.concatenate([10.0 ** np.arange(-9, -1), np.linspace(0.05, 0.95, 19), 1 - 10.0 ** np.arange(-2, -10, -1)])


def constructions(name):
    parent = catalog.lookup(name)
    if parent.total != 1 or not parent.low.is_nonnegative:
        return ["none"]
    return ["power"] if parent.discrete else [by for by in names.PREFIXES if by != "none"]


MODELS = [names.model_name(name, by) for name in names.entries() for by in constructions(name)]


@st.composite
def typical(draw, record):
    values = {}
    for name, entry in record["parameters"].items():
        (low, high), share = entry["typical"], draw(st.floats(0, 1))
        values[name] = min(high, low * (high / low) ** share if low > 0 else low + (high - low) * share)
    for group in record["increasing"]:
        values |= dict(zip(group, sorted(values[name] for name in group) + 1e-3 * np.arange(len(group)), strict=True))
    return values


class Sample:
    """A model at some parameters, beside its parent's formula, at times from tail to tail."""

    def __init__(self, module, values):
        self.module, self.values, self.record = module, values, module.MODEL
        self.parent = catalog.lookup(self.record["parent"])
        own = {one.symbol: values[one.name] for one in self.parent.parameters}
        self.formula = Precise(self.parent.everywhere("survival"), t, own) if not self.parent.discrete else None
        self.kinks = np.array([float(Precise(end, None, own)()) for end in self.parent.breaks])
        self.total = self.call("cdf", np.inf)
        times = np.unique(self.call("ppf", LEVELS * self.total))
        # Within rounding error of a kink, float64 cannot tell times apart.
        self.times = times[(np.abs(times) > 1e-250) & ~self.near_kink(times * (1 - 1e-5), times * (1 + 1e-5))]

    def call(self, name, *arguments, **changes):
        return getattr(self.module, name)(*arguments, **self.values | changes)

    def near_kink(self, one, other):
        low, high = np.minimum(one, other)[:, None], np.maximum(one, other)[:, None]
        return ((low <= self.kinks) & (self.kinks <= high)).any(axis=1)


def is_normalised(s):
    if s.record["discrete"]:
        steps = np.arange(1, 301)
        assert s.call("pmf", steps).sum() + s.call("sf", 300) == pytest.approx(1, rel=1e-11)
        return
    low, high = s.times[:-1], s.times[1:]
    rough = s.near_kink(low, high)
    stretch, back = (np.log, np.exp) if low[0] > 0 else (np.arcsinh, np.sinh)
    speed = np.exp if low[0] > 0 else np.cosh
    areas = integrate.tanhsinh(
        lambda y: s.call("pdf", back(y)) * speed(y), stretch(low[~rough]), stretch(high[~rough]), minlevel=4, maxlevel=7
    ).integral
    rest = s.call("cdf", low[0]) + s.total - s.call("cdf", high[-1]) + np.diff(s.call("cdf", s.times))[rough].sum()
    assert areas.sum() + rest == pytest.approx(s.total, rel=1e-9)


def tails_add_up(s):
    np.testing.assert_allclose(s.call("cdf", s.times) + s.call("sf", s.times), 1, rtol=1e-14)
    np.testing.assert_allclose(np.exp(s.call("logsf", s.times)), s.call("sf", s.times), rtol=1e-13)


def quantiles_invert(s):
    for forward, back in (("cdf", "ppf"), ("sf", "isf")):
        levels = s.call(forward, s.times)
        levels = levels[(levels > 0) & (levels < 0.9) & (levels != s.total)]
        np.testing.assert_allclose(s.call(forward, s.call(back, levels)), levels, rtol=1e-8)


def dominance_holds(s):
    by, own = s.record["construction"], s.call("sf", s.times)
    if s.formula:
        parent = np.array([float(s.formula(time)) for time in s.times[::4]])
        excess = (own[::4] - parent) * (-1 if by == "survival-power" else 1)
        assert ((np.abs(excess) if by == "none" else excess) <= 1e-9 * parent).all()
    if by == "power":
        assert (s.call("sf", s.times, xi=1.5 * s.values["xi"]) <= own * (1 + 1e-12)).all()
        assert (s.call("sf", s.times, xi=s.values["xi"] / 1.5) >= own * (1 - 1e-12)).all()
        at_zero = s.call("sf", s.times, xi=0)
        np.testing.assert_allclose(s.call("sf", s.times, xi=1e-15), at_zero, rtol=1e-7, atol=1e-13)
        if s.formula:
            np.testing.assert_allclose(at_zero[::4], parent, rtol=1e-9, atol=1e-300)


def gain_is_xi(s):
    if s.record["construction"] == "power" and not s.record["discrete"]:
        # The mean residual life at 0 integrates the survival function; it does not use eq. 8.
        assert s.call("mean", xi=0) == pytest.approx((1 + s.values["xi"]) * s.call("mrl", 0), rel=1e-9)


def draws_follow_the_cdf(s):
    draws, times = s.call("rvs", 400, rng=0), s.times[::3]
    counts, shares = (draws[:, None] <= times).sum(axis=0), s.call("cdf", times)
    assert np.minimum(stats.binom.cdf(counts, 400, shares), stats.binom.sf(counts - 1, 400, shares)).min() > 1e-5


@pytest.mark.parametrize("name", [pytest.param(one, marks=() if one in QUICK else pytest.mark.slow) for one in MODELS])
def test_properties(model, name):
    module = model(name)

    @settings(max_examples=12, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
    @given(typical(module.MODEL))
    def hold(values):
        sample = Sample(module, values)
        for check in (is_normalised, tails_add_up, quantiles_invert, dominance_holds, gain_is_xi, draws_follow_the_cdf):
            check(sample)

    hold()


def test_every_quick_model_is_in_the_catalog():
    assert set(QUICK) <= set(MODELS)
