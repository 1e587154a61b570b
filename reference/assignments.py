"""The same machine, or different ones, for each two tasks and each machine."""

from itertools import combinations

from ortools.sat.python.cp_model import IntVar

from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.reference.kinds import CONSTRAINTS
from dueline.reference.variables import CpSatModel


@CONSTRAINTS.enter(SameMachine)
def add_same(cp: CpSatModel, record: SameMachine) -> None:
    for has in _literals(cp, record):
        for one, other in combinations(record.tasks, 2):
            cp.poll()
            cp.model.add(has[one] == has[other]).only_enforce_if(cp.when(one, other))


@CONSTRAINTS.enter(DifferentMachines)
def add_different(cp: CpSatModel, record: DifferentMachines) -> None:
    for has in _literals(cp, record):
        cp.model.add(sum(has.values()) <= 1)


def _literals(cp: CpSatModel, record: SameMachine | DifferentMachines) -> list[dict[int, IntVar]]:
    """For each machine, by task. Extras count only where the machines are named."""
    places = {task: cp.placements[task] + (cp.further[task] if record.among else []) for task in record.tasks}
    return [
        {task: cp.in_any([place for place in own if place.machine == host]) for task, own in places.items()}
        for host in record.among or range(len(cp.problem.machines))
    ]
