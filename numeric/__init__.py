"""Numbers: reference quadrature, float64 kernels, life data and inference.

The public names load on first use, so that `import numeric` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numeric.ageing.burning import burn_in as burn_in
    from numeric.ageing.burning import burn_in_for_cost as burn_in_for_cost
    from numeric.ageing.burning import burn_in_for_hazard as burn_in_for_hazard
    from numeric.ageing.burning import burn_in_for_mission as burn_in_for_mission
    from numeric.ageing.intensity import ageing_intensity as ageing_intensity
    from numeric.ageing.intensity import average_intensity as average_intensity
    from numeric.ageing.intensity import critical_values as critical_values
    from numeric.ageing.intensity import peakedness as peakedness
    from numeric.ageing.intensity import quasi_trend as quasi_trend
    from numeric.ageing.laws import law as law
    from numeric.ageing.shapes import hazard_shape as hazard_shape
    from numeric.ageing.shapes import mrl_shape as mrl_shape
    from numeric.ageing.shapes import relative_ageing as relative_ageing
    from numeric.ageing.shapes import useful_period as useful_period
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
    from numeric.plots.drawing import plot as plot
    from numeric.plots.empirical import rank_regression as rank_regression
    from numeric.report.page import write_report as write_report

_HOMES = {
    "plot": "plots.drawing",
    "rank_regression": "plots.empirical",
    "write_report": "report.page",
    "law": "ageing.laws",
    "hazard_shape": "ageing.shapes",
    "mrl_shape": "ageing.shapes",
    "relative_ageing": "ageing.shapes",
    "useful_period": "ageing.shapes",
    "burn_in": "ageing.burning",
    "burn_in_for_cost": "ageing.burning",
    "burn_in_for_hazard": "ageing.burning",
    "burn_in_for_mission": "ageing.burning",
    "ageing_intensity": "ageing.intensity",
    "average_intensity": "ageing.intensity",
    "critical_values": "ageing.intensity",
    "peakedness": "ageing.intensity",
    "quasi_trend": "ageing.intensity",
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
