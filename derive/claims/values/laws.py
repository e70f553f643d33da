"""The laws of one descendant, by the values of its parameters. Claims about it share them, and all that they find."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from flint import arb, ctx

from derive.claims.values.quantities import QUANTITIES, at_infinity
from derive.laws.descendant import Descendant
from derive.notation.parameters import Parameter
from derive.reference.law import ReferenceLaw
from derive.reference.laws import descendant_law, parent_law
from numeric.reference.balls import MOST_BITS, InfiniteError, NoLawError, UnsettledError, key

KEPT_LAWS = 200  # each holds some thousands of balls
KEPT_VALUES = 20_000


class Laws:
    """Integrals and sums are taken to `digits`."""

    def __init__(self, d: Descendant, digits: int) -> None:
        self.d, self.digits = d, digits
        self.symbols = [one.symbol for one in d.parameters]
        self._law = lru_cache(KEPT_LAWS)(self._new_law)
        self._outcome = lru_cache(KEPT_VALUES)(self._new_outcome)

    def at(self, parameters: Sequence[arb]) -> ReferenceLaw:
        """`parameters` are in the descendant's order."""
        return self._law(tuple(map(_Known, parameters)))

    def quantity(self, name: str, parameters: Sequence[arb], arguments: Sequence[arb]) -> arb:
        if not all(argument.is_finite() for argument in arguments):
            is_endless = QUANTITIES[name].argument == "time" and not arguments[0].is_nan() and arguments[0].is_exact()
            return at_infinity(name, self.at(parameters), 1 if arguments[0] > 0 else -1) if is_endless else arb.nan()
        law = self.at(parameters)
        if QUANTITIES[name].argument == "time" and name != "mrl":  # these follow the working precision
            return QUANTITIES[name].value(law, *arguments)
        outcome = self._outcome(law, name, tuple(map(_Known, arguments)))
        if isinstance(outcome, arb):
            return outcome
        raise outcome

    def places(self, parameters: Sequence[arb]) -> tuple[Sequence[arb], Sequence[arb]]:
        law = self.at(parameters)
        return law.breaks, law.landmarks

    def _new_outcome(
        self, law: ReferenceLaw, name: str, arguments: tuple["_Known", ...]
    ) -> arb | type[ArithmeticError]:
        """A value, or the reason why there is none, which takes even longer to find."""
        try:
            return QUANTITIES[name].value(law, *(argument.value for argument in arguments))
        except (InfiniteError, UnsettledError, NoLawError) as fault:
            return type(fault)

    def _new_law(self, parameters: tuple["_Known", ...]) -> ReferenceLaw:
        d, values = self.d, {symbol: known.value for symbol, known in zip(self.symbols, parameters, strict=True)}
        if not all(map(allows, d.parameters, values.values())):
            raise NoLawError
        by_name = {symbol.name: value for symbol, value in values.items()}
        for names in d.parent.increasing:
            if not all(by_name[first] < by_name[second] for first, second in pairwise(names)):
                raise NoLawError
        return descendant_law(d, parent_law(d.parent, values, self.digits, by_definition=False))


def allows(parameter: Parameter, value: arb) -> bool:
    with ctx.workprec(MOST_BITS):
        low, high = (arb(repr(end)) for end in (parameter.low, parameter.high))  # the decimals, as they were typed
    is_above = value > low or (parameter.closed[0] and value.overlaps(low))
    is_below = value < high or (parameter.closed[1] and value.overlaps(high))
    return bool(value.is_finite() and is_above and is_below)


class _Known:
    """A ball as the key of a cache."""

    def __init__(self, value: arb) -> None:
        self.value = value
        self._key = key(value), value.rad()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Known) and self._key == other._key
