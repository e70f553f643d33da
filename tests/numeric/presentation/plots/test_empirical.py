import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import numeric
from numeric import LifeData, datasets
from numeric.errors import InputError, NoAnswerError
from numeric.presentation.plots.canvas import render

pytestmark = pytest.mark.filterwarnings("error")
KINDS = "survival", "hazard", "weibull", "inverse-weibull", "hazard-plot", "ttt"
TIMES = np.array([3.0, 5, 8, 9, 14, 20, 27, 31, 45, 60])
FAILED = np.array([1, 0, 1, 1, 0, 0, 1, 1, 1, 0], dtype=bool)


def drawn(data, kind, label="data"):
    ax = numeric.plot(data, kind, ax=Figure().add_subplot())
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_data()


def johnson_shares():
    """The textbook recursion, with Benard's formula."""
    ranks, rank = [], 0.0
    for left in np.arange(10, 0, -1)[FAILED]:
        rank += (11 - rank) / (left + 1)
        ranks.append(rank)
    return (np.array(ranks) - 0.3) / 10.4


def test_the_survival_line_is_kaplan_meier():
    data = stats.CensoredData.right_censored(TIMES, ~FAILED)
    between = TIMES[:-1] + 0.5
    found = np.interp(between, *drawn(data, "survival", "data (Kaplan-Meier)"))
    assert found == pytest.approx(stats.ecdf(data).sf.evaluate(between))
    assert list(drawn(data, "survival", "still running")[0]) == list(TIMES[~FAILED])


def test_inspections_give_turnbulls_line():
    data = LifeData.from_intervals([0, 10, 20, 30], [10, 20, 30, math.inf], count=[2, 3, 1, 4])
    assert np.interp([10, 20, 30], *drawn(data, "survival", "data (Turnbull)")) == pytest.approx([0.8, 0.5, 0.4])


@pytest.mark.parametrize(
    ("paper", "height"), [("weibull", stats.gumbel_l.ppf), ("inverse-weibull", stats.gumbel_r.ppf)]
)
def test_probability_paper_and_its_regression(paper, height):
    data, x, y = LifeData.from_times(TIMES, FAILED), np.log(TIMES[FAILED]), height(johnson_shares())
    assert np.array(drawn(data, paper)) == pytest.approx(np.array([TIMES[FAILED], y]))
    line, found = stats.linregress(x, y), numeric.rank_regression(data, paper)
    expected = line.slope, math.exp(-line.intercept / line.slope), line.rvalue
    assert (found.shape, found.scale, found.correlation) == pytest.approx(expected)
    line, found = stats.linregress(y, x), numeric.rank_regression(data, paper, horizontal=True)
    assert (found.shape, found.scale) == pytest.approx((1 / line.slope, math.exp(line.intercept)))


def test_counts_rank_like_repeated_rows():
    times = np.repeat([2.0, 5, 11], [3, 1, 4])
    line = stats.linregress(np.log(times), stats.gumbel_l.ppf((np.arange(1, 9) - 0.3) / 8.4))
    assert numeric.rank_regression(LifeData.from_times([2, 5, 11], count=[3, 1, 4])).shape == pytest.approx(line.slope)


def test_the_hazard_plot_sums_reciprocal_reverse_ranks():
    expected = np.cumsum(1 / np.arange(10, 0, -1)[FAILED])
    assert drawn(LifeData.from_times(TIMES, FAILED), "hazard-plot")[1] == pytest.approx(expected)
    late = LifeData.from_times([4, 6, 9], entry=[0, 0, 5])  # two at risk, then two again, then one
    assert drawn(late, "hazard-plot")[1] == pytest.approx([0.5, 1, 2])


def test_the_ttt_plot_is_aarsets():
    on_test = [np.minimum(TIMES, time).sum() / TIMES.sum() for time in [0, *TIMES]]
    assert np.array(drawn(TIMES, "ttt")) == pytest.approx(np.array([np.arange(11) / 10, on_test]))


def test_the_observed_hazard_is_failures_over_time_on_test():
    rates, edges, _ = numeric.plot(TIMES, "hazard", ax=Figure().add_subplot()).patches[0].get_data()
    on_test = np.diff([np.minimum(TIMES, edge).sum() for edge in edges])
    assert rates == pytest.approx(np.diff(np.searchsorted(TIMES, edges, side="right")) / on_test)


@pytest.mark.slow
def test_a_million_censored_rows_make_a_small_and_true_picture():
    rng = np.random.default_rng(1)
    lives, stops = rng.exponential(50, 10**6), rng.uniform(0, 200, 10**6)
    data = LifeData.from_times(np.minimum(lives, stops), lives <= stops)
    times, heights = drawn(data, "survival", "data (Kaplan-Meier)")
    assert heights == pytest.approx(np.exp(-times / 50), abs=0.005)
    assert np.subtract(*drawn(data, "ttt")) == pytest.approx(0, abs=0.005)
    found = numeric.rank_regression(data)
    assert (found.shape, found.scale) == pytest.approx((1, 50), rel=0.005)
    for kind in KINDS:
        assert len(render(lambda ax, kind=kind: numeric.plot(data, kind, ax=ax), "svg")) < 300_000


@pytest.mark.parametrize("kind", KINDS)
def test_with_no_failures_there_is_nothing_to_plot(kind):
    with pytest.raises(NoAnswerError, match="no unit has failed"):
        drawn(LifeData.from_times(TIMES, False), kind)


def test_regressions_that_cannot_be_made():
    with pytest.raises(NoAnswerError, match="two different times"):
        numeric.rank_regression([4, 4, 4])
    with pytest.raises(NoAnswerError, match="entered late"):
        numeric.rank_regression(LifeData.from_times(TIMES, entry=1))
    with pytest.raises(InputError, match="no paper 'normal'"):
        numeric.rank_regression(datasets.load("kevlar"), "normal")
