"""Numbers: reference quadrature, float64 kernels, life data and inference.

The public names load on first use, so that `import numeric` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numeric.inference.bootstrapping import bootstrap as bootstrap
    from numeric.inference.covariates import Covariate as Covariate
    from numeric.inference.fitting import Fit as Fit
    from numeric.inference.fitting import fit as fit
    from numeric.inference.intervals import profile_interval as profile_interval
    from numeric.inference.intervals import profile_loglik as profile_loglik
    from numeric.inference.moments import lambda_exponential_moments as lambda_exponential_moments
    from numeric.inference.summary import summarise as summarise
    from numeric.lifedata.data import LifeData as LifeData
    from numeric.lifedata.nonparametric import survival_curve as survival_curve
    from numeric.lifedata.reader import read as read

_HOMES = {
    "Covariate": "inference.covariates",
    "Fit": "inference.fitting",
    "LifeData": "lifedata.data",
    "fit": "inference.fitting",
    "bootstrap": "inference.bootstrapping",
    "summarise": "inference.summary",
    "profile_interval": "inference.intervals",
    "profile_loglik": "inference.intervals",
    "lambda_exponential_moments": "inference.moments",
    "read": "lifedata.reader",
    "survival_curve": "lifedata.nonparametric",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
