"""PyJobShop's constraints on the times, the resources, the modes and the presence of tasks."""

from collections.abc import Callable
from typing import Any

from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.precedence import Link
from dueline.pyjobshop_bridge.transcript import Transcript


def add_timings(work: Transcript) -> None:
    model, names, constraints = work.model, work.tasks, work.data.constraints
    for link in Link:
        for before, after, lag in getattr(constraints, link.replace("-", "_before_")):
            model.add_precedence(names[before], names[after], lag, link=link)
        for before, after, lag in getattr(constraints, link.replace("-", "_at_")):
            if link is Link.END_START and not lag and before != after and work.data.tasks[before].allow_idle:
                model.add_blocking(names[before], names[after])
            else:
                model.add_precedence(names[before], names[after], lag, max_lag=lag, link=link)


def add_assignments(work: Transcript) -> None:
    """They compare resources of every kind. An absent task has none, so its partner may have none either."""
    data = work.data
    for one, other in data.constraints.identical_resources:
        resources = {*data.task2resources(one), *data.task2resources(other)}
        resources = {
            at for at in resources if not (work.always_uses(one, at) and work.always_uses(other, at))
        }
        if one != other and not (data.tasks[one].optional or data.tasks[other].optional):
            resources = _relate_machines(work, work.model.add_same_machine, (one, other), resources)
        for resource in sorted(resources) if one != other else ():
            work.require(work.uses(one, resource) == work.uses(other, resource))
    for one, other in data.constraints.different_resources:
        resources = set(data.task2resources(one)).intersection(data.task2resources(other))
        if one != other:
            resources = _relate_machines(work, work.model.add_different_machines, (one, other), resources)
        for resource in sorted(resources):
            work.require(work.uses(one, resource) + work.uses(other, resource) <= 1)


def _relate_machines(
    work: Transcript, relate: Callable[..., None], tasks: tuple[int, int], resources: set[int]
) -> set[int]:
    """Apply the relation to the machines among the resources, and return the others."""
    if machines := [work.resources[at] for at in sorted(resources & work.machines)]:
        has_extras = any(work.modes[mode].needs for task in tasks for mode in work.data.task2modes(task))
        relate([work.tasks[task] for task in tasks], among=machines if has_extras else None)
    return resources - work.machines


def add_mode_dependencies(work: Transcript) -> None:
    for mode, others in work.data.constraints.mode_dependencies:
        work.model.constraints.add(Implication(work.way(mode), tuple(dict.fromkeys(map(work.way, others)))))


def add_selections(work: Transcript) -> None:
    model, constraints = work.model, work.data.constraints

    def stated(selections: Any) -> list[tuple[list[str], str | None]]:
        return [
            ([work.tasks[task] for task in tasks], None if condition is None else work.tasks[condition])
            for tasks, condition in selections
        ]

    for tasks, condition in stated(constraints.select_all_or_none):
        model.add_all_or_none(dict.fromkeys(tasks).keys(), only_if=condition)
    for tasks, condition in stated(constraints.select_at_least_one):
        model.add_at_least_one(dict.fromkeys(tasks).keys(), only_if=condition)
    for tasks, condition in stated(constraints.select_exactly_one):
        if len(set(tasks)) == len(tasks) and all(model.task(task).optional for task in tasks):
            model.add_choice(tasks, only_if=condition)
        else:  # a task that is listed twice counts twice
            model.add(sum(map(model.runs, tasks)) == 1, () if condition is None else model.runs(condition))
