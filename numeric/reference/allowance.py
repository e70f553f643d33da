"""A limit on high-precision work that counts operations, not seconds, so it is the same on every machine."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from numeric.errors import NoAnswerError

OPERATIONS = 2e7  # of some 200 bits each: a minute or two
_left: ContextVar[float] = ContextVar("left", default=math.inf)


class TooCostlyError(NoAnswerError):
    """The allowance is spent."""


def spend(operations: float) -> None:
    _left.set(_left.get() - operations)
    if _left.get() < 0:
        raise TooCostlyError(
            "the reference values need more work than is allowed, so nothing could be verified. Give narrower "
            "--typical ranges, or type the parent in another form, such as its pdf or its hazard."
        )


def remaining() -> float:
    return _left.get()


@contextmanager
def allowance(operations: float | None = None) -> Iterator[None]:
    token = _left.set(OPERATIONS if operations is None else operations)
    try:
        yield
    finally:
        _left.reset(token)
