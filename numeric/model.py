"""A typed view of a generated module, for analysis code."""

import hashlib
import importlib
import inspect
import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

from numeric.errors import InputError

_FORMAT = 1
_FUNCTIONS = frozenset(
    {"pdf", "logpdf", "pmf", "logpmf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard", "mrl"}
    | {"ppf", "isf", "moment", "mean", "var", "rvs"}
)


@dataclass(frozen=True)
class Parameter:
    """One parameter. Its role is shape, scale, location, weight or construction."""

    name: str
    role: str
    low: float
    high: float
    closed: tuple[bool, bool]
    typical: tuple[float, float]

    @property
    def is_time(self) -> bool:
        return self.role in ("scale", "location")

    def allows(self, value: Any) -> Any:
        """Whether a value is in its range; or each value of an array."""
        above = value >= self.low if self.closed[0] else value > self.low
        below = value <= self.high if self.closed[1] else value < self.high
        return above & below


@dataclass(frozen=True, eq=False)
class Model:
    """A generated module and what its MODEL record says. It can be pickled, and so sent to workers."""

    module: Any
    name: str
    parent: str
    construction: str
    parameters: Mapping[str, Parameter]
    increasing: tuple[tuple[str, ...], ...]
    exchangeable: tuple[tuple[tuple[str, ...], ...], ...]
    scale_family: bool
    discrete: bool
    defective: bool

    @staticmethod
    def of(module: Any) -> "Model":
        """The view of a generated module, or of any object with its record and functions."""
        if isinstance(module, Model):
            return module
        record = getattr(module, "MODEL", None)
        if not isinstance(record, Mapping):
            raise InputError(f"{module!r} is not a generated module: it has no MODEL record.")
        if record.get("format") != _FORMAT:
            raise InputError(f"the module has format {record.get('format')!r}, not {_FORMAT}. Generate it again.")
        return _view(module)

    @property
    def title(self) -> str:
        """Its name as that of a class."""
        return "".join(filter(str.isalnum, self.name.title()))

    def at(self, /, **parameters: float) -> "Law":
        """The law with these parameter values."""
        return Law(self, parameters)

    def named(self, *roles: str) -> list[str]:
        """The names of the parameters that have one of these roles."""
        return [name for name, parameter in self.parameters.items() if parameter.role in roles]

    def renamed(self, is_taken: Callable[[str], bool]) -> dict[str, str]:
        """The parameters by the names that another library can use: one that it has taken gains an underscore."""
        names: dict[str, str] = {}
        for own in self.parameters:
            name = own
            while is_taken(name) or name in names or (name != own and name in self.parameters):
                name += "_"
            names[name] = own
        return names

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if not isinstance(self.module, ModuleType):
            return _view, (self.module,)
        if self.module.__name__.startswith(f"{__package__}."):
            return _view_of_import, (self.module.__name__,)
        # A worker on another machine has no copy of the file, so the text travels.
        return _view_of_source, (getattr(self.module, "__source__", None) or inspect.getsource(self.module),)


@dataclass(frozen=True)
class Law:
    """A model with its parameters set: `law.sf(t)`, `law.ppf(q)`, `law.mean()` and the module's other functions."""

    model: Model
    parameters: Mapping[str, float]

    def __getattr__(self, function: str) -> Callable[..., Any]:
        if function not in _FUNCTIONS:
            raise AttributeError(function)
        return partial(getattr(self.model.module, function), **self.parameters)


@lru_cache(maxsize=256)
def module_from_source(source: str) -> ModuleType:
    """Run a generated module's text. The same text gives the same module."""
    name = f"byparts_model_{hashlib.sha256(source.encode()).hexdigest()[:16]}"
    module = sys.modules[name] = ModuleType(name)  # dataclasses look their module up there
    module.__dict__["__source__"] = source
    exec(compile(source, f"<{name}>", "exec"), module.__dict__)
    return module


@lru_cache(maxsize=256)
def _view(module: Any) -> Model:
    record = module.MODEL
    return Model(
        module=module,
        name=record["name"],
        parent=record["parent"],
        construction=record["construction"],
        parameters={name: _parameter(name, entry) for name, entry in record["parameters"].items()},
        increasing=tuple(map(tuple, record.get("increasing", ()))),
        exchangeable=tuple(tuple(map(tuple, group)) for group in record.get("exchangeable", ())),
        scale_family=record.get("scale_family", False),
        discrete=record.get("discrete", False),
        defective=record.get("defective", False),
    )


def _parameter(name: str, entry: Mapping[str, Any]) -> Parameter:
    low, high = entry["range"]
    low, high = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    closed, typical = entry.get("closed", (False, False)), entry.get("typical") or (1.0, 1.0)
    return Parameter(name, entry["role"], low, high, (closed[0], closed[1]), (float(typical[0]), float(typical[1])))


def _view_of_source(source: str) -> Model:
    return _view(module_from_source(source))


def _view_of_import(name: str) -> Model:
    return _view(importlib.import_module(name))
