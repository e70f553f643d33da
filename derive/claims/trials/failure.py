"""How a claim went wrong at one point."""

from dataclasses import dataclass

from flint import arb

SAME_GAP = 0.01  # of its size


@dataclass(frozen=True)
class Failure:
    """`story` completes "at shape=2 ...". Two sides miss by a `gap`. A curve shows its `pattern` at the `times`.

    A limit has one of those, on the way to its end, and there it has these two `sides`. A failure is not `sure`
    if what could not be reached might yet mend it. It is `slight` if it misses a value of 0 by so little that the
    error of an integral could explain it.
    """

    story: str
    gap: arb | None = None
    pattern: str | None = None
    times: tuple[arb, ...] = ()
    sides: tuple[arb, ...] = ()
    sure: bool = True
    slight: bool = False

    def repeats(self, other: "Failure") -> bool:
        """Whether two precisions found the same fault. One that is a rounding error shrinks."""
        if self.gap is None or other.gap is None:
            return self.gap is other.gap and self.pattern == other.pattern
        return self.gap.overlaps(other.gap) or bool(abs(self.gap - other.gap) < SAME_GAP * abs(self.gap))
