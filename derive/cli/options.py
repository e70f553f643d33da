"""Kinds of option that several commands use."""

from typing import Annotated

from cyclopts import Parameter

Repeated = Annotated[tuple[str, ...], Parameter(negative=(), show_default=False)]
Switch = Annotated[bool, Parameter(negative=(), show_default=False)]
