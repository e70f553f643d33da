"""Laws of the kinds that fresh ones have shown to be hard, held to their truth in the same way."""

import pytest
import sympy as sp
from sympy import exp, log, sqrt

import derive
from tests.generated.laws import Law, Phi, t
from tests.generated.trial import tried

HALF_LINE, LINE, UNIT = (sp.S.Zero, sp.oo), (-sp.oo, sp.oo), (sp.S.Zero, sp.S.One)
GROWTH, ODDS = exp(t) - 1, log(1 + t / (1 - t))
FLEXIBLE, SLOW_START = exp(t - 1 / t), exp(-1 / GROWTH)
ON_CIRCLE = 1 - exp(1 - exp(t / (2 * sp.pi - t)))
LAWS = {
    "a logarithmic tail at a finite end": (ODDS / (1 + ODDS), UNIT, "survival", "power"),
    "a hazard whose survival underflows with its slope": (2 * Phi(t) / (1 + Phi(t)), LINE, "hazard", "none"),
    "a cdf that is noise deep in the other tail": (1 - (1 + FLEXIBLE) * exp(-FLEXIBLE), HALF_LINE, "hazard", "none"),
    "a ratio that tends to 1 with no order": (GROWTH / sqrt(1 + GROWTH**2), HALF_LINE, "hazard", "none"),
    "terms whose own integrals diverge": (t / sqrt(1 + t**2), HALF_LINE, "pdf", "none"),
    "a kink far in a tail": (sp.tanh(t**2 + abs(t - 4) + t - 4), HALF_LINE, "survival", "none"),
    "a tail that falls past every precision in one step": (1 - 1 / (2 * exp(100 * t**5) - 1), HALF_LINE, "pmf", "none"),
    "a part that changes sign far out": (Phi(log(t**2 * exp(t / 250) / 250000)), HALF_LINE, "pdf", "none"),
    "a power of a square": (1 - ((1 - Phi(log(t))) ** 2) ** sp.Rational(37, 10), HALF_LINE, "survival", "none"),
    "the logarithm of an exponential": (SLOW_START * (1 - log(SLOW_START)), HALF_LINE, "hazard", "none"),
    "a hazard that cancels to 0 at the start": (1 - sp.tanh(1 / t - 1), UNIT, "hazard", "none"),
    "a wave up to an end that no float holds": (sp.sin(sp.pi * ON_CIRCLE / 2), (sp.S.Zero, 2 * sp.pi), "cdf", "none"),
    "a double exponential under a heavy tail": (t / (1 + t) * (1 - exp(-sp.sinh(t))), HALF_LINE, "cdf", "none"),
    "a root of 0 at the first life": (sqrt(1 - 4 ** -(t / 9 + sp.tanh(t - 7) + sp.tanh(7))), HALF_LINE, "pmf", "none"),
    "a part of a mixture that cancels twice": ((1 - (1 + t) * exp(-t) + exp(-1 / t)) / 2, HALF_LINE, "cdf", "none"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", LAWS)
def test_a_hard_law_is_right(kind):
    outcome = tried(Law(*LAWS[kind], values={}, ranges={}, marks=()))
    assert outcome.status == "right", outcome.detail


@pytest.mark.slow
def test_a_mean_that_diverges_only_beyond_the_floats_is_infinite():
    """The descendant's survival is about exp(-2 ln(t)^0.9), which falls more slowly than any power."""
    module = derive.derive(cumhazard="log(1 + t)^(9/10)", by="cdf-power").module
    assert module.mean(lam=2.3) == float("inf")
