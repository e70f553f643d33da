"""An extrapolated sum holds the true one, or is not given. The true ones are mpmath's integrals."""

from contextlib import suppress

import pytest
from flint import arb, ctx
from mpmath import mp

from numeric.reference.balls import UndefinedError, UnsettledError, as_ball
from numeric.reference.functions import FUNCTIONS
from numeric.reference.series import SeemsToDivergeError
from numeric.reference.slow_series import extrapolated_series, single_series


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(192), mp.workdps(25):
        yield


def weight(b):
    return lambda i: FUNCTIONS["Pow"](arb(-1), i) * FUNCTIONS["binomial"](arb(b) - 1, i)


def only_early(term):
    """As an inner sum is, which cannot be had at a remote index."""

    def early(i):
        if i > 1000:
            raise UnsettledError
        return term(i)

    return early


def mean(a, b):
    """Of the law whose cdf is 1 - (1 - (1 - e^-t)^a)^b."""
    term = only_early(lambda i: b * weight(b)(i) * ((a * (i + 1) + 1).digamma() + arb.const_euler()) / (i + 1))
    return extrapolated_series(term, weight(b), 0, 30)


@pytest.mark.parametrize(("a", "b"), [(0.35, 0.6), (1.3, 0.4), (3.7, 1.3)])
def test_terms_with_a_logarithm(a, b):
    true = mp.quad(lambda t: (-mp.expm1(a * mp.log1p(-mp.exp(-t)))) ** b, [0, 1e-6, 1e-3, 0.1, 1, 10, 40, 200])
    total = mean(a, b)
    assert total.contains(as_ball(true))
    assert total.rad() < 1e-7


@pytest.mark.parametrize(("a", "b"), [(1e-4, 0.4), (0.003, 1.2), (0.03, 1.3), (0.05, 0.6), (0.03, 3.7)])
def test_terms_that_have_yet_to_turn_are_not_extrapolated(a, b):
    with pytest.raises(UnsettledError):
        mean(a, b)


@pytest.mark.parametrize("rate", [1e-4, 1e-9, 1e-13, 1e-40, 1e-90])
def test_terms_that_are_cut_off_far_out_mislead_no_one(rate):
    with suppress(UnsettledError):
        total = single_series(lambda i: weight(1.25)(i) * (-rate * i).exp(), 0, 30)
        assert total.contains((-arb(-rate).expm1()) ** 0.25)


def test_a_logarithm_is_not_taken_for_divergence():
    with pytest.raises(UnsettledError):
        single_series(lambda i: weight(0.003)(i) * (i + 2).log() / (i + 1), 0, 30)


def test_divergence_is_told_from_the_first_terms():
    with pytest.raises(SeemsToDivergeError):
        extrapolated_series(only_early(lambda i: weight(0.4)(i) * (i + 2).log()), weight(0.4), 0, 30)
    with pytest.raises(UndefinedError):
        extrapolated_series(only_early(lambda i: arb(-1.3) ** i / (i + 1)), lambda i: arb(-1.3) ** i, 0, 30)
