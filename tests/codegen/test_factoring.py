import pytest
import sympy as sp

from codegen.factoring import factorized

x, y = sp.symbols("x y", positive=True)
DECIMAL = sp.Rational("0.123456789")


def test_a_polynomial_is_factored():
    assert factorized(x**2 - y**2) == (x - y) * (x + y)


@pytest.mark.parametrize("power", [sp.exp(DECIMAL * x), sp.exp(-DECIMAL * x), x**DECIMAL, x ** (DECIMAL * y)])
def test_a_decimal_power_is_kept_whole_and_the_rest_is_factored(power):
    assert factorized(y**2 * power + y**2 - power - 1) == (y - 1) * (y + 1) * (power + 1)
