"""A pattern is the signs that something takes in turn, zeros aside. Of a slope, "-+" is a bathtub and "" a constant."""

import itertools
from collections.abc import Iterable

Patterns = frozenset[str]
Ends = tuple[str, str]  # the first sign and the last; one that is not known is ""

LONGEST = 12  # patterns this long stand for all longer ones too
ANY = frozenset((pair * LONGEST)[:length] for pair in ("+-", "-+") for length in range(LONGEST + 1))
MARKS = {1: "+", -1: "-", 0: ""}

# By its rises and falls, in order.
SHAPES = {
    "": "constant",
    "+": "increasing",
    "-": "decreasing",
    "-+": "bathtub",
    "+-": "unimodal",
    "+-+": "modified-bathtub",
    "-+-": "reflected-n",
    "+-+-": "bimodal",
    "+-+-+": "bimodal then increasing",
}
ANY_OTHER_SHAPE = "roller-coaster"


def shape_name(pattern: str) -> str:
    return SHAPES.get(pattern, ANY_OTHER_SHAPE)


def between(patterns: Iterable[str], ends: Ends) -> frozenset[str]:
    return frozenset(one for one in patterns if one.startswith(ends[0]) and one.endswith(ends[1]))


def flipped(pattern: str) -> str:
    return pattern.translate(str.maketrans("+-", "-+"))


def joined_up(*patterns: str) -> str:
    return "".join(mark for mark, _ in itertools.groupby("".join(patterns)))
