"""The error for bad input, under the name that `derive` offers. It needs no SymPy."""

from numeric.errors import InputError

__all__ = ["InputError"]
