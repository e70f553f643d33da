"""Generated modules as the distributions of other libraries, each of which is imported only when it is asked for."""

from importlib.util import find_spec
from typing import Any

from numeric.errors import InputError
from numeric.model import Model


def to_scipy(module: object) -> Any:
    """A classic `scipy.stats.rv_continuous` or `rv_discrete`. It can be frozen, fitted and pickled."""
    from numeric.bridges.for_scipy import distribution

    return distribution(_model_of(module))


def to_lifelines(module: object) -> Any:
    """A subclass of lifelines' `ParametricUnivariateFitter`, which starts from the estimate of `numeric.fit`."""
    _require("lifelines")
    from numeric.bridges.for_lifelines import fitter_class

    return fitter_class(_model_of(module))


def to_numpyro(module: object) -> Any:
    """A subclass of NumPyro's `Distribution`, which takes the parameters by name, and has `log_sf` too."""
    _require("numpyro")
    from numeric.bridges.for_numpyro import distribution_class

    return distribution_class(_model_of(module))


def _model_of(module: object) -> Model:
    if isinstance(module, str):
        raise InputError(f"give a generated module, not its name. Use derive.load({module!r}).")
    return Model.of(module)


def _require(library: str) -> None:
    if find_spec(library) is None:
        raise ModuleNotFoundError(f"this needs {library}, which is optional. Run: pip install {library}", name=library)
