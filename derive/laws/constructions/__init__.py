"""The constructions, one subclass of `Descendant` each.

To add one, write its class, list it here, and give its models a prefix in `derive.laws.names`.
"""

from collections.abc import Callable, Mapping

from derive.laws.constructions.given import GivenU, GivenV
from derive.laws.constructions.power import Power
from derive.laws.constructions.summed import DiscretePower, DiscreteUnchanged
from derive.laws.constructions.tail_powers import CdfPower, SurvivalPower
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from numeric.errors import InputError

Constructions = dict[str, Callable[[str, Parent], Descendant]]

CONTINUOUS: Constructions = {one.by: one.of for one in (Power, CdfPower, SurvivalPower, Unchanged)}
DISCRETE: Constructions = {one.by: one.of for one in (DiscretePower, DiscreteUnchanged)}
GIVEN = {one.by: one for one in (GivenU, GivenV)}


def construct(name: str, parent: Parent, by: str) -> Descendant:
    """The descendant by a named construction."""
    _refuse_unfit(parent, by)
    return (DISCRETE if parent.discrete else CONTINUOUS)[by](name, parent)


def construct_with(
    name: str, parent: Parent, by: str, factor: object, ranges: Mapping[str, object], typical: Mapping[str, object]
) -> Descendant:
    """The descendant by the user's own u or v, which is a formula or another parent."""
    _refuse_unfit(parent, by)
    if isinstance(factor, Parent):
        return GIVEN[by].of_law(name, parent, factor)
    return GIVEN[by].of_formula(name, parent, factor, ranges, typical)


def _refuse_unfit(parent: Parent, by: str) -> None:
    if by == Unchanged.by:
        return
    if parent.discrete and parent.total != 1:
        raise InputError(f"{parent.name} is discrete, and takes only --by none.")
    if parent.discrete and by not in DISCRETE:
        raise InputError(f"{parent.name} is discrete, and takes --by {' or --by '.join(DISCRETE)}.")
    if parent.total != 1:
        raise InputError(f"{parent.name} leaves some units that never fail, so it has no descendant. Use --by none.")
    if not parent.low.is_nonnegative:
        raise InputError(f"{parent.name} reaches below zero, so it has no descendant. Use --by none.")
