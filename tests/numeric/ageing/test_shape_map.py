import numpy as np
import pytest

from numeric.ageing import shape_map as mapping
from numeric.ageing.shape_map import NOT_DETERMINED, Sweep, shape_map
from numeric.ageing.shapes import Shape
from numeric.errors import InputError


def grid(found):
    return np.meshgrid(found.across.centres, found.up.centres, indexing="ij")


def test_a_curved_border_is_followed_to_the_cell_and_a_failure_is_not_a_shape(model, monkeypatch):
    def shape_of(law):
        shape, scale = law.parameters["shape"], law.parameters["scale"]
        if scale > 2.5:
            raise ArithmeticError
        return Shape("increasing" if shape * scale > 1 else "decreasing")

    monkeypatch.setattr(mapping, "hazard_shape", shape_of)
    found = shape_map(model("weibull"), Sweep("shape", 0, 3), Sweep("scale", 0, 3), {})
    shape, scale = grid(found)
    expected = np.select([scale > 2.5, shape * scale > 1], [NOT_DETERMINED, "increasing"], "decreasing")
    assert np.all(found.shapes == expected)


@pytest.mark.parametrize(
    ("across", "cause"),
    [
        (Sweep("shape", -1, 3), "only from 0"),
        (Sweep("shape", 3, 1), "lower number"),
        (Sweep("k", 1, 3), "no parameter"),
    ],
)
def test_a_bad_span_is_refused(model, across, cause):
    with pytest.raises(InputError, match=cause):
        shape_map(model("lambda-weibull"), across, Sweep("xi", 0, 3), {})


def test_a_parameter_with_no_value_is_named(model):
    with pytest.raises(InputError, match="needs a value for xi"):
        shape_map(model("lambda-weibull"), Sweep("shape", 1, 3), Sweep("scale", 1, 3), {})


@pytest.mark.slow
def test_the_exponentiated_weibull_has_the_four_regions_of_mudholkar_and_srivastava(model):
    found = shape_map(model("exponentiated-weibull"), Sweep("shape", 0.2, 3), Sweep("nu", 0, 3), {})
    shape, nu = grid(found)
    starts_rising, ends_rising = shape * nu > 1, shape > 1
    expected = np.select(
        [starts_rising & ends_rising, starts_rising, ends_rising], ["increasing", "unimodal", "bathtub"], "decreasing"
    )
    clear_of_borders = (abs(shape * nu - 1) > 0.02) & (abs(shape - 1) > 0.02)
    assert np.all((found.shapes == expected)[clear_of_borders])
