"""Whether a curve has a shape at one set of parameters."""

from collections.abc import Sequence

from flint import arb

from derive.claims.bench import Bench, Point
from derive.claims.statement import Shape
from derive.claims.trials.failure import Failure
from derive.claims.values.curves import Course, Sample, is_at_rest
from derive.reference.law import ReferenceLaw
from derive.theorems.patterns import shape_name
from numeric.reference.balls import ONE, Function, UnsettledError, shown

FAR = 25.0  # how far past the median, in ln t or ln(-ln S), an ordinary curve has made its last turn
HIDDEN_MOVES = 2  # that are thought possible beyond an end which could not be reached
_OPPOSITE = {"+": "-", "-": "+"}


def trial(said: Shape, title: str, bench: Bench, point: Point, ordinary: bool) -> Failure | None:
    law = bench.law(point)
    found = bench.course(said.curve, said.variable, point)
    if said.fits(found.pattern):
        return None
    sure = not any(said.fits(pattern) for pattern in _continuations(found, law, ordinary))
    if not sure and not (ordinary and found.pattern):
        raise UnsettledError
    return Failure(_story(title, found), pattern=found.pattern, times=_witnesses(found, law), sure=sure)


def seen(said: Shape, bench: Bench, point: Point) -> str:
    """The name of the curve's shape, if it was followed far enough to be sure of it."""
    law = bench.law(point)
    found = bench.course(said.curve, said.variable, point)
    if _continuations(found, law, ordinary=True):
        raise UnsettledError
    return shape_name(found.pattern)


def _continuations(found: Course, law: ReferenceLaw, ordinary: bool) -> list[str]:
    """The other patterns that the curve could have, with turns beyond the times that could be reached."""
    if not found.pattern:
        is_saturated = law.discrete and found.samples[0].value.overlaps(ONE)  # as 1 - e^-500 is
        return [] if ordinary and not is_saturated else ["+", "-", "+-", "-+"]
    open_start = found.open_start and not (ordinary and _is_final(found.samples[::-1], law, law.cdf))
    open_end = found.open_end and not (ordinary and _is_final(found.samples, law, law.survival))
    open_start &= not _has_run_away(found.samples[0])
    open_end &= not _has_run_away(found.samples[-1])
    starts, ends = [""], [""]
    for _ in range(HIDDEN_MOVES if open_start else 0):
        starts.append(_OPPOSITE[(starts[-1] + found.pattern)[0]] + starts[-1])
    for _ in range(HIDDEN_MOVES if open_end else 0):
        ends.append(ends[-1] + _OPPOSITE[(found.pattern + ends[-1])[-1]])
    return [start + found.pattern + end for start in starts for end in ends if start or end]


def _has_run_away(sample: Sample) -> bool:
    """As a pdf does far in a light tail, or Gompertz's hazard. No threshold that a parameter is near brings it back."""
    return bool(sample.value > 0 and abs(sample.value.log()) > arb(FAR).exp())


def _is_final(samples: Sequence[Sample], law: ReferenceLaw, tail: Function) -> bool:
    """Whether an ordinary curve has made its last turn by the last of these samples."""
    median, last = law.landmarks[law.middle], samples[-1]
    middle = min(samples, key=lambda sample: abs(sample.time - median).mid())
    if abs(last.place - middle.place) > FAR or is_at_rest(samples):
        return True
    return bool(tail(last.time) < (-arb(FAR).exp()).exp())


def _story(title: str, found: Course) -> str:
    moves = ["rises" if move == "+" else "falls" for move in found.pattern]
    values = [turn.value for turn in found.turns]
    digits = next((n for n in range(3, 15) if len({shown(value, n) for value in values}) == len(values)), 15)
    steps = [
        f"{move} to {shown(turn.value, digits)} near t={shown(turn.time, 2)}"
        for move, turn in zip(moves, found.turns, strict=False)
    ]
    turns = f": it {', '.join(steps)}, and then {moves[-1]}" if steps else ""
    return f"the {title} is {shape_name(found.pattern)}{turns}"


def _witnesses(found: Course, law: ReferenceLaw) -> tuple[arb, ...]:
    """A few times that show the whole pattern: each turn with its neighbours, and some where the law has its mass."""
    samples = found.samples
    turns = [index for index, sample in enumerate(samples) if any(sample is turn for turn in found.turns)]
    chosen = {index + step for index in turns for step in (-1, 0, 1)}
    bulk = law.landmarks[max(0, law.middle - 3) : law.middle + 4]
    chosen |= set([index for index, sample in enumerate(samples) if bulk[0] <= sample.time <= bulk[-1]][::3])
    return tuple(samples[index].time for index in sorted(chosen))
