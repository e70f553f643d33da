"""Estimates for libraries that have no notion of a limit, or of a fit's status."""

import warnings

from numeric.inference.fitting import Fit
from numeric.search.family import Values
from numeric.search.nearest import nearest_values


def finite_estimates(fit: Fit) -> Values:
    """With a warning wherever `numeric.fit` would have said more than the numbers."""
    values, loglik = nearest_values(fit.search)
    notes = list(fit.warnings)
    if fit.status == "limit":
        notes.append("The best fit is a limit, in which a parameter runs to 0 or infinity. These values stop short.")
    if shortfall := round(fit.loglik - loglik, 2):
        notes.append(f"Their log-likelihood is lower by {shortfall}.")
    if fit.status == "flat":
        notes.append("The likelihood is flat: very different parameters fit equally well.")
    if notes:
        warnings.warn(f"{fit.model.name}: {' '.join(notes)} See numeric.fit.", RuntimeWarning, stacklevel=3)
    return values
