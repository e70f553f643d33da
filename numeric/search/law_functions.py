"""What a law that is written by hand, and not generated, must offer: every function that a generated module has."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class LawFunctions(ABC):
    """A law gives the abstract functions, and the rest follow from those."""

    @abstractmethod
    def logpdf(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def logcdf(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def logsf(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def hazard(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def mrl(self, t: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def ppf(self, q: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def isf(self, q: ArrayLike, **parameters: float) -> Any: ...

    @abstractmethod
    def moment(self, order: float, **parameters: float) -> float: ...

    def pdf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logpdf(t, **parameters))

    def cdf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logcdf(t, **parameters))

    def sf(self, t: ArrayLike, **parameters: float) -> Any:
        return np.exp(self.logsf(t, **parameters))

    def cumhazard(self, t: ArrayLike, **parameters: float) -> Any:
        return 0.0 - self.logsf(t, **parameters)

    def mean(self, **parameters: float) -> float:
        return self.moment(1, **parameters)

    def var(self, **parameters: float) -> float:
        second = self.moment(2, **parameters)
        return second - self.mean(**parameters) ** 2 if second < math.inf else second

    def rvs(self, size: Any = None, *, rng: Any = None, **parameters: float) -> Any:
        return self.isf(1 - np.random.default_rng(rng).random(size), **parameters)
