"""Which kind of law a parent or a descendant is."""

from codegen.in_balls import Values
from derive.laws.descendant import Descendant, xi
from derive.laws.parent import Parent
from derive.laws.stepwise import ByPmf
from derive.reference.descendants import PowerLaw, SpreadLaw, TailPowerLaw
from derive.reference.discrete import DiscreteParentLaw, DiscretePowerLaw
from derive.reference.law import ReferenceLaw
from derive.reference.parent import ParentLaw
from derive.reference.steps import CombinedLaw, PmfLaw, RoundedLaw, StepwiseLaw


def parent_law(parent: Parent, values: Values, digits: int, by_definition: bool) -> ParentLaw | DiscreteParentLaw:
    if parent.discrete:
        return _discrete_law(parent, values, digits, by_definition)
    return ParentLaw(parent, values, digits, by_definition)


def _discrete_law(parent: Parent, values: Values, digits: int, by_definition: bool) -> DiscreteParentLaw:
    if parent.form == "discretized":
        return RoundedLaw(parent, ParentLaw(parent.parts[0], values, digits, by_definition))
    if parent.parts:
        return CombinedLaw(parent, [_discrete_law(part, values, digits, by_definition) for part in parent.parts])
    if isinstance(parent, ByPmf):
        return PmfLaw(parent, values, digits, by_definition)
    return StepwiseLaw(parent, values, digits, by_definition)


def descendant_law(d: Descendant, parent: ParentLaw | DiscreteParentLaw) -> ReferenceLaw:
    is_power = d.moves_mass and d.moments_follow_parent
    if not d.moves_mass or (is_power and parent.values[xi].is_zero()):
        return parent
    if isinstance(parent, DiscreteParentLaw):
        return DiscretePowerLaw(parent)
    kind = PowerLaw if is_power else TailPowerLaw if d.factor_is_of_tail else SpreadLaw
    return kind(d, parent)
