"""Files that users stored with release 0.1 still open, whole."""

import json
import math

import pytest
import sympy as sp
from scipy import stats

import derive
import numeric
from numeric import datasets

HALF = math.exp(-0.5)


def test_a_module_of_format_1_is_fitted_and_analysed(old_module):
    assert old_module.MODEL["format"] == 1
    fit = numeric.fit(old_module, datasets.load("electrical"))
    assert fit.loglik == pytest.approx(-519.65993, abs=1e-5)
    assert fit.estimates["xi"] == pytest.approx(1.374, abs=1e-3)  # Baker's Table 1
    assert numeric.hazard_shape(fit.law).name == "bathtub"


def test_a_new_module_offers_all_that_the_stored_one_does(old_module):
    new = derive.load("lambda-weibull")
    values = {"shape": 2.5, "scale": 1000, "xi": 1.4}
    assert set(old_module.__all__) <= set(new.__all__)
    assert_holds(new.MODEL, {key: value for key, value in old_module.MODEL.items() if key != "format"})
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard", "mrl"):
        assert getattr(new, name)(t=[100, 500], **values) == pytest.approx(
            getattr(old_module, name)([100, 500], **values)
        )
    for name in ("ppf", "isf"):
        assert getattr(new, name)(q=0.2, **values) == pytest.approx(getattr(old_module, name)(0.2, **values))
    assert new.mean(**values) == pytest.approx(1000 * math.gamma(1.4) / 2.4)
    assert new.moment(order=2, **values) == pytest.approx(1e6 * math.gamma(1.8) / 3.8)
    assert new.var(**values) == pytest.approx(old_module.var(**values))
    assert new.baker_parameters(**values) == pytest.approx(old_module.baker_parameters(**values))
    assert stats.kstest(new.rvs(size=2000, rng=1, **values), lambda t: old_module.cdf(t, **values)).pvalue > 0.001
    assert new.as_scipy()(**values).ccdf(500) == pytest.approx(old_module.sf(500, **values))


def test_a_parent_file_of_version_1_is_derived(stored):
    result = derive.derive(stored / "parents.toml", name="transmuted-exponential", by="none")
    assert result.module.cdf(1, scale=2, p=-1) == pytest.approx((1 - HALF) ** 2)
    assert result.module.MODEL["parameters"]["p"]["typical"] == [-0.9, 0.9]
    assert "my notes" in result.report
    claim = "survival = (1 - p)*exp(-θ*t) + p*exp(-2*θ*t)"
    assert derive.check(stored / "parents.toml", name="transmuted-exponential", by="none", claim=claim)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values", "survival"),
    [
        ("ramp", {"scale": 2}, 0.75),
        ("by-survival", {"scale": 2}, HALF),
        ("by-hazard", {"scale": 2}, math.exp(-0.25)),
        ("by-cumhazard", {"scale": 2}, math.exp(-0.25)),
        ("coin", {"p": 0.3}, 0.7),
        ("steps", {"rate": 0.5}, HALF),
        ("pair", {"scale_1": 2, "scale_2": 2}, math.exp(-1)),
    ],
)
def test_every_key_of_a_parent_file(stored, name, values, survival):
    result = derive.derive(stored / "parents.toml", name=name, by="none")
    assert isinstance(result.survival, sp.Expr)
    assert result.module.sf(1, **values) == pytest.approx(survival)


def test_a_fit_s_json_keeps_its_keys_and_figures(stored, command):
    old = json.loads((stored / "electrical_fit.json").read_text("utf-8"))
    del old["test"]["p_value"]  # corrected
    # The corrections that the changelog lists: electrical does not show flaws, and xi has no log-normal interval.
    old |= {"supports_gain": False}
    del old["gain"], old["hessian_intervals"]["xi"]
    new = command("fit electrical --at 1000 --json")
    assert_holds(new, old)
    assert new["gain"] is None


SENTENCES = ("findings", "caveats", "reading", "warnings")


def assert_holds(new, old, where=""):
    """Keys may be added, a missing figure may be supplied, and sentences may be reworded."""
    if isinstance(old, dict):
        for key, value in old.items():
            if key in SENTENCES:
                assert isinstance(new[key], list)
            else:
                assert_holds(new[key], value, f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for new_item, old_item in zip(new, old, strict=True):
            assert_holds(new_item, old_item, where)
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-3), where
    elif old is not None:
        assert new == old, where
