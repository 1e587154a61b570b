"""What each objective counts, and its value for a schedule."""

from typing import NamedTuple

from dueline.instances.entities import NO_JOB, Objective
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule


class Item(NamedTuple):
    """Something an objective counts: a task or a job. It ends when the last of its tasks does."""

    tasks: tuple[int, ...]
    due: int
    weight: int


def counted_items(model: Model, objective: Objective) -> list[Item]:
    """The items of an objective. `due` is 0 for the objectives that use none.

    The due-date objectives count every task and every job that has a due date. `completion` counts each
    job, and each task outside a job. `makespan` counts every task, `skipped-tasks` the optional ones.
    """
    weights = model.weights
    if objective is Objective.MAKESPAN:
        return [Item((task,), 0, 1) for task in range(model.size)]
    if objective is Objective.SKIPPED_TASKS:
        return [Item((task,), 0, weights[task]) for task in sorted(model.optional)]
    members: list[list[int]] = [[] for _ in model.jobs]
    for task, job in enumerate(model.job_of):
        if job != NO_JOB:
            members[job].append(task)
    jobs = [(job, tuple(tasks)) for job, tasks in zip(model.jobs, members, strict=True) if tasks]
    if objective is Objective.COMPLETION:
        alone = [Item((task,), 0, weights[task]) for task, job in enumerate(model.job_of) if job == NO_JOB]
        return alone + [Item(tasks, 0, job.weight) for job, tasks in jobs]
    dated = [Item((task,), due, weights[task]) for task, due in enumerate(model.dues) if due is not None]
    return dated + [Item(tasks, job.due, job.weight) for job, tasks in jobs if job.due is not None]


def objective_value(schedule: Schedule, objective: Objective) -> int:
    """The value of a schedule.

    An item whose tasks are all skipped adds nothing, except that `late-tasks` counts it as late. A
    maximum is at least 0 when nothing it counts is sure to run.
    """
    model, ends, skipped = schedule.model, schedule.ends, schedule.skipped
    if objective.is_maximum and not model.optional and not skipped:
        return _plain_maximum(schedule, objective)
    if not model.optional and not skipped and not model.jobs:
        return _plain_sum(schedule, objective)
    items = counted_items(model, objective)
    done = [
        (max(ends[task] for task in item.tasks if task not in skipped) - item.due, item.weight)
        for item in items
        if not skipped.issuperset(item.tasks)
    ]
    if objective.is_maximum:
        floor = [0] if all(model.optional.issuperset(item.tasks) for item in items) else []
        return max([lateness for lateness, _ in done] + floor, default=0)
    if objective is Objective.COMPLETION:
        return sum(weight * end for end, weight in done)
    if objective is Objective.TARDINESS:
        return sum(weight * lateness for lateness, weight in done if lateness > 0)
    dropped = sum(item.weight for item in items if skipped.issuperset(item.tasks))
    if objective is Objective.SKIPPED_TASKS:
        return dropped
    return dropped + sum(weight for lateness, weight in done if lateness > 0)


def task_due_dates(model: Model, objective: Objective) -> list[int | None]:
    """For a maximum, the date each task's end is measured against: 0, or its own or its job's due date."""
    if objective is Objective.MAKESPAN:
        return [0] * model.size
    if all(job.due is None for job in model.jobs):
        return model.dues
    shared = (None if job == NO_JOB else model.jobs[job].due for job in model.job_of)
    return [
        min((due for due in pair if due is not None), default=None)
        for pair in zip(model.dues, shared, strict=True)
    ]


def _plain_maximum(schedule: Schedule, objective: Objective) -> int:
    dues = task_due_dates(schedule.model, objective)
    return max(
        (end - due for end, due in zip(schedule.ends, dues, strict=True) if due is not None), default=0
    )


def _plain_sum(schedule: Schedule, objective: Objective) -> int:
    """Over tasks that all run, outside jobs. There may be a million, so none gets an object."""
    model = schedule.model
    if objective is Objective.SKIPPED_TASKS:
        return 0
    rows = zip(schedule.ends, model.dues, model.weights, strict=True)
    if objective is Objective.COMPLETION:
        return sum(weight * end for end, _, weight in rows)
    late = ((end - due, weight) for end, due, weight in rows if due is not None and end > due)
    if objective is Objective.TARDINESS:
        return sum(weight * lateness for lateness, weight in late)
    return sum(weight for _, weight in late)
