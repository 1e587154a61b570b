"""The distance between two instances, which bounds the cost of using one's plan on the other.

A plan is the machine of each task and the order on each machine and in each disjunctive set. Its maximum
lateness is a longest path: a release, some durations and lags, less a due date. So it moves by no more
than those data do (Lazarev 2019, theorems 1.1 and 1.7). In a shop every operation is a task, and counts.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dueline.classic.admission import require
from dueline.classic.pace import Pace
from dueline.classic.precedences import arcs_of, cycle_refusal
from dueline.engine.graphs import order_along
from dueline.instances.checker import check
from dueline.instances.constraint import disjunctive_sets
from dueline.instances.derive import restricted_to
from dueline.instances.entities import NO_MACHINE
from dueline.instances.errors import InternalError, ModelError
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.modes import duration_on, machines_of
from dueline.instances.objectives import Objective, objective_value, task_due_dates
from dueline.instances.result import Result, Status
from dueline.instances.schedule import Schedule

PROBLEM = "R|prec,r_j|L_max and shops, or the same for C_max"
_ALLOWED = (
    Feature.SEVERAL_MACHINES,
    Feature.FREE_TASKS,
    Feature.RELEASES,
    Feature.ZERO_DURATIONS,
    Feature.UNDATED_TASKS,
    Feature.JOB_COSTS,
    Feature.PRECEDENCES,
    Feature.LAGS,
    Feature.DISJUNCTIVE_SETS,
    Feature.ALTERNATIVES,
)


def refusal(model: Model) -> str | None:
    """Why the model's plans are not timed by longest paths alone."""
    if not model.size:
        return "the model has no tasks"
    if model.objectives[0] is Objective.MAX_LATENESS and dues_of(model).count(None) == model.size:
        return "no task has a due date"
    return outside_class(model, (Objective.MAX_LATENESS, Objective.MAKESPAN), _ALLOWED) or cycle_refusal(
        model
    )


def dues_of(model: Model) -> list[int | None]:
    """The date each task's end is measured against by the model's objective."""
    return task_due_dates(model, model.objectives[0])


class Shift(NamedTuple):
    """The most by which any plan's value can rise, and fall, from one instance to another."""

    rise: int
    fall: int

    @property
    def distance(self) -> int:
        return self.rise + self.fall


def shift(old: Model, new: Model, scale: int = 1) -> Shift:
    """For models that match task for task, with `old` in units that are `scale` times finer. O(nm)."""
    releases = [now * scale - then for then, now in zip(old.releases, new.releases, strict=True)]
    dues = zip(dues_of(old), dues_of(new), strict=True)
    urgencies = [then - now * scale for then, now in dues if then is not None and now is not None]
    rise, fall = max(releases) + max(urgencies), -min(releases) - min(urgencies)
    for task, (then, now) in enumerate(zip(old.durations, new.durations, strict=True)):
        if task in old.multi_mode:
            before = {mode.machine: mode.duration for mode in old.multi_mode[task]}
            changes = [mode.duration * scale - before[mode.machine] for mode in new.multi_mode[task]]
            rise, fall = rise + max(0, *changes), fall - min(0, *changes)
        elif now * scale != then:
            rise, fall = rise + max(0, now * scale - then), fall - min(0, now * scale - then)
    return Shift(rise, fall)


def distance(first: Model, second: Model) -> int:
    """The most by which a plan that is optimal for either model can miss the other's optimum.

    It is the spread of the changes in the releases, plus that in the due dates, plus each task's change in
    duration: the greatest rise and the greatest fall over its machines. The models may differ in nothing
    else; tasks and machines are matched by name. O(nm).
    """
    return shift(_aligned(first, second), second).distance


