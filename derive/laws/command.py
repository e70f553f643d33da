"""The command line that asks for a descendant, for the header of its module."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path

from derive.notation.expression import as_text


def command_for(parent: object, options: Mapping[str, object]) -> str:
    """`options` are by their flags. One that is a mapping is repeated, as NAME=VALUE."""
    words = ["derive"] if parent is None else ["derive", _quoted(parent)]
    for flag, given in options.items():
        if isinstance(given, Mapping):
            words += [_option(flag, f"{name}={_typed(value)}") for name, value in given.items()]
        elif given is not None:
            words.append(_option(flag, given))
    return " ".join(words)


def _option(flag: str, value: object) -> str:
    joint = "=" if _typed(value).startswith("-") else " "
    return f"--{flag}{joint}{_quoted(value)}"


def _quoted(value: object) -> str:
    return shlex.quote(_typed(value))


def _typed(value: object) -> str:
    """On one line. A file is named without its folder, which is no business of those who get the module."""
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    if isinstance(value, os.PathLike) or (isinstance(value, str) and value.lower().endswith(".toml")):
        value = Path(value).name
    printable = "".join(letter if letter.isprintable() else " " for letter in as_text(value, "a formula"))
    return " ".join(printable.split())
