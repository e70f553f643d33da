"""Fits of many samples that step together, which is several times quicker than one by one."""

from collections.abc import Sequence
from functools import cache

import derive
from numeric import Covariate, Fit, LifeData
from numeric.errors import InputError, NoAnswerError
from numeric.inference.fitting import fit_task
from numeric.search.lockstep import Task, run, together

load = cache(derive.load)


def fit_all(model: str, samples: Sequence[LifeData]) -> list[Fit | None]:
    """Each covariate is a stress with an inverse power law. None stands for a sample with no estimate."""

    def attempt(data: LifeData) -> Task[Fit | None]:
        stresses = [Covariate(column, "inverse-power") for column in data.covariates]
        try:
            return (yield from fit_task(load(model), data, {}, stresses, None))
        except (NoAnswerError, InputError):
            return None

    return run(together([attempt(data) for data in samples]))
