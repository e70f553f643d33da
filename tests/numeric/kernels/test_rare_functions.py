"""The rarer functions of log-scale numbers, and their slopes, against mpmath."""

import numpy as np
import pytest
from mpmath import mp

from numeric.kernels import rare_functions
from numeric.kernels.log_numbers import LogNumber
from numeric.reference.functions import in_mpmath


def at(function, log_x, sign=1.0):
    """ln |f(x)|, and its slope in ln |x|."""
    with np.errstate(all="ignore"):
        found = function(LogNumber(np.array([log_x]), sign, LogNumber(0.0)))
        return found.log.item(), found.slope.value().item()


def by_mpmath(function, log_x):
    with mp.workdps(60):
        before, size, after = (mp.log(abs(function(mp.exp(log_x + step * mp.mpf(10) ** -15)))) for step in (-1, 0, 1))
        return pytest.approx((float(size), float((after - before) * 10**15 / 2)), rel=2e-11, abs=1e-14)


@pytest.mark.parametrize("order", [1e-3, 0.45, -2.7, 300.3])
@pytest.mark.parametrize("log_z", [-5000.0, -50.0, -2.0, 1.0, 30.0])
def test_besselk(order, log_z):
    expected = by_mpmath(lambda z: mp.exp(z) * mp.besselk(order, z), log_z)
    assert at(lambda z: rare_functions.scaled_besselk(order, z), log_z) == expected


@pytest.mark.parametrize("order", [0, 1])
def test_besselk_of_a_whole_order_near_zero(order):
    expected = by_mpmath(lambda z: 1 / z if order else -mp.log(z / 2) - mp.euler, -900.0)
    assert at(lambda z: rare_functions.scaled_besselk(order, z), -900.0) == expected


@pytest.mark.parametrize("log_w", [-900.0, -1.0, 20.0, 900.0])
def test_asinh_below_zero(log_w):
    assert at(rare_functions.asinh, log_w, sign=-1.0) == by_mpmath(mp.asinh, log_w)


@pytest.mark.parametrize("z", [-1e4, -300.0, -6.0, -0.1])
def test_the_normal_quantile_in_both_tails(z):
    with mp.workdps(40):
        tail = mp.ncdf(z)
        expected = pytest.approx((np.log(-z), float(tail / mp.npdf(z) / z)), rel=1e-13)
        assert float(in_mpmath("Phiinv")(tail) / z - 1) == pytest.approx(0, abs=1e-30)
        log_tail = float(mp.log(tail))
    assert at(lambda p: rare_functions.probit(p, 1 - p), log_tail) == expected
    assert at(lambda rest: rare_functions.probit(1 - rest, rest), log_tail) == expected
