"""Limits of 0 times infinity in which no factor has an order."""

import pytest
import sympy as sp

from codegen.limits import End
from derive.notation.formula import parse, t


@pytest.mark.parametrize(
    ("formula", "at", "limit"),
    [
        ("(1 - log(t))^a*exp(1 - (1 - log(t))^a)", 0, 0),
        ("exp(log(1 + t)^a)/log(1 + t)^a", sp.oo, sp.oo),
        ("exp(-1/t)*log(exp(-1/t)/(1 + exp(-1/t)))", 0, 0),
    ],
)
def test_a_limit_is_read_in_an_inner_part(formula, at, limit):
    assert End(t, sp.S(at)).limit(parse(formula)) == limit
