"""What each objective counts, read from the table in docs/modelling.md.

The engine has its own reading. Were it shared, the two solvers would agree on any error in it.
"""

from typing import NamedTuple, assert_never

from dueline.instances.entities import Objective
from dueline.instances.model import Model


class Term(NamedTuple):
    """Tasks that count as one, by the last of them to end. Lateness is measured from `due`."""

    tasks: tuple[int, ...]
    due: int = 0
    weight: int = 1


def terms_of(model: Model, objective: Objective) -> list[Term]:
    match objective:
        case Objective.MAKESPAN:
            return [Term(tuple(range(model.size)))] if model.size else []
        case Objective.MAX_LATENESS | Objective.TARDINESS | Objective.LATE_TASKS:
            return _with_due_dates(model)
        case Objective.COMPLETION:
            return _jobs_and_loose_tasks(model)
        case Objective.SKIPPED_TASKS:
            return [Term((task,), weight=model.weights[task]) for task in sorted(model.optional)]
    assert_never(objective)


def _tasks_by_job(model: Model) -> dict[int, list[int]]:
    """A job without tasks has no end, so it is not listed. Tasks outside a job have no job's index."""
    grouped: dict[int, list[int]] = {}
    for task in range(model.size):
        grouped.setdefault(model.job_of[task], []).append(task)
    return grouped


def _with_due_dates(model: Model) -> list[Term]:
    """A task with a due date of its own counts, and its job may count as well."""
    grouped, terms = _tasks_by_job(model), []
    for task, (due, weight) in enumerate(zip(model.dues, model.weights, strict=True)):
        if due is not None:
            terms.append(Term((task,), due, weight))
    for job in model.jobs:
        if job.due is not None and job.index in grouped:
            terms.append(Term(tuple(grouped[job.index]), job.due, job.weight))
    return terms


def _jobs_and_loose_tasks(model: Model) -> list[Term]:
    grouped = _tasks_by_job(model)
    jobs = [Term(tuple(grouped.pop(j.index)), weight=j.weight) for j in model.jobs if j.index in grouped]
    return [Term((task,), weight=model.weights[task]) for rest in grouped.values() for task in rest] + jobs
