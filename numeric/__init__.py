"""Numbers: reference quadrature, float64 kernels, life data and inference.

The public names load on first use, so that `import numeric` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numeric.inference.covariates import Covariate as Covariate
    from numeric.inference.fitting import Fit as Fit
    from numeric.inference.fitting import fit as fit
    from numeric.lifedata.data import LifeData as LifeData

_HOMES = {
    "Covariate": "inference.covariates",
    "Fit": "inference.fitting",
    "LifeData": "lifedata.data",
    "fit": "inference.fitting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(_HOMES)
