"""The public functions of a module, and the ladder of routes by which each value is found."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numeric.kernels.batched import batch_at_times, batch_moments, batch_quantiles, in_rounds, plain_values
from numeric.kernels.broadcasting import Columns, Parameters, Seed, Size, Unit, as_floats, at_points, is_within
from numeric.kernels.dual import exact_input
from numeric.kernels.errors import CancellationError, NoDistributionError, VanishingError
from numeric.kernels.frozen import RECIPES
from numeric.kernels.law import Law
from numeric.kernels.logs import Array, Given, Indices, Real
from numeric.kernels.moments import closed_moment, closed_variance
from numeric.kernels.table import BLOCK, part

Level = Callable[[Array], Array]
LEVELS: dict[str, Level] = {  # each kind of quantile, and ln H there
    "ppf": lambda q: np.log(-np.log1p(-q)),
    "isf": lambda q: np.log(-np.log(q)),
    "life": np.log,
}
KEPT_LAWS = 128  # enough for the gradients of three functions by differences to share theirs
FEWEST_SETS = 4  # fewer are quicker one by one


class Known(NamedTuple):
    """What the derivation found out about the law's formulas. The defaults are for a law that has none."""

    most_points: int = 0  # with more for each set, freezing the law is quicker than its formulas
    freezes_slowly: bool = False  # then the formulas are quicker even for one set
    has_positive_pdf: bool = False  # by its form, for all parameters in their ranges
    surveyed: Mapping[str, tuple[float, float]] | None = None  # where its total is 1, with no pole; {} is everywhere
    sound_in_floats: tuple[str, ...] = ()  # the logarithms that need no bound on their errors there


