"""The kinds of constraint, one to a file. Each layer that needs a kind has a file of the same name."""

from dueline.instances.constraint import Constraint
from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.constraints.batches import Batches
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.choice import Choice
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.no_idle import NoIdle
from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.same_order import SameOrder
from dueline.instances.constraints.same_sequence import SameSequence
from dueline.instances.constraints.selection import Selection
from dueline.instances.constraints.setups import Setups
from dueline.instances.constraints.side_constraints import SideConstraints
from dueline.instances.constraints.span import Span
from dueline.instances.constraints.stages import Stages
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.constraints.working_setups import WorkingSetups

KINDS: list[type[Constraint]] = [
    Precedence,
    Stages,
    Blocking,
    Span,
    DateLimits,
    NoOverlap,
    SameOrder,
    SameSequence,
    Consecutive,
    SameMachine,
    DifferentMachines,
    Choice,
    Selection,
    Setups,
    Breaks,
    WorkingSetups,  # after Setups, whose neighbours it takes up
    NoIdle,
    Batches,
    Resources,
    Consumables,
    Pins,  # after Choice: a task must still be optional when it enters one
    Implication,  # after Pins, which may have taken away a mode that it names
    UserVariables,
    SideConstraints,
]
"""In the order in which they are read, checked and posted."""
