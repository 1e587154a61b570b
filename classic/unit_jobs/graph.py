"""A model of unit tasks as a graph and a number of machines."""

from collections import Counter

from dueline.classic.admission import require
from dueline.classic.precedences import arcs_of, cycle_refusal
from dueline.engine.graphs import order_along
from dueline.instances.entities import NO_MACHINE
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.modes import machines_of
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule

PROBLEM = "P|prec,p_j=1|C_max"
_ALLOWED = (
    Feature.SEVERAL_MACHINES,
    Feature.FREE_TASKS,
    Feature.PRECEDENCES,
    Feature.ALTERNATIVES,
    Feature.RESOURCES,
    Feature.UNDATED_TASKS,
    Feature.WEIGHTS,
    Feature.JOB_COSTS,
    Feature.SEVERAL_OBJECTIVES,
)


def shape_refusal(model: Model) -> str | None:
    """Why the model is not P|prec,p_j=1, whatever its objective.

    The machines are either the choice of every task, or one resource of which every task needs 1.
    """
    if not model.size:
        return "the model has no tasks"
    hosts = set(machines_of(model, 0))
    for task, name in enumerate(model.names):
        if any(mode.duration != 1 for mode in model.modes_of(task)):
            return f"the duration of task {name!r} is not 1"
        if set(machines_of(model, task)) != hosts:
            return f"tasks {model.names[0]!r} and {name!r} do not have the same machines"
    return (
        outside_class(model, tuple(Objective), _ALLOWED) or _resource_refusal(model) or cycle_refusal(model)
    )


def _resource_refusal(model: Model) -> str | None:
    used = [resource for resource in model.resources if model.demands[resource.index]]
    if not used:
        return None
    if len(used) > 1 or machines_of(model, 0) != [NO_MACHINE]:
        return "the model has a resource beside its machines, or several resources"
    if list(model.demands[used[0].index].values()) != [1] * model.size or not used[0].capacity:
        return f"not every task needs exactly 1 of resource {used[0].name!r}, or there is none of it"
    return None


def refusal(model: Model) -> str | None:
    if model.objectives != (Objective.MAKESPAN,):
        return outside_class(model, [Objective.MAKESPAN], ())
    return shape_refusal(model)


class UnitGraph:
    """`order` is topological, and `width` is the number of tasks that a slot can hold."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.arcs = arcs_of(model)
        self.order = order_along(model.size, self.arcs)
        self.predecessors: list[list[int]] = [[] for _ in range(model.size)]
        self.successors: list[list[int]] = [[] for _ in range(model.size)]
        for before, after in self.arcs:
            self.predecessors[after].append(before)
            self.successors[before].append(after)
        self._hosts = machines_of(model, 0)
        crews = (resource.capacity for resource in model.resources if model.demands[resource.index])
        self.width = next(crews, model.size) if self._hosts == [NO_MACHINE] else len(self._hosts)

    @classmethod
    def checked(cls, model: Model) -> "UnitGraph":
        require(shape_refusal(model), "P|prec,p_j=1")
        return cls(model)

    def schedule(self, slots: list[int]) -> Schedule:
        """Each task in its slot, on the first machine that is free there."""
        taken: Counter[int] = Counter()
        machines = []
        for slot in slots:
            machines.append(self._hosts[taken[slot] % len(self._hosts)])
            taken[slot] += 1
        ends = [self.model.releases[0] + slot for slot in slots]
        return Schedule(self.model, [end - 1 for end in ends], ends, machines)
