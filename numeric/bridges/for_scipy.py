"""A model as a classic SciPy distribution."""

import inspect
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats._distn_infrastructure import _ShapeInfo

from numeric.bridges import functions
from numeric.bridges.estimates import finite_estimates
from numeric.bridges.functions import TIME
from numeric.inference.fitting import fit
from numeric.lifedata.data import Floats
from numeric.model import Model
from numeric.search import family

_STANDARD = {"loc": 0.0, "scale": 1.0}
# SciPy's methods take these beside the shapes.
_KEPT_NAMES = {"loc", "scale", "x", "q", "size", "moments", "order", "confidence", "discrete", "random_state", "dist"}


def distribution(model: Model) -> Any:
    return _Discrete(model) if model.discrete else _Continuous(model)


@cache
def _scipys_own(model: Model) -> dict[str, float]:
    """Which of `loc` and `scale` shift and stretch the law as SciPy's do, each with its standard value."""
    ordinary = {name: 1.1 * value for name, value in family.central_values(model).items()}  # a 1 might hide its part
    shares = np.array([0.001, 0.1, 0.5, 0.9])
    for names in () if model.discrete else (("loc", "scale"), ("scale",), ("loc",)):
        if model.parameters.keys() >= set(names):
            standard = {name: _STANDARD[name] for name in names}
            moved = {name: value + 0.3 for name, value in standard.items()}
            before, after = (
                functions.value(model, "ppf", {**ordinary, **at, TIME: shares}) for at in (standard, moved)
            )
            if np.allclose(after, moved.get("loc", 0) + moved.get("scale", 1) * before, rtol=1e-9, atol=0):
                return standard
    return {}


@cache
def _shapes(model: Model) -> dict[str, str]:
    """The other parameters, by SciPy's name for each."""
    kept = _KEPT_NAMES | {"k"} if model.discrete else _KEPT_NAMES
    names = model.renamed(kept.__contains__)
    return {theirs: ours for theirs, ours in names.items() if ours not in _scipys_own(model)}


def _standard(function: str) -> Callable[..., Floats]:
    """One of the private methods that define a distribution."""
    return lambda self, x, /, *shapes, **named: self._value(function, x, self._parameters(*shapes, **named))


def _public(function: str) -> Callable[..., Any]:
    """SciPy's own would take every unit to have failed by infinity, though under a defective law some never do."""

    def method(self: Any, x: Any, *args: Any, **keywords: Any) -> Any:
        shapes, loc, scale = self._parse_args(*args, **keywords)
        scale = np.where(np.greater(scale, 0), scale, np.nan)
        return self._value(function, (np.asarray(x) - loc) / scale, self._parameters(*shapes))[()]

    method.__doc__ = getattr(stats.rv_continuous, function).__doc__
    return method


class _Distribution(stats.rv_continuous.__base__):  # type: ignore[misc]
    """What is common to continuous and discrete laws."""

    def __init__(self, model: Model, seed: Any = None) -> None:
        self.model = model
        super().__init__(a=float(model.discrete), name=model.name, seed=seed)

    def _updated_ctor_param(self) -> dict[str, Any]:
        return {"model": self.model, "seed": self._ctor_param["seed"]}

    def _construct_argparser(self, meths_to_inspect: object, **loc_and_scale: str) -> None:
        """SciPy reads the shapes from a signature. As text it takes only ASCII."""

        def template() -> None: ...

        arguments = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in ("x", *_shapes(self.model))]
        template.__dict__["__signature__"] = inspect.Signature(arguments)
        super()._construct_argparser([template], **loc_and_scale)

    def _shape_info(self) -> list[Any]:
        parameters = {theirs: self.model.parameters[ours] for theirs, ours in _shapes(self.model).items()}
        return [_ShapeInfo(name, False, (each.low, each.high), each.closed) for name, each in parameters.items()]

    def _parameters(self, *shapes: Any, **named: Any) -> dict[str, Any]:
        """The module's. SciPy gives the shapes in order, but its `make_distribution` gives them by name."""
        names = _shapes(self.model)
        given = dict(zip(names, shapes, strict=False)) | named
        return _scipys_own(self.model) | {ours: given[theirs] for theirs, ours in names.items()}

    def _value(self, function: str, x: Any, parameters: dict[str, Any]) -> Floats:
        return functions.value(self.model, function, {**parameters, TIME: x})

    def _argcheck(self, *shapes: Any) -> Any:
        start, end = self._get_support(*shapes)
        return functions.in_range(self.model, self._parameters(*shapes)) & (start <= end)

    def _get_support(self, *shapes: Any, **named: Any) -> tuple[Any, ...]:
        ends = enumerate(functions.constant_ends(self.model))
        return tuple(self._ppf(share, *shapes, **named)[()] if end is None else end for share, end in ends)

    def _stats(self, *shapes: Any, moments: str = "mv", **named: Any) -> tuple[Any, ...]:
        parameters = self._parameters(*shapes, **named)
        variance = None if moments == "m" else self._value("var", 1, parameters)
        return self._value("moment", 1, parameters), variance, None, None

    def _rvs(self, *shapes: Any, size: Any, random_state: Any, **named: Any) -> Any:
        rng = np.random.default_rng(np.frombuffer(random_state.bytes(16), np.uint32))
        return self.model.module.rvs(size, rng=rng, **self._parameters(*shapes, **named))

    _cdf, _logcdf, _sf, _logsf = map(_standard, ("cdf", "logcdf", "sf", "logsf"))
    cdf, logcdf, sf, logsf = map(_public, ("cdf", "logcdf", "sf", "logsf"))
    _ppf, _isf, _munp = map(_standard, ("ppf", "isf", "moment"))


