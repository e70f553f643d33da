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
MOST_NAME = 80  # characters, in a user's name for a model
SHOWN = 60  # characters of a name, in a message

Table = dict[str, Any]  # as TOML gives it


@functools.cache
def entries() -> dict[str, Table]:
    """The catalog, as it is written."""
    return _bundled("catalog.toml")


@functools.cache
def generators() -> dict[str, Table]:
    return _bundled("generators.toml")


def _bundled(file: str) -> dict[str, Table]:
    return tomllib.loads(resources.files("derive.laws").joinpath(file).read_text(encoding="utf-8"))


def definition(entry: Table) -> str:
    """A catalog entry's formula, in one line."""
    key, value = next(iter(entry.items()))
    return str(value) if key in ("combination", "generator") else f"{key} = {value}"


def model_name(parent: str, by: str) -> str:
    return PREFIXES[by] + parent


def normalized(name: str) -> str:
    return re.sub(r"[\s_]+", "-", name.strip().lower()).replace("generalised", "generalized")


def without_prefix(model: str) -> tuple[str, str]:
    """The rest of a name, as it is written, and the construction that its prefix stands for."""
    text = model.strip()
    for by, prefix in PREFIXES.items():
        pattern = prefix.replace("-", r"[-\s_]+").replace("lambda", "(?:lambda|λ)")
        if prefix and (found := re.match(pattern, text, re.IGNORECASE)):
            return text[found.end() :], by
    return text, "none"


def split(model: str) -> tuple[str, str]:
    """A model's parent and construction. A parent's own name gives "none"."""
    rest, by = without_prefix(model)
    if without_prefix(rest)[1] != "none":  # the parent is a descendant, and brackets keep it whole
        return f"({rest})", by
    if "(" in rest:  # a combination, which is read later
        return rest, by
    return in_catalog(rest, PREFIXES[by]), by


def in_catalog(name: str, prefix: str = "") -> str:
    """The catalog's own name for a parent. `prefix` is what the user wrote before it."""
    known = {alias: own for own, entry in entries().items() for alias in (own, *entry.get("aliases", ()))}
    text = normalized(name)
    if text in known:
        return known[text]
    generator = next((one for one in generators() if f"{text}-".startswith(f"{one}-")), None)
    baseline = text.removeprefix(f"{generator}").lstrip("-") or "weibull"
    near = difflib.get_close_matches(text, known, 3, 0.6) or [one for one in known if text and text in one][:3]
    if generator and baseline in known:
        guess = f' To apply the generator, write "{prefix}{generator}({baseline})".'
    else:
        guess = f" The nearest are: {', '.join(prefix + one for one in near)}." if near else ""
    raise InputError(f"there is no parent called {(prefix + name)[:SHOWN]!r}.{guess} `derive list` shows them all.")


def checked(name: str) -> str:
    """A user's name for a model, which becomes the name of a file and of a module."""
    text = unicodedata.normalize("NFKC", name)
    is_words = re.fullmatch(r"[^\W\d_](?:[-_]?[^\W_])*", text) and text.replace("-", "_").isidentifier()
    if not is_words or len(text) > MOST_NAME:
        rule = f"Use up to {MOST_NAME} letters, digits and hyphens, starting with a letter."
        raise InputError(f"{name[:SHOWN]!r} cannot name a model. {rule}")
    return text


def module_name(model: str) -> str:
    name = model.replace("-", "_")
    taken = name in sys.stdlib_module_names or name in ("numpy", "scipy")
    if keyword.iskeyword(name) or taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", name):
        raise InputError(
            f"{model!r} cannot name a module: Python or Windows has its own use for it. Choose another name."
        )
    return name