class Family(Parameters):
    """A law for every value of the parameters. `build` takes the arguments, in order.

    A task is the name of a function of time, or of a kind of quantile, or "moment" or "var".
    """

    density = "logpdf"
    of_time: Callable[[str, Any, Array, Real], Array]
    of_level: Callable[[Level, Any, Array, Real], Array]
    moment_of: Callable[[Any, float, Real], Real]
    variance_of: Callable[[Any], float]
    shrunk: Callable[[Array, Array], Array]

    def __init__(
        self,
        model: dict[str, Any],
        build: Callable[..., Law],
        unit: Unit | None,
        known: Known | None = None,
        near_pole: Callable[..., Real] | None = None,
    ) -> None:
        super().__init__(model, unit)
        self.build, self.known, self.near_pole = build, known or Known(), near_pole
        self.frozen = functools.lru_cache(KEPT_LAWS)(lambda *values: build(*map(Given, values)).frozen())

    # The public functions.

    def at(self, task: str, x: ArrayLike, *parameters: ArrayLike, name: str = "t") -> Any:
        shape, x, columns = self.flattened(as_floats(name, x), parameters)
        with np.errstate(all="ignore"):
            return self.ladder(task, x, columns).reshape(shape)[()] if len(x) else np.empty(shape)

    def ppf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.at("ppf", q, *parameters, name="q")

    def isf(self, q: ArrayLike, *parameters: ArrayLike) -> Any:
        return self.at("isf", q, *parameters, name="q")

    def moment(self, order: ArrayLike, *parameters: ArrayLike) -> Any:
        if np.isinf(as_floats("order", order)).any():
            raise ValueError("order must be finite")
        return self.at("moment", order, *parameters)

    def var(self, *parameters: ArrayLike) -> Any:
        return self.at("var", 1.0, *parameters)

    def rvs(self, size: Size, rng: Seed, *parameters: ArrayLike) -> Any:
        """A power descendant's life is U^xi times its parent's."""
        columns, rng = self.checked(parameters), np.random.default_rng(rng)
        own_shape = np.broadcast_shapes(*(one.shape for one in columns.values() if isinstance(one, np.ndarray)))
        shape = own_shape if size is None else np.broadcast_shapes(size)
        if own_shape and np.broadcast_shapes(own_shape, shape) != shape:
            raise ValueError(f"size {size} cannot hold parameters of shape {own_shape}")
        with np.errstate(all="ignore"):
            if self.model["construction"] != "power":
                return self.lives(rng, shape, columns, of_parent=False)[()]
            lives = self.lives(rng, shape, columns | {"xi": 0.0}, of_parent=True)
            return self.shrunk(lives, -columns["xi"] * rng.standard_exponential(shape))[()]

    def derived(self, function: Callable[..., dict[str, Any]], *parameters: ArrayLike) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return function(*map(np.float64, self.checked(parameters).values()))

    # The ladder.

    def ladder(self, task: str, x: Array, columns: Columns) -> Array:
        """The quickest route first. One gives None if it does not apply, and nan at each point that it passes on."""
        result: Real = None
        for route in (self.by_closed_moments, self.in_plain_floats, self.with_error_bounds, self.set_by_set):
            if result is None:
                result = route(task, x, columns)
            elif (left := np.isnan(result)).any():
                result[left] = route(task, x[left], at_points(columns, left))  # None is stored as nan
        return np.asarray(result)

    def by_closed_moments(self, task: str, x: Array, columns: Columns) -> Real:
        if task not in ("moment", "var"):
            return None
        law, scale = self.law(columns)
        if not (law.moment and self.is_distribution(columns)):
            return None
        return closed_moment(law.moment, x, scale) if task == "moment" else x * closed_variance(law.moment, scale)

    def in_plain_floats(self, task: str, x: Array, columns: Columns) -> Real:
        """The formulas as they stand. Very many points of one set are quicker through its table."""
        if not (task in RECIPES and RECIPES[task][0] in self.known.sound_in_floats and self.is_surveyed(columns)):
            return None
        return plain_values(task, *self.law(columns), x) if len(x) <= BLOCK or self.set_count(columns) > 1 else None

    def with_error_bounds(self, task: str, x: Array, columns: Columns) -> Real:
        """The formulas for all sets in one batch, with any integral taken point by point."""
        fewest = 1 if task in RECIPES and self.known.freezes_slowly else FEWEST_SETS
        count = self.set_count(columns)
        if count < fewest or len(x) > count * self.known.most_points or task in ("mrl", "alternative_hazard"):
            return None
        self.validate(columns)
        return self.in_batches(task, x, columns)

    def in_batches(self, task: str, x: Array, columns: Columns) -> Array:
        tracked = self.law if self.is_surveyed(columns) else self.dual_law  # then nothing cancels among the parameters

        def batch(points: Indices) -> Real:
            own = at_points(columns, points)
            if task in LEVELS:
                return batch_quantiles(self.law, tracked, LEVELS[task](x[points]), own)
            if task in ("moment", "var"):
                return batch_moments(task, *tracked(own), x[points])
            return batch_at_times(task, *tracked(own), x[points], self.model["discrete"])

        return in_rounds(batch, x.shape)

    def set_by_set(self, task: str, x: Array, columns: Columns) -> Array:
        """Each set's frozen law gives the right values, or an error."""
        values, scale = self.without_unit(columns)
        if np.ndarray not in map(type, values):
            return self.at_one_set(task, x, scale, values)
        result = np.empty(len(x))
        for values, points in self.sets(columns):
            result[points] = self.at_one_set(task, x[points], part(scale, points), values)
        return result

    def at_one_set(self, task: str, x: Array, scale: Real, values: Sequence[float]) -> Array:
        try:
            try:
                return self.by_frozen_law(task, x, scale, values)
            except (CancellationError, VanishingError):
                bounds = [self.bounds[name] for name in self.arguments]
                result = self.near_pole(self.by_frozen_law, task, x, scale, values, bounds) if self.near_pole else None
                if result is None:
                    raise
                return np.asarray(result)
        except NoDistributionError as fault:
            raise ValueError(f"there is no distribution at {self.described(values)}: {fault}") from None
        except ArithmeticError as fault:
            raise ArithmeticError(f"at {self.described(values)}, {fault}") from None

    def by_frozen_law(self, task: str, x: Array, scale: Real, values: Sequence[float]) -> Array:
        """It gives nan only where x is nan, or is no probability."""
        law = self.frozen(*values)
        if task in LEVELS:
            result = self.of_level(LEVELS[task], law, x, scale)
        elif task == "var":
            result = self.variance_of(law) * x * scale * scale
        elif task == "moment":
            result = np.where(x == 0, 1.0, np.nan)
            for order in np.unique(x[np.abs(x) > 0]).tolist():
                result[x == order] = self.moment_of(law, order, part(scale, x == order))
        else:
            result = self.of_time(task, law, x, scale)
        may_have_nan = math.isnan(result.dot(result))  # the quickest way to see
        if may_have_nan and np.any(np.isnan(result) & ~np.isnan(LEVELS[task](x) if task in LEVELS else x)):
            raise CancellationError("its formulas cannot be computed accurately")
        return result

    # What the routes share.

    def law(self, columns: Columns) -> tuple[Law, Real]:
        """The law at unit scale, and the scale."""
        values, scale = self.without_unit(columns)
        return self.build(*(np.float64(value) for value in values)), scale

    def dual_law(self, columns: Columns, differentiated: bool = False) -> tuple[Law, Real]:
        duals = {name: exact_input(np.float64(one), name if differentiated else None) for name, one in columns.items()}
        values, scale = self.without_unit(duals)
        return self.build(*values), scale

    def lives(self, rng: np.random.Generator, shape: tuple[int, ...], columns: Columns, of_parent: bool) -> Real:
        """Drawn directly if the law's form allows, and else as quantiles."""
        law, scale = self.law(columns)
        draw = (law.parent or law).draw if of_parent else law.draw
        if draw and self.is_distribution(columns):
            return np.exp(draw(rng, shape) + np.log(scale))
        return np.asarray(self.at("life", rng.standard_exponential(shape), *columns.values()))

    def is_surveyed(self, columns: Columns) -> bool:
        spans = self.known.surveyed
        return spans is not None and all(is_within(columns[name], *span) for name, span in spans.items())

    def is_distribution(self, columns: Columns) -> bool:
        """Whether that is sure of every set, without freezing it: its pdf cannot be negative, and its total is 1."""
        return self.known.has_positive_pdf and (self.is_surveyed(columns) or self.law(columns)[0].has_unit_total())

    def validate(self, columns: Columns) -> None:
        """Parameters that make no distribution are found when their law is frozen."""
        for values, _ in () if self.is_distribution(columns) else self.sets(columns):
            try:
                self.frozen(*values)
            except NoDistributionError:  # this raises, unless the law has a limit there
                self.at_one_set("cdf", np.ones(1), 1.0, values)
            except ArithmeticError:
                continue  # another route may yet serve
