"""Numbers with error bounds, and what is raised where there is no number."""

from collections.abc import Callable
from typing import Any, TypeAlias

from flint import arb, ctx
from mpmath import mp
from mpmath.libmp import from_man_exp

Function: TypeAlias = Callable[[arb], arb]
Mp: TypeAlias = Any  # mpmath has no type annotations

BITS = 192  # the first try: 58 digits
MOST_BITS = 5184  # three triplings later: enough for 1 - (1 - e^-3000)
SHARP = 112  # sound bits that are enough: 33 digits
ROUGH = 8  # sound bits that tell a size
VANISHED = arb((1, -(2**40)))  # the digits of a value under this are worth no more work
INFINITY = arb.pos_inf()
ZERO, ONE = arb(0), arb(1)


class UnsettledError(ArithmeticError):
    """The value cannot be had with the work that is allowed. That is no evidence for a claim, or against it."""

    def __init__(self, cause: str = "a formula loses all its digits, even in high precision") -> None:
        super().__init__(cause)


class UndefinedError(ArithmeticError):
    """A formula has no real value. The message completes "the claim ..."."""


class PoleError(UndefinedError):
    """A formula is undefined at just this point, where it may well have a limit."""


class InfiniteError(ArithmeticError):
    """A quantity of the law does not exist, as an integral that diverges."""


class MinusInfiniteError(InfiniteError):
    """It diverges downward, as the mean does where only the left tail is heavy."""


class SignlessError(InfiniteError):
    """It diverges both ways, as the mean of Cauchy's law does."""


class NoLawError(ArithmeticError):
    """These parameters make no distribution. A message, if there is one, says what is wrong with the law."""


def as_ball(number: Any) -> arb:
    """Exactly a Python or mpmath number."""
    number = number if type(number) is mp.mpf else mp.mpmathify(number)
    is_negative, mantissa, exponent, _ = number._mpf_
    return arb((int(-mantissa if is_negative else mantissa), int(exponent))) if mantissa else arb(float(number))


def as_mpf(ball: arb) -> Mp:
    """Its middle, as an mpmath number."""
    if not ball.is_finite():
        return mp.mpf(float(ball))
    mantissa, exponent = ball.mid().man_exp()
    return mp.make_mpf(from_man_exp(int(mantissa), int(exponent)))


def refined(compute: Callable[[], arb], bits: int = SHARP, floor: arb = ZERO) -> arb:
    """The value, at a precision that is raised until it has this many sound bits, or until that stops helping.

    A value that is seen to be under the `floor` needs none.
    """
    value = compute()
    precision = ctx.prec
    while value.rel_accuracy_bits() < bits and precision < MOST_BITS and not abs(value) < floor:
        precision = min(3 * precision, MOST_BITS)
        with ctx.workprec(precision):
            previous, value = value, compute()
        if previous.is_finite() and value.rad() * 1.01 > previous.rad():  # under a small power it narrows slowly
            break
    return value


def sharpened(compute: Callable[[], arb], bits: int = SHARP, floor: arb = ZERO) -> arb:
    """The same, for a value that has to be finite."""
    if not (value := refined(compute, bits, floor)).is_finite():
        raise UnsettledError
    return value


def sharp(function: Function, bits: int = SHARP, floor: arb = ZERO) -> Function:
    return lambda x: sharpened(lambda: function(x), bits, floor)


def widened(value: arb, error: arb) -> arb:
    return value + arb(0, error.abs_upper())


def key(value: arb) -> arb:
    """What stands for a ball in a cache. Only an exact one equals itself."""
    return value.mid()


def whole(value: arb) -> int | None:
    """The whole number that this is, as far as can be told."""
    if not (value.is_finite() and value.rad() < 2.0**-SHARP and abs(value) < 2.0**BITS):
        return None
    number = value.unique_fmpz()
    return None if number is None else int(number)


def log_size(value: arb) -> float:
    """ln of the most that |value| can be. It is a float even where the value is not."""
    bound = value.abs_upper()
    return float(bound.log().mid()) if bound > 0 else -float("inf")


def shown(value: arb, digits: int = 8) -> str:
    if not value.is_finite():
        return "inf" if value > 0 else "-inf"
    if value.contains(ZERO):
        return "0"
    if digits <= 15 and 1e-300 < abs(value) < 1e300:
        return f"{float(value.mid()):.{digits}g}"
    return str(value.mid().str(digits, radius=False))
