"""Give each parameter of a combination a name of its own, and typical values that suit a part."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from derive.laws.combinations.combination import Combination
from derive.laws.parent import Parent
from derive.notation.parameters import PART_SCALES, Parameter, Span

CYCLES = (2.0, 1e6)  # typical scales of a life that is counted in whole steps
PART_SHAPES = (0.4, 6.0)  # the most extreme that are typical in a part


class _Wish(NamedTuple):
    """The name that a parameter would take if no other wanted it. One that `yields` leaves it to the other."""

    name: str
    yields: bool = False


def leaves(parent: Parent) -> list[Parent]:
    return [leaf for part in parent.parts for leaf in leaves(part)] if isinstance(parent, Combination) else [parent]


def numbered(tree: Combination) -> Combination:
    """The tree with its leaves numbered from left to right, as in shape_1 and shape_2."""
    wishes = _wishes(tree, 1 if len(leaves(tree)) > 1 else None)
    parameters = zip(_as_parts(tree, _scales(tree)), _distinct(list(wishes)), strict=True)
    return tree.with_parameters([replace(one, name=name) for one, name in parameters])


def _wishes(node: Parent, number: int | None) -> Iterator[_Wish]:
    """In the order of the parameters. `number` is that of the node's first leaf, if leaves are numbered."""
    if not isinstance(node, Combination):
        yield from (_Wish(_with_number(one.name, number)) for one in node.parameters)
        return
    next_number = number
    for part in node.parts:
        yield from _wishes(part, next_number)
        if next_number is not None:
            next_number += len(leaves(part))
    own_number = number if len(leaves(node)) == 1 else None
    yield from (_Wish(_with_number(one.name, own_number), node.yields_names) for one in node.own)


def _with_number(name: str, number: int | None) -> str:
    return name if number is None else f"{name.rstrip('_')}_{number}"


def _distinct(wishes: list[_Wish]) -> Iterator[str]:
    """A name that several want is counted off: weight_1, weight_2. One that yields starts from 2."""
    wanted = Counter(wish.name for wish in wishes if not wish.yields)
    taken = {name for name, count in wanted.items() if count == 1}
    for name, yields in wishes:
        is_free = name not in taken and name not in wanted if yields else wanted[name] == 1
        if not is_free:
            counted = (_with_number(name, number) for number in itertools.count(2 if yields else 1))
            name = next(one for one in counted if one not in taken and one not in wanted)
        taken.add(name)
        yield name


def _scales(tree: Combination) -> Span | None:
    """The typical scales of its leaves, or None if a lone leaf keeps its own."""
    if len(leaves(tree)) > 1 or not tree.keeps_scale:
        return PART_SCALES
    if tree.discrete:
        return CYCLES
    part = tree.parts[0]
    return _scales(part) if isinstance(part, Combination) else None


def _as_parts(node: Parent, scales: Span | None) -> Iterator[Parameter]:
    if isinstance(node, Combination):
        for part in node.parts:
            yield from _as_parts(part, scales)
        yield from node.own
    else:
        yield from (one if scales is None else _narrowed(one, scales) for one in node.parameters)


def _narrowed(parameter: Parameter, scales: Span) -> Parameter:
    low, high = parameter.typical
    if parameter.role == "scale":
        return replace(parameter, typical=scales)
    if parameter.role == "shape" and 0 < low < 1 < high:
        return replace(parameter, typical=(max(low, PART_SHAPES[0]), min(high, PART_SHAPES[1])))
    return parameter
