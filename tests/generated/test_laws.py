"""Generated laws derive, and are right. `benchmarks/generated.py` tries a thousand fresh ones."""

from dataclasses import replace

import pytest
import sympy as sp

from tests.generated import trial
from tests.generated.laws import drawn

QUICK, MORE = (1, 7, 8), (0, 2, 3, 4, 5, 11, 12, 13, 14, 18)  # the first are the cheapest


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in MORE)])
def test_a_generated_law_is_right(seed):
    law = drawn(seed)
    outcome = trial.tried(law)
    assert outcome.status == "right", f"{law}\n{outcome.detail}"


@pytest.mark.slow
def test_a_module_of_a_slightly_different_law_is_caught(monkeypatch):
    law, truth = replace(drawn(1), by="none"), trial.Truth
    power = 1 + sp.Rational(1, 10**7)
    monkeypatch.setattr(trial, "Truth", lambda law: truth(replace(law, cdf=law.cdf**power)))
    assert trial.tried(law).status == "wrong"
