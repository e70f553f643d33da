"""Far outside the typical ranges, a module's values are right or an error."""

import math

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import derive
from derive import derivation
from derive.laws import catalog, names
from derive.laws.request import descendant_of
from derive.verification.probes import FAR_TOLERANCE, TITLE, far_case, probe

DECADES = {"shape": (-4, 6), "xi": (-4, math.log10(300))}
SETS = 6
MOST_REFUSED = 0.02


def test_a_run_probes_far_out():
    (line,) = (check for check in derive.derive("weibull", by="none").checks if check.name == TITLE)
    assert line.status == "checked"


@pytest.mark.slow
@pytest.mark.parametrize(("wrong_from", "trusted_to"), [(100, 37), (10, 4)])
def test_a_module_that_is_wrong_far_out_is_made_to_raise_there(monkeypatch, wrong_from, trusted_to):
    text = derivation.module_text

    def spoiled(*arguments):
        sound = text(*arguments)
        line = 'return _FAMILY.at("sf", t, a)'
        assert sound.count(line) == 1
        return sound.replace(line, f"{line} * (1 + 0.001 * (np.max(a) > {wrong_from}))")

    monkeypatch.setattr(derivation, "module_text", spoiled)
    found = derive.derive(cumhazard="t^a", by="none", name="spoiled")
    assert [check.status for check in found.checks if check.name == TITLE] == ["limited"]
    assert found.module.sf(1, a=trusted_to) == pytest.approx(math.exp(-1), rel=1e-14)
    with pytest.raises(ArithmeticError, match="accurate only for a from"):
        found.module.sf(1, a=[1, wrong_from + 1])


@pytest.mark.slow
def test_an_end_of_the_support_that_overflows_gives_no_wrong_value(model):
    module = model("mudholkar-weibull")
    assert "trusted" not in module.MODEL
    with pytest.raises(ArithmeticError):  # the end is 760^250
        module.sf(1, shape=0.004, theta=760)


@st.composite
def far_values(draw, d):
    """Shapes from 1e-4 to 1e6, and xi up to 300. Times, weights and the like stay typical."""
    values = {}
    for one in d.parameters:
        kind = "xi" if one.name == "xi" else one.role
        share = draw(st.randoms(use_true_random=True)).random()
        if one.symbol in d.unit.free_symbols:
            values[one.symbol] = 1.0
        elif kind in DECADES and (one.low, one.high) == (0, math.inf):
            low, high = DECADES[kind]
            values[one.symbol] = 10 ** (low + share * (high - low))
        else:
            values[one.symbol] = one.at(share)
    return d.parent.ordered(values)


def _probes(module, d):
    found = []

    @settings(
        max_examples=SETS,
        deadline=None,
        derandomize=True,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(far_values(d))
    def right_or_an_error(values):
        if case := far_case(d, values):
            found.append(probe(module, [case]))
            assert found[-1].worst[0] <= FAR_TOLERANCE, found[-1].worst

    right_or_an_error()
    return found


@pytest.mark.slow
def test_the_whole_catalog_far_out(model):
    probes = []
    for name in names.entries():
        parent = catalog.lookup(name)
        d = descendant_of(name, by="power" if parent.total == 1 and parent.low.is_nonnegative else "none")
        module = model(d.name)
        assert "trusted" not in module.MODEL, name
        probes += _probes(module, d)
    assert len(probes) > SETS * len(names.entries()) / 2
    assert sum(one.refused for one in probes) <= MOST_REFUSED * sum(one.trials for one in probes)
