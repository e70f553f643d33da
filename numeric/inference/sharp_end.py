"""The optimism of a power descendant's likelihood: how much a sharp end raises it by chance.

As the parent narrows, the support comes to end at the longest life, and under stresses at a line or a plane through
the longest. A parameter that is fitted to one unit in that way gains more by chance than χ² and AICc allow for.
"""

import math

from numeric.inference.fitting import Fit
from numeric.search import family, quantiles

# Both were set by simulating flawless Weibull, gamma and lognormal lives, from 8 to 400 units.
OPTIMISM = 1.5  # in log-likelihood, for each parameter of the end
_HALVING_FAILURES = 10.0  # an end that is blurred over this many failures has half the optimism


def end_parameters(fit: Fit) -> int:
    """The scale, and each free coefficient of a stress that acts on life."""
    return 1 + sum(not each.on_hazard and each.coefficient in fit.free for each in fit.covariates)


def optimism_at_limit(fit: Fit) -> float:
    """The allowance in log-likelihood for a fit at the power-law limit, and 0 for any other."""
    return OPTIMISM * end_parameters(fit) if fit.limit_law == "power-law" else 0.0


def optimism(fit: Fit) -> float:
    """The same for any fit of a descendant. It fades as the parent blurs the end."""
    if not fit.gain or fit.point.model is not fit.model:
        return optimism_at_limit(fit)
    (spread,) = quantiles.centres_and_spreads(fit.model, [fit.point.values])[1].tolist()
    blurred = 0.0 if math.isnan(spread) else fit.data.failures * spread / fit.point.values["xi"]
    return OPTIMISM * end_parameters(fit) / (1 + blurred / _HALVING_FAILURES)


def leaves_parent_within(fit: Fit, drop: float) -> bool:
    """Whether the parent lies within this drop in log-likelihood, once the limit's optimism is taken off."""
    return fit.parent_loglik is not None and fit.loglik - optimism_at_limit(fit) - fit.parent_loglik < drop


def is_only_source_of_optimism(fit: Fit) -> bool:
    """Whether the parent is smooth, with no free shape but one that narrows it as the Weibull's does.

    Any other has further limits and edges to gain by. One that narrows slowly, as the Gompertz does, also gains more.
    """
    if not family.is_smooth(fit.model) or family.has_parts(fit.model):
        return False
    shapes = [name for name in fit.model.named("shape", "weight") if name in fit.free]
    narrowing = quantiles.concentration(fit.model)
    return not shapes or (narrowing is not None and not narrowing.is_slow and shapes == [narrowing.name])