def reuse_plan(result: Result, model: Model) -> Result:
    """Keep the machines and the orders of yesterday's `result`, and time them afresh on today's `model`.

    Nothing is searched. The new result's `guarantee` is the most that keeping the plan can cost against
    today's optimum: the distance between the models plus yesterday's gap. Its `bound` is often closer.
    """
    if result.schedule is None:
        raise ModelError(f"the result is {result.status}, so it has no plan to reuse")
    old = _aligned(result.model, model)
    schedule = retimed(result.schedule.carried_to(old), model, Pace())
    for fault in check(model, schedule):
        raise InternalError(f"the retimed plan was withheld because {fault}")
    value = objective_value(schedule, model.objectives[0])
    bound = guarantee = None
    if result.objective is not None and result.bound is not None:
        change = shift(old, model)
        bound, guarantee = result.bound - change.fall, change.distance + result.objective - result.bound
    return Result(
        model=model,
        status=Status.OPTIMAL if bound == value else Status.FEASIBLE,
        objective=value,
        bound=bound,
        schedule=schedule,
        objectives=(value,),
        guarantee=guarantee,
        algorithm="reuse-plan",
    )


def retimed(schedule: Schedule, model: Model, pace: Pace) -> Schedule:
    """The earliest schedule of `model` with this one's plan. The models match task for task."""
    # Tasks of length 0 can coincide; the topological order then keeps the plan free of cycles.
    order = order_along(model.size, arcs_of(model)) if model.precedences else list(range(model.size))
    order.sort(key=schedule.ends.__getitem__)
    order.sort(key=schedule.starts.__getitem__)
    waits: dict[int, list[tuple[int, int]]] = {}
    for before, after, lag in _waits(model, order):
        pace.tick()
        waits.setdefault(after, []).append((before, lag))
    starts, ends = list(model.releases), [0] * model.size
    last_ends: dict[int, int] = {}
    for task in order:
        pace.tick(2)
        machine, start = schedule.machines[task], starts[task]
        for before, lag in waits.get(task, ()):
            start = max(start, ends[before] + lag)
        if machine != NO_MACHINE:
            start = max(start, last_ends.get(machine, start))
        starts[task] = start
        ends[task] = last_ends[machine] = start + (duration_on(model, task, machine) or 0)
    return Schedule(model, starts, ends, list(schedule.machines))


def _waits(model: Model, order: list[int]) -> Iterator[tuple[int, int, int]]:
    """(before, after, lag) for each precedence, and for neighbours in a disjunctive set."""
    yield from ((arc.before, arc.after, arc.lag) for arc in model.precedences)
    groups = disjunctive_sets(model)
    place = {task: position for position, task in enumerate(order)} if groups else {}
    for group in groups:
        yield from ((*pair, 0) for pair in pairwise(sorted(group, key=place.__getitem__)))


def _aligned(old: Model, new: Model) -> Model:
    """`old` with its tasks and machines numbered as in `new`; an error if they differ in structure."""
    for model in (old, new):
        require(refusal(model), PROBLEM)
    for what, facts, others in zip(_PARTS, _structure(old), _structure(new), strict=True):
        if facts != others:
            names = " and ".join(repr(name) for name in min(facts ^ others)[0])
            raise ModelError(f"the models may differ only in times, but {what} of {names} differs")
    places = [old.index_of(name) for name in new.names]
    aligned = restricted_to(old, places)
    hosts = {machine.name: machine.index for machine in new.machines}
    number = [hosts.get(machine.name, NO_MACHINE) for machine in old.machines] + [NO_MACHINE]
    aligned.machines = new.machines
    aligned.machine_of = [number[machine] for machine in aligned.machine_of]
    for task, modes in aligned.multi_mode.items():
        aligned.set_modes(task, tuple(mode._replace(machine=number[mode.machine]) for mode in modes))
    return aligned


_PARTS = (
    "the presence",
    "the choice of machines",
    "the presence of a due date",
    "the precedence",
    "the group",
)


def _structure(model: Model) -> list[set[tuple[tuple[str, ...], object]]]:
    """For each of `_PARTS`, its facts as (task names, detail)."""
    names = model.names
    hosts = [machine.name for machine in model.machines] + [""]
    return [
        {((name,), 0) for name in names},
        {
            ((name,), hosts[machine])
            for task, name in enumerate(names)
            for machine in machines_of(model, task)
        },
        {((name,), 0) for name, due in zip(names, dues_of(model), strict=True) if due is not None},
        {((names[arc.before], names[arc.after]), arc.lag) for arc in model.precedences},
        {
            (tuple(sorted(names[task] for task in group)), 0)
            for group in disjunctive_sets(model)
            if len(group) > 1
        },
    ]
