from types import SimpleNamespace

import numpy as np
import pytest

import numeric
from numeric.bridges import functions
from numeric.model import Model


class Picky(SimpleNamespace):
    __hash__ = object.__hash__


def test_one_bad_set_spoils_no_other(model):
    def logsf(t, *, scale):
        if np.any(scale == 2):
            raise ValueError("no distribution")
        if np.any(scale == 3):
            raise ArithmeticError("not accurate")
        return -t / scale

    picky = Model.of(Picky(MODEL=model("exponential").MODEL, logsf=logsf))
    point = {"t": 8, "scale": [1, 2, 3, 4, -1, np.nan]}
    np.testing.assert_equal(
        functions.value(picky, "logsf", point, -np.inf), [-8, -np.inf, np.nan, -2, -np.inf, -np.inf]
    )
    slopes = functions.derivative(picky, "logsf", (("scale",),), point, -np.inf)
    np.testing.assert_allclose(slopes[[0, 1, 3, 4, 5], 0], [8, 0, 0.5, 0, 0], rtol=1e-9)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_second_derivatives_in_any_unit(model, unit):
    names = ("t", "scale")
    found = functions.derivative(
        Model.of(model("exponential")), "logsf", (names, names), {"t": 3 * unit, "scale": unit}
    )
    np.testing.assert_allclose(found * unit**2, [[0, 1], [1, -6]], atol=1e-4)


def test_a_missing_library_is_named(model, monkeypatch):
    monkeypatch.setattr("numeric.bridges.find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match="pip install lifelines"):
        numeric.to_lifelines(model("weibull"))
