"""What each objective counts, read from the table in docs/objectives.md.

The engine has its own reading. Were it shared, the two solvers would agree on any error in it.
"""

from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from dueline.instances.constraints.precedence import Link
from dueline.instances.model import Model
from dueline.reference.variables import CpSatModel


class Counted(NamedTuple):
    """Tasks that count as one, by the last of them to end. Lateness is measured from `due`."""

    tasks: tuple[int, ...]
    due: int = 0
    weight: int = 1
    earliness_weight: int | None = None


def _tasks_by_job(model: Model) -> dict[int, list[int]]:
    """A job without tasks has no end, so it is not listed. Tasks outside a job have no job's index."""
    grouped: dict[int, list[int]] = {}
    for task in range(model.size):
        grouped.setdefault(model.job_of[task], []).append(task)
    return grouped


def with_due_dates(model: Model) -> list[Counted]:
    """A task with a due date of its own counts, and its job may count as well."""
    grouped, found = _tasks_by_job(model), []
    for task, (due, weight) in enumerate(zip(model.dues, model.weights, strict=True)):
        if due is not None:
            found.append(Counted((task,), due, weight, model.earliness_weights.get(task)))
    for job in model.jobs:
        if job.due is not None and job.index in grouped:
            found.append(Counted(tuple(grouped[job.index]), job.due, job.weight, job.earliness_weight))
    return found


def jobs_and_loose_tasks(model: Model) -> list[Counted]:
    grouped = _tasks_by_job(model)
    jobs = [Counted(tuple(grouped.pop(j.index)), weight=j.weight) for j in model.jobs if j.index in grouped]
    return [Counted((task,), weight=model.weights[task]) for rest in grouped.values() for task in rest] + jobs


def from_their_releases(model: Model) -> list[Counted]:
    """Jobs and loose tasks, each with its release as its date. Replanning does not move that."""
    found = []
    for counted in jobs_and_loose_tasks(model):
        owner = model.job_of[counted.tasks[0]]
        release = model.jobs[owner].release if owner >= 0 else None
        if release is None:
            release = min(model.arrivals.get(task, model.releases[task]) for task in counted.tasks)
        found.append(counted._replace(due=release))
    return found


def without_followed_tasks(cp: CpSatModel, found: list[Counted]) -> list[Counted]:
    """Of a job's tasks, only those that can be its last matter."""
    problem = cp.problem
    later: dict[int, list[int]] = {}
    for arc in problem.precedences:
        ends_later = arc.link is Link.END_START and arc.lag >= 0 and problem.durations[arc.after] > 0
        if ends_later and arc.after not in problem.optional:
            later.setdefault(arc.before, []).append(arc.after)

    def last_tasks(tasks: tuple[int, ...]) -> tuple[int, ...]:
        members = set(tasks)
        last = tuple(task for task in tasks if members.isdisjoint(later.get(task, ())))
        # A cycle can hide the tasks that are sure to run.
        return tasks if problem.optional.issuperset(last) else last

    return [counted._replace(tasks=last_tasks(counted.tasks)) for counted in found] if later else found


def may_be_skipped(cp: CpSatModel, counted: Counted) -> bool:
    return cp.problem.optional.issuperset(counted.tasks)


def largest(cp: CpSatModel, dated: list[tuple[int, int]], low: int, high: int) -> LinearExpr:
    """A variable no less than `low`, nor than end - due for each (task, due) that runs."""
    most = cp.model.new_int_var(low, high, "")
    if cp.when(*(task for task, _ in dated)):
        for task, due in dated:
            cp.model.add(most >= cp.ends[task] - due).only_enforce_if(cp.when(task))
    else:
        cp.model.add_max_equality(most, [low, *(cp.ends[task] - due for task, due in dated)])
    return most
