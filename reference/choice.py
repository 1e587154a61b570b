"""A choice, as exactly one presence."""

from dueline.instances.constraints.choice import Choice
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(Choice)
def add(cp: CpSatModel, choice: Choice) -> None:
    cp.model.add_exactly_one([cp.present(cp.problem.names[task]) for task in choice.tasks])
