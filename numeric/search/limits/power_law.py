"""The law F = (t/scale)^(1/xi) on (0, scale), laid out like a generated module.

It is what a power descendant becomes when its parent shrinks to one life, `scale`, and only the flaws vary.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.logs import log1mexp
from numeric.search.law_functions import LawFunctions

_quiet = np.errstate(all="ignore")


@dataclass(frozen=True)
class PowerLaw(LawFunctions):
    IS_LIMIT_LAW = True
    MODEL: ClassVar[Mapping[str, object]] = {
        "format": 1,
        "name": "power-law",
        "parent": "power-law",
        "construction": "none",
        "parameters": {
            "scale": {"role": "scale", "range": [0, None]},
            "xi": {"role": "shape", "range": [0, None], "typical": [0.05, 5]},
        },
        "support": ["0", "scale"],
        "scale_family": True,
    }

    @_quiet
    def logcdf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.log(np.minimum(np.maximum(t, 0.0) / parameters["scale"], 1.0)) / parameters["xi"]

    @_quiet
    def logpdf(self, t: ArrayLike, **parameters: float) -> Any:
        xi, scale = parameters["xi"], parameters["scale"]
        x = np.divide(t, scale)
        power = np.where(np.equal(xi, 1), 0 * x, (1 / xi - 1) * np.log(x))
        return np.where((x < 0) | (x > 1), -np.inf, power - np.log(xi) - np.log(scale))[()]

    @_quiet
    def logsf(self, t: ArrayLike, **parameters: float) -> Any:
        return log1mexp(self.logcdf(t, **parameters))[()]

    @_quiet
    def hazard(self, t: ArrayLike, **parameters: float) -> Any:
        within = np.exp(self.logpdf(t, **parameters) - self.logsf(t, **parameters))
        return np.where(np.greater(t, parameters["scale"]), np.inf, within)[()]

    @_quiet
    def mrl(self, t: ArrayLike, **parameters: float) -> Any:
        xi, scale = parameters["xi"], parameters["scale"]
        left = np.maximum(np.subtract(scale, t), 0.0)
        general = (left / self.sf(t, **parameters) - xi * np.asarray(t)) / (1 + xi)  # Baker's eq. 9
        near_end = left / 2 * (1 + (1 / xi - 1) * left / scale / 6)  # where eq. 9 cancels
        within = np.where(left < 1e-5 * scale * min(xi, 1), near_end, general)
        return np.where(np.less(t, 0), self.mean(**parameters) - np.asarray(t), within)[()]

    @_quiet
    def ppf(self, q: ArrayLike, **parameters: float) -> Any:
        return parameters["scale"] * np.power(q, parameters["xi"])

    @_quiet
    def isf(self, q: ArrayLike, **parameters: float) -> Any:
        return parameters["scale"] * np.exp(parameters["xi"] * np.log1p(np.negative(q)))

    def moment(self, order: float, **parameters: float) -> float:
        shortening = 1 + order * parameters["xi"]
        return float(parameters["scale"] ** order / shortening) if shortening > 0 else math.inf
