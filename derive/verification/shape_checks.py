"""The proved shapes of the hazard stand only if the module agrees."""

from collections.abc import Sequence
from contextlib import suppress
from types import ModuleType

import numpy as np
from scipy.special import expit

from derive.laws.descendant import Descendant
from derive.notation.parameters import Values, exact
from derive.theorems.conditions import Row, shape_table
from derive.theorems.patterns import ANY, joined_up, shape_name

LEVELS = expit(np.linspace(-9, 9, 19))
CLEAR = 1e-7  # a share by which the hazard must change


def confirmed_shapes(d: Descendant, module: ModuleType) -> Sequence[Row]:
    """The table of shapes, or no rows if the module moves against it."""
    table = shape_table(d)
    for values in d.samples():
        for row in (one for one in table if one.shapes and one.condition.xreplace(exact(values)) == True):  # noqa: E712
            moves = _moves(d, module, values)
            if not any(moves in pattern for pattern in ANY if shape_name(pattern) in row.shapes):
                return ()
    return table


def _moves(d: Descendant, module: ModuleType, values: Values) -> str:
    named = {symbol.name: value for symbol, value in values.items()}
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        times = module.ppf(LEVELS, **named)
        changes = np.diff(np.log(module.hazard(times[np.isfinite(times)], **named)))
        return joined_up(*np.where(changes > 0, "+", "-")[np.isfinite(changes) & (np.abs(changes) > CLEAR)])
    return ""
