"""Reading the words of a command line that name parameters and their values."""

import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from keyword import iskeyword
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

from derive.notation.greek import respelled
from numeric.errors import InputError

if TYPE_CHECKING:
    from numeric.model import Law

Value = TypeVar("Value")
_DATA_SUFFIXES = ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods"


def refuse_data(words: Sequence[str], remedy: str) -> None:
    """Raise InputError if a word that should be a model or a parameter names data. `remedy` has {} for that word."""
    from numeric.datasets import CREDITS

    for word in words:
        if word.lower().endswith(_DATA_SUFFIXES) or word.replace("-", "_") in CREDITS:
            raise InputError(f"{word!r} is data, not a model or a parameter. {remedy.format(shlex.quote(word))}")


def assignments(texts: Sequence[str], flag: str) -> dict[str, float]:
    """The values in texts such as "shape=2.5"."""
    values = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        try:
            number = float(value)
        except ValueError:
            name = ""
        if not name or name in values:
            raise InputError(f"{flag} takes NAME=NUMBER, once for each name. It cannot take {text!r}.")
        values[name] = number
    return values


def python_name(name: str) -> str:
    """A parameter's name as its module spells it."""
    name = unicodedata.normalize("NFKC", name.strip())
    return f"{name}_" if iskeyword(name) else name


def own_name(name: str, module: ModuleType) -> str:
    """A parameter as this module spells it, for a Greek letter may be spelled out. Any other name stays as it is."""
    known, in_python = module.MODEL["parameters"], python_name(name)
    return in_python if in_python in known else respelled(name, [one for one in known if not one.isascii()])


def in_own_names(values: Mapping[str, Value], module: ModuleType) -> dict[str, Value]:
    renamed = {own_name(name, module): value for name, value in values.items()}
    if len(renamed) < len(values):
        raise InputError(f"a parameter is given twice, in two spellings, among {', '.join(values)}.")
    return renamed


def law_of(model: str, values: Mapping[str, float]) -> "Law":
    import numeric
    from derive import models

    module = models.load(model)
    return numeric.law(module, **in_own_names(values, module))


def value_lists(texts: Sequence[str]) -> dict[str, list[float]]:
    """The values in texts such as "shape=2.5" and "xi=0,0.5,1"."""
    lists = {}
    for text in texts:
        typed, _, values = text.partition("=")
        name = python_name(typed)
        if name in lists:
            raise InputError(f"{name} is given twice.")
        try:
            lists[name] = [float(value) for value in values.split(",")]
        except ValueError:
            raise InputError(f"a parameter is given as NAME=NUMBER, as in shape=2.5, not as {text!r}.") from None
    return lists


def single_values(texts: Sequence[str]) -> dict[str, float]:
    lists = value_lists(texts)
    for name, values in lists.items():
        if len(values) > 1:
            raise InputError(f"{name} takes one value here, not a list. The decimal mark is a point.")
    return {name: value for name, (value,) in lists.items()}
