"""A limit on open-ended SymPy work that counts calls, not seconds, so it is the same on every machine."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")


class _Spent(BaseException):
    """Not an Exception, which SymPy would catch."""


def within(calls: int, work: Callable[[], Result]) -> Result | None:
    """The result of `work`, or None if it needs more than this many Python calls (about a million a second)."""

    def count(frame: FrameType, *_: Any) -> None:
        nonlocal calls
        calls -= 1
        if calls < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:  # one that is closing would swallow it
            raise _Spent

    earlier = sys.gettrace()
    try:
        sys.settrace(count)
        return work()
    except (_Spent, RecursionError):
        return None
    finally:
        sys.settrace(earlier)
