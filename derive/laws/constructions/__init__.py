"""The constructions, one subclass of `Descendant` each.

To add one, write its class, list it here, and give its models a prefix in `derive.laws.names`.
"""

import itertools

from derive.laws.constructions.given import GivenU, GivenV
from derive.laws.constructions.power import Power
from derive.laws.constructions.summed import DiscretePower, DiscreteUnchanged
from derive.laws.constructions.tail_powers import CdfPower, SurvivalPower
from derive.laws.constructions.unchanged import Unchanged
from derive.laws.descendant import Descendant
from derive.laws.parent import Parent
from derive.laws.typed import Declarations
from numeric.errors import InputError

Constructions = dict[str, type[Descendant]]

CONTINUOUS: Constructions = {one.by: one for one in (Power, CdfPower, SurvivalPower, Unchanged)}
DISCRETE: Constructions = {one.by: one for one in (DiscretePower, DiscreteUnchanged)}
GIVEN = {one.by: one for one in (GivenU, GivenV)}


def construct(name: str, parent: Parent, by: str) -> Descendant:
    """The descendant by a named construction."""
    _refuse_unfit(parent, by)
    construction = (DISCRETE if parent.discrete else CONTINUOUS)[by]
    for added in construction.adds:
        parent = _without_name(parent, added.name)
    return construction.of(name, parent)


def _without_name(parent: Parent, name: str) -> Parent:
    """A parent that is itself a descendant gives up xi or lam to the last construction, and takes xi_1 or lam_1."""
    taken = {one.name for one in parent.parameters}
    if name not in taken:
        return parent
    numbered = (f"{name}_{number}" for number in itertools.count(1))
    return parent.renamed({name: next(one for one in numbered if one not in taken)})


def construct_with(name: str, parent: Parent, by: str, factor: object, declarations: Declarations) -> Descendant:
    """The descendant by the user's own u or v, which is a formula or another parent."""
    _refuse_unfit(parent, by)
    if isinstance(factor, Parent):
        return GIVEN[by].of_law(name, parent, factor)
    return GIVEN[by].of_formula(name, parent, factor, declarations)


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
