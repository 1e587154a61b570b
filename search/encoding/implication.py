"""An implication is one clause."""

from dueline.engine.literals import FALSE, negated
from dueline.instances.constraints.implication import Implication, WayToRun
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(Implication)
def post(posting: Posting, record: Implication) -> None:
    tasks = posting.tasks
    tasks.any_of(negated(_taken(tasks, record.premise)), *(_taken(tasks, way) for way in record.consequences))


def _taken(tasks: TaskVariables, way: WayToRun) -> int:
    if way.machine is not None:
        return tasks.on[way.task].get(way.machine, FALSE)
    if way.mode is not None:
        return next((chosen for mode, chosen in tasks.ways(way.task) if mode.name == way.mode), FALSE)
    return tasks.presence[way.task]
