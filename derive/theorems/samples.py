"""The variables in floats, at some parameters of a case and over the times.

They show which questions are worth putting to the solver. No proof rests on them.
"""

import math
from collections.abc import Sequence
from functools import cache
from random import Random
from typing import Any, Protocol

import numpy as np
import sympy as sp

from codegen.field import Polynomial, Ratio
from derive.theorems.solver import Signs

Array = Any
Values = tuple[Array, Array]  # the logarithms of their sizes, and their signs; one that is not known has the sign 0

DRAWS, KEPT = 600, 16
LOG_TIMES = np.sinh(np.linspace(-4, 4, 81))
SPREADS = (0.3, 1.0, 1.0, 3.0)  # of the logarithm of a parameter
NEGATIVE_SHARE = 0.3
TRUSTED = 1e-9  # a sum has a sign if it is more than this share of its terms


class Meaning(Protocol):
    @property
    def head(self) -> Any: ...
    @property
    def arguments(self) -> tuple[Ratio, ...]: ...
    @property
    def floor(self) -> int | None: ...


class Samples:
    """A row is a set of parameters, and a column a time."""

    def __init__(self, meanings: Sequence[Meaning], rows: Array, log_times: Array) -> None:
        self.meanings, self.rows, self.shape = meanings, rows, (len(rows), len(log_times))
        self._known: dict[int, Values] = {0: (log_times[None, :], np.ones(1))}

    @classmethod
    def where(cls, meanings: Sequence[Meaning], conditions: Sequence[tuple[Ratio, Signs]]) -> "Samples":
        drawn = cls(meanings, np.arange(DRAWS), np.zeros(1))
        is_inside = np.ones(DRAWS, bool)
        for value, signs in conditions:
            if value.top != 0:
                is_inside &= np.isin(drawn.signs(value)[:, 0], [sign for sign in signs if sign])
        return cls(meanings, drawn.rows[is_inside][:KEPT], LOG_TIMES)

    def signs(self, value: Ratio) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._of_ratio(value)[1], self.shape)

    def seen(self, value: Ratio, zeros_of: Polynomial | None = None) -> set[int]:
        """The signs that it has: anywhere, or on both sides of each place where a polynomial changes its own."""
        signs = self.signs(value)
        if zeros_of is not None:
            other = self.signs(Ratio.whole(zeros_of))
            signs = signs[:, 1:][(other[:, 1:] * other[:, :-1] < 0) & (signs[:, 1:] == signs[:, :-1])]
        return {sign for sign in (-1, 1) if np.any(signs == sign)}

    def patterns(self, polynomial: Polynomial) -> set[str]:
        """Of its signs in turn, in each row."""
        rows = (row[row != 0] for row in self.signs(Ratio.whole(polynomial)))
        turns = (row[np.diff(row, prepend=0) != 0] for row in rows if len(row))
        return {"".join("+" if sign > 0 else "-" for sign in row) for row in turns}

    def _of_ratio(self, value: Ratio) -> Values:
        (above, upper_sign), (below, lower_sign) = map(self._of_polynomial, (value.top, value.bottom))
        return above - below, upper_sign * lower_sign

    def _of_polynomial(self, polynomial: Polynomial) -> Values:
        terms = []
        for powers, number in polynomial.terms():
            log, sign = _log(abs(number)), 1.0 if number > 0 else -1.0
            for place, power in enumerate(powers):
                if power:
                    own_log, own_sign = self._of_variable(place)
                    log, sign = log + int(power) * own_log, sign * own_sign ** int(power)
            terms.append((log, sign))
        if len(terms) < 2:
            return terms[0] if terms else (np.nan, 0.0)
        logs = np.broadcast_arrays(*(log for log, _ in terms))
        greatest = np.max(logs, axis=0)
        total = sum(np.where(sign == 0, np.nan, sign) * np.exp(log - greatest) for log, sign in terms)
        is_trusted = np.abs(total) > TRUSTED * (1 + np.abs(greatest))
        return greatest + np.log(np.abs(total)), np.where(is_trusted, np.sign(total), 0)

    def _of_variable(self, place: int) -> Values:
        if place not in self._known:
            self._known[place] = self._worked_out(place)
        return self._known[place]

    def _worked_out(self, place: int) -> Values:
        meaning = self.meanings[place]
        arguments = [self._of_ratio(one) for one in meaning.arguments]
        numbers = [np.where(sign == 0, np.nan, sign * np.exp(log)) for log, sign in arguments]
        logs = [np.where(sign > 0, log, np.nan) for log, sign in arguments]
        if meaning.head == sp.log:
            return np.log(np.abs(logs[0])), np.nan_to_num(np.sign(logs[0]))
        if meaning.head in (sp.exp, sp.Pow):
            log = numbers[0] if meaning.head == sp.exp else numbers[1] * logs[0]
            return log, np.isfinite(log) * 1.0
        if type(meaning.head) is sp.Symbol:
            log, sign = _draws(place)[:, self.rows, None]
            return log, sign if meaning.floor is None else np.abs(sign)
        return np.nan, 0.0


@cache
def _draws(place: int) -> Array:
    chance = Random(place)
    logs = [SPREADS[row % len(SPREADS)] * 4 * (chance.random() - 0.5) for row in range(DRAWS)]
    return np.array([logs, [-1.0 if chance.random() < NEGATIVE_SHARE else 1.0 for _ in range(DRAWS)]])


def _log(number: Any) -> float:
    return math.log(int(number.p)) - math.log(int(number.q))
