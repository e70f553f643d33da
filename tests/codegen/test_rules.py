"""Each rewrite rule is sampled at high precision, so listing a rule tests it."""

import itertools

import pytest
import sympy as sp

from codegen import functions as fn
from codegen import rules
from codegen.rules import a, b, d, w, w0

EVERY = [rule for value in vars(rules).values() for rule in (value if type(value) is tuple else [value])]
EVERY = [rule for rule in EVERY if isinstance(rule, rules.Rule)]


def value(e, point):
    """By SymPy's own functions, not the product's evaluator."""
    e = fn.standard(fn.plain(e)).replace(fn.Phi, lambda x: sp.erfc(-x / sp.sqrt(2)) / 2)
    return e.xreplace(point).evalf(50)


def samples(rule):
    stops_at_one = rule.pattern.func in (fn.betainc, fn.beta_i, fn.Phiinv, sp.asin, sp.acos, sp.atanh)
    places = ["1/1000", "3/10", "9/10"] + ["7/2", "12"] * (not stops_at_one)
    for place, (first, second) in itertools.product(places, [("3/7", "5/2"), ("13/4", "2/3")]):
        x = sp.Rational(place) * (-1 if rule.at == -sp.oo else 1)
        start = sp.Rational(3, 4) if rule.at == w0 else rule.at
        yield {a: sp.Rational(first), b: sp.Rational(second), w: x, w0: start, d: x - start}


def holds(rule):
    for point in samples(rule):
        left = value(rule.pattern, point)
        if rule.name in {one.name for one in rules.DIFFERENCES}:  # an end at infinity is reached to 60 digits
            start = point[w0] if point[w0].is_finite else sp.sign(point[w0]) * sp.Integer(10) ** 60
            limit = value(rule.pattern, point | {w: start})
            left = (fn.standard(fn.plain(rule.pattern)).xreplace(point).evalf(90) - limit) if limit else left
        if not abs(left - value(rule.replacement, point)) < 1e-40 * max(1, abs(left)):
            return False
    return True


@pytest.mark.parametrize("rule", EVERY, ids=lambda rule: rule.name)
def test_a_rule_is_an_identity(rule):
    assert holds(rule)
    assert not holds(rules.Rule(rule.name, rule.pattern, rule.replacement * (1 + sp.Rational(1, 10**25)), rule.at))
