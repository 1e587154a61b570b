"""Relates some tasks of a random model to each other."""

from dueline.instances.constraint import Dice
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.selection import Selection
from dueline.instances.model import Model

_RELATIONS = (SameMachine, DifferentMachines, Consecutive, SameOrder, SameSequence, Selection, Implication)


def draw_relations(dice: Dice, model: Model) -> None:
    for kind in _RELATIONS:
        if dice.chance(0.4):
            kind.draw(dice)