class _Discrete(_Distribution, stats.rv_discrete):  # type: ignore[misc]
    _pmf, _logpmf = map(_standard, ("pmf", "logpmf"))

    def __new__(cls, *_: Any, **__: Any) -> Any:
        return super().__new__(cls)

    def rvs(self, *args: Any, **keywords: Any) -> Any:
        """Integers, or floats if a life is infinite or too long for one."""
        lives = np.asarray(super(stats.rv_discrete, self).rvs(*args, **keywords))
        return (lives.astype(np.int64) if (lives < 2.0**63).all() else lives)[()]


class _Continuous(_Distribution, stats.rv_continuous):  # type: ignore[misc]
    _pdf, _logpdf = map(_standard, ("pdf", "logpdf"))

    def fit(self, data: Any, *guesses: float, **keywords: Any) -> tuple[float, ...]:
        """The shapes, loc and scale by `numeric.fit`, which needs no guesses.

        A loc or scale that is no parameter of the model stays at 0 or 1, unless `floc` or `fscale` says otherwise.
        SciPy's own search serves another `method` or `optimizer`, and times below 0 that no loc can move.
        """
        own, shapes = _scipys_own(self.model), _shapes(self.model)
        given = {key: value for key, value in keywords.items() if value is not None}
        keywords = {f"f{name}": value for name, value in _STANDARD.items() if name not in own} | given
        if keywords.get("method", "mle").lower() != "mle" or "optimizer" in keywords:
            return tuple(super().fit(data, *guesses, **keywords))
        held = _held(list(shapes), keywords)
        shift, stretch = (_STANDARD[name] if name in own else held.pop(name) for name in _STANDARD)
        data = data if isinstance(data, stats.CensoredData) else np.ravel(data)
        times = _times(data)
        if (times <= shift).any():  # our search takes only positive times
            if "loc" in own and self.model.parameters["loc"].low == -math.inf:
                shift = float(times.min() - (np.ptp(times) or 1))
            elif functions.constant_ends(self.model)[0] == -math.inf:
                ordinary = family.central_values(self.model)
                return tuple(super().fit(data, *(guesses or map(ordinary.get, shapes.values())), **keywords))
        if "loc" in held:
            held["loc"] = (held["loc"] - shift) / stretch
        fixed = {shapes.get(name, name): value for name, value in held.items()}
        found = finite_estimates(fit(self.model, (data - shift) / stretch, fixed=fixed))
        loc = keywords["floc"] if "floc" in keywords else shift + found["loc"] * stretch
        scale = found["scale"] if "scale" in own else stretch
        return (*(found[name] for name in shapes.values()), float(loc), scale)


def _times(data: Any) -> Floats:
    """Every time in the data. SciPy offers no public way to read a CensoredData."""
    if isinstance(data, stats.CensoredData):
        return np.concatenate([data._uncensored, data._left, data._right, data._interval.ravel()])
    return np.asarray(data, dtype=float)


def _held(shapes: list[str], keywords: dict[str, Any]) -> dict[str, float]:
    """The fixed values, under any of SciPy's spellings."""
    spellings = {key: name for i, name in enumerate(shapes) for key in (f"f{i}", f"f{name}", f"fix_{name}")}
    spellings |= {"floc": "loc", "fscale": "scale"}
    if unknown := keywords.keys() - spellings.keys() - {"loc", "scale", "method"}:
        raise TypeError(f"unknown arguments: {', '.join(sorted(unknown))}.")
    keys = [key for key in keywords if key in spellings]
    held = {spellings[key]: float(keywords[key]) for key in keys}
    if len(held) < len(keys):
        raise ValueError(f"one parameter is fixed twice among {', '.join(keys)}.")
    return held
