"""A model as a NumPyro distribution. JAX calls back to the module for its values and their derivatives."""

import inspect
import math
from functools import cache, partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from numpyro.distributions import Distribution, constraints

from numeric.bridges import functions
from numeric.bridges.functions import TIME, Names
from numeric.model import Model


@cache
def distribution_class(model: Model) -> type:
    return type(model.title, (_Distribution,), {"_model": model})


def _derivative(model: Model, function: str, by: tuple[Names, ...], *arguments: Any) -> Any:
    """The arguments are the time and the parameters. They have one number of axes, so that `vmap` can add to each."""
    shape = jnp.broadcast_shapes(*(each.shape for each in arguments)) + tuple(map(len, by))
    result = jax.ShapeDtypeStruct(shape, arguments[0].dtype)
    impossible = -math.inf if function.startswith("log") else math.nan

    @np.errstate(over="ignore")
    def on_host(*arrays: Any) -> Any:
        point = {name: np.asarray(each, float) for name, each in zip((TIME, *model.parameters), arrays, strict=True)}
        return functions.derivative(model, function, by, point, impossible).astype(result.dtype)

    return jax.pure_callback(on_host, result, *arguments, vmap_method="expand_dims")


_traced = jax.custom_jvp(_derivative, nondiff_argnums=(0, 1, 2))


def _push_forward(model: Model, function: str, by: tuple[Names, ...], arguments: Any, tangents: Any) -> tuple[Any, Any]:
    named = zip((TIME, *model.parameters), tangents, strict=True)
    moving = {name: tangent for name, tangent in named if not isinstance(tangent, SymbolicZero)}
    if model.discrete:
        moving.pop(TIME, None)
    value = _traced(model, function, by, *arguments)
    if not moving:
        return value, jnp.zeros_like(value)
    slopes = _traced(model, function, (*by, tuple(moving)), *arguments)
    moves = [tangent.reshape(tangent.shape + (1,) * len(by)) for tangent in moving.values()]
    return value, sum(slopes[..., i] * move for i, move in enumerate(moves))


_traced.defjvp(_push_forward, symbolic_zeros=True)


class _Distribution(Distribution):  # type: ignore[misc]
    """Its parameters are kept apart in `parameters`, since a `Distribution` has a `shape` of its own."""

    _model: Model
    pytree_data_fields = ("parameters",)

    def __init__(self, *, validate_args: bool | None = None, **parameters: Any) -> None:
        """NumPyro's own argument is taken, and changes nothing: whatever is impossible has a `log_prob` of -inf."""
        bound = inspect.signature(self._model.module.mean).bind(**parameters)
        bound.apply_defaults()
        self.parameters = {name: jnp.asarray(bound.arguments[name], float) for name in self._model.parameters}
        super().__init__(jnp.broadcast_shapes(*(each.shape for each in self.parameters.values())), validate_args=False)

    def _at(self, function: str, t: Any) -> Any:
        arguments = [jnp.asarray(t, float), *(self.parameters[name] for name in self._model.parameters)]
        axes = max(each.ndim for each in arguments)
        return _traced(self._model, function, (), *map(partial(jnp.array, ndmin=axes), arguments))

    def log_prob(self, value: Any) -> Any:
        return self._at("logpmf" if self._model.discrete else "logpdf", value)

    def log_sf(self, value: Any) -> Any:
        """The log-likelihood of a unit that is still running."""
        return self._at("logsf", value)

    def log_cdf(self, value: Any) -> Any:
        return self._at("logcdf", value)

    def cdf(self, value: Any) -> Any:
        return jnp.exp(self.log_cdf(value))

    def icdf(self, q: Any) -> Any:
        return self._at("ppf", q)

    def sample(self, key: Any, sample_shape: tuple[int, ...] = ()) -> Any:
        above_zero = jnp.finfo(jnp.result_type(float)).eps / 4
        return self.icdf(jax.random.uniform(key, self.shape(sample_shape), minval=above_zero))

    @property
    def mean(self) -> Any:
        return self._at("moment", 1)

    @property
    def variance(self) -> Any:
        return self._at("var", 1)

    @property
    def support(self) -> Any:
        if self._model.discrete:
            return constraints.positive_integer
        start, end = functions.constant_ends(self._model)
        low, high = (self.icdf(share) if at is None else at for share, at in enumerate((start, end)))
        if end == math.inf:
            return constraints.real if start == -math.inf else constraints.greater_than(low)
        return constraints.less_than(high) if start == -math.inf else constraints.interval(low, high)
