"""The five-slot timetable as an algorithm for a model. A job is a disjunctive set, or a task in none."""

from dueline.classic.no_idle.timetable import OPERATIONS, SLOTS, assign_slots
from dueline.classic.pace import Pace
from dueline.instances.constraint import disjunctive_sets
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.result import Conflict
from dueline.instances.schedule import Schedule
from dueline.search.algorithm import Algorithm, Promise
from dueline.search.run import Run

_ALLOWED = (Feature.SEVERAL_MACHINES, Feature.DEADLINES, Feature.DISJUNCTIVE_SETS, Feature.NO_IDLE)
_MACHINES_NAMED = 6


def _tasks_by_machine(model: Model) -> dict[int, list[int]]:
    hosted: dict[int, list[int]] = {}
    for task, machine in enumerate(model.machine_of):
        hosted.setdefault(machine, []).append(task)
    return hosted


def _refusal(model: Model) -> str | None:
    if not model.size:
        return "the model has no tasks"
    if reason := outside_class(model, [Objective.MAKESPAN], _ALLOWED):
        return reason
    for name, duration in zip(model.names, model.durations, strict=True):
        if duration != 1:
            return f"the duration of task {name!r} is not 1"
    if set(model.deadlines) not in ({None}, {model.releases[0] + SLOTS}):
        return f"the model has deadlines, but not one for all tasks, {SLOTS} after their release"
    for index, tasks in _tasks_by_machine(model).items():
        machine = model.machines[index]
        if not machine.no_idle:
            return f"machine {machine.name!r} may idle"
        if len(tasks) != OPERATIONS:
            return f"machine {machine.name!r} does not have exactly {OPERATIONS} tasks"
    return _group_refusal(model)


def _group_refusal(model: Model) -> str | None:
    grouped: set[int] = set()
    for group in disjunctive_sets(model):
        if len(group) > SLOTS:
            return f"the group of task {model.names[group[0]]!r} has more than {SLOTS} tasks"
        if shared := grouped.intersection(group):
            return f"task {model.names[min(shared)]!r} is in two {Feature.DISJUNCTIVE_SETS}"
        grouped.update(group)
    return None


def _solve(run: Run) -> None:
    _decide(run)
    if not run.closed:
        # The criterion speaks of five slots only: a shorter or a longer optimum takes a search.
        from dueline.search.portfolio.auto import solve_auto

        solve_auto(run)


def _decide(run: Run) -> None:
    model, origin, pace = run.model, run.model.releases[0], Pace(run.limits)
    job_of = list(range(model.size))  # each job is known by its first task
    for group in pace.over(disjunctive_sets(model)):
        for task in group:
            job_of[task] = group[0]
    hosted = list(_tasks_by_machine(model).values())
    slots, blocked = assign_slots(
        [[job_of[task] for task in tasks] for tasks in pace.over(hosted)], model.size, pace
    )
    if not blocked:
        starts = [0] * model.size
        for tasks, places in pace.over(zip(hosted, slots, strict=True)):
            for task, place in zip(tasks, places, strict=True):
                starts[task] = origin + place
        run.offer(Schedule.from_starts(model, starts))
        run.raise_bound(origin + max([OPERATIONS, *map(len, disjunctive_sets(model))]))
    elif model.deadlines[0] is None:
        run.raise_bound(origin + SLOTS + 1)
    else:
        tasks = sorted(task for machine in blocked for task in hosted[machine])
        run.conflict = _conflict(model, tasks)
        run.prove_infeasible(tasks)


def _conflict(model: Model, tasks: list[int]) -> Conflict:
    """The blocked machines outnumber their jobs by one, and all but any one of them can be matched.

    So the conflict is minimal: a machine that loses a task can keep out of the middle slot.
    """
    names = [model.machines[host].name for host in sorted({model.machine_of[task] for task in tasks})]
    rest = len(names) - _MACHINES_NAMED
    listed = ", ".join(names[:_MACHINES_NAMED]) + (f" and {rest} more" if rest > 0 else "")
    middle = model.time_scale.show_time(model.releases[0] + SLOTS // 2)
    reason = (
        f"{len(names)} machines ({listed}) may not idle, so all are busy at {middle}, "
        f"but only {len(names) - 1} of their tasks can run at once"
    )
    return Conflict(tuple(model.names[task] for task in tasks), True, reason)


ALGORITHMS: tuple[Algorithm, ...] = (
    Algorithm(
        name="no-idle-five",
        summary="five slots without idling by a matching, or the machines that rule them out",
        problem="O|p_ij=1, no idling, 3 operations a machine, at most 5 a job|C_max",
        promise=Promise.EXACT,
        refusal=_refusal,
        solve=_solve,
        preferred=lambda model: True,
    ),
)
