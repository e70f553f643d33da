"""Fits of many samples that step together, which is several times quicker than one by one."""

from collections.abc import Sequence
from functools import cache

import derive
from numeric import Covariate, Fit, LifeData, fit
from numeric.errors import InputError, NoAnswerError
from numeric.search.scheduler import side_by_side

load = cache(derive.load)


def fit_all(model: str, samples: Sequence[LifeData]) -> list[Fit | None]:
    """Each covariate is a stress with an inverse power law. None stands for a sample with no estimate."""

    def attempt(data: LifeData) -> Fit | None:
        stresses = [Covariate(column, "inverse-power") for column in data.covariates]
        try:
            return fit(load(model), data, covariates=stresses)
        except (NoAnswerError, InputError):
            return None

    return side_by_side(attempt, samples)
