"""Each fact in the table, at values from SymPy's own arithmetic."""

import itertools

import pytest
import sympy as sp

from codegen.functions import standard
from derive.theorems import facts
from derive.theorems.facts import FUNCTIONS, p, q, w, x

TIMES = [
    sp.Rational(one) for one in ("-9", "-2.1", "-0.3", "-1e-3", "0", "1e-3", "0.4", "0.999", "1", "1.001", "2", "9")
]
ORDERS = [sp.Rational(one) for one in ("-2.5", "-0.4", "0", "0.5", "1", "1.01", "3")]
heads = pytest.mark.parametrize("head", FUNCTIONS, ids=lambda head: head.__name__)


def value_of(head, point):
    exact = head(*(point[letter] for letter in FUNCTIONS[head].arguments))
    return exact if exact.is_Rational else sp.re(standard(exact).evalf(60))


def points_of(head, orders=ORDERS, times=TIMES):
    function = FUNCTIONS[head]
    columns = [times if letter == x else orders[3::3] if letter == q else orders for letter in function.arguments]
    points = (dict(zip(function.arguments, row, strict=True)) for row in itertools.product(*columns))
    return [point | {w: value_of(head, point)} for point in points if function.domain.xreplace(point)]


def assert_true(listed, points):
    for given, then in listed:
        applying = [point for point in points if given.xreplace(point)]
        assert applying, given
        assert [point for point in applying if not then.xreplace(point)] == [], (given, then)


@heads
def test_bounds_and_facts(head):
    assert_true((*FUNCTIONS[head].bounds, *FUNCTIONS[head].facts), points_of(head))


@pytest.mark.parametrize("head", [head for head, one in FUNCTIONS.items() if one.pairs], ids=lambda head: head.__name__)
def test_pairs(head):
    others = {w: facts.other_w, x: facts.other_x, p: facts.other_p}
    pairs = itertools.product(points_of(head, ORDERS[::3], TIMES[::3]), repeat=2)
    assert_true(FUNCTIONS[head].pairs, [one | {others[key]: other[key] for key in other} for one, other in pairs])


@heads
def test_limits(head):
    for end, (given, limit) in FUNCTIONS[head].limits.items():
        near = {-sp.oo: -(10**8), sp.oo: 10**8, 0: sp.Rational(1, 10**20), 1: 1 - sp.Rational(1, 10**20)}[end]
        points = [point for point in points_of(head, times=[sp.S(near)]) if given.xreplace(point)]
        assert points
        assert all(abs(point[w] - limit.xreplace(point)) < 1e-7 for point in points)


def test_a_false_fact_would_be_caught():
    with pytest.raises(AssertionError):
        assert_true([(x < 0, w > 1 + x + x**2 / 2)], points_of(sp.exp))
