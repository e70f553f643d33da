"""The names of parents and of models. This module is light: it does not import SymPy."""

import difflib
import functools
import keyword
import re
import sys
import tomllib
import unicodedata
from importlib import resources
from typing import Any

from numeric.errors import InputError

PREFIXES = {"power": "lambda-", "cdf-power": "cdf-power-", "survival-power": "survival-power-", "none": ""}


@functools.cache
def entries() -> dict[str, dict[str, Any]]:
    """The catalog, as it is written."""
    return tomllib.loads(resources.files("derive.laws").joinpath("catalog.toml").read_text(encoding="utf-8"))


def definition(entry: dict[str, Any]) -> str:
    """A catalog entry's formula, in one line."""
    key, value = next(iter(entry.items()))
    return str(value) if key == "combination" else f"{key} = {value}"


def model_name(parent: str, by: str) -> str:
    return PREFIXES[by] + parent


def split(model: str) -> tuple[str, str]:
    """A model's parent and construction. A parent's own name gives "none"."""
    known = {alias: name for name, entry in entries().items() for alias in (name, *entry.get("aliases", ()))}
    text = re.sub(r"[\s_]+", "-", model.strip().lower()).replace("λ-", "lambda-").replace("generalised", "generalized")
    by, prefix = next((by, prefix) for by, prefix in PREFIXES.items() if text.startswith(prefix))
    if "(" in text:  # a combination, which is read later
        return model.strip()[len(prefix) :], by
    if (rest := text.removeprefix(prefix)) in known:
        return known[rest], by
    near = difflib.get_close_matches(rest, known, 3, 0.6) or [name for name in known if rest and rest in name][:3]
    guess = f" The nearest are: {', '.join(prefix + name for name in near)}." if near else ""
    raise InputError(f"there is no parent called {model[:60]!r}.{guess} `derive list` shows them all.")


def checked(name: str) -> str:
    """A user's name for a model, which becomes the name of a file and of a module."""
    text = unicodedata.normalize("NFKC", name)
    if not (
        re.fullmatch(r"[^\W\d_](?:[-_]?[^\W_])*", text) and text.replace("-", "_").isidentifier() and len(text) <= 80
    ):
        raise InputError(
            f"{name[:60]!r} cannot name a model. Use up to 80 letters, digits and hyphens, starting with a letter."
        )
    return text


def module_name(model: str) -> str:
    name = model.replace("-", "_")
    taken = name in sys.stdlib_module_names or name in ("numpy", "scipy")
    if keyword.iskeyword(name) or taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", name):
        raise InputError(
            f"{model!r} cannot name a module: Python or Windows has its own use for it. Choose another name."
        )
    return name
