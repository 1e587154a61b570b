"""Which breaks bind a task, read from the records."""

from collections.abc import Iterator
from itertools import combinations
from math import comb

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import Break
from dueline.instances.entities import Mode
from dueline.instances.errors import UnsupportedError
from dueline.instances.model import Model

Downs = frozenset[Break]
"""One calendar, or the union of several."""

_MOST_TEAMS = 500


def calendars_of(model: Model, task: int, mode: Mode) -> tuple[list[list[Break]], dict[int, list[Break]]]:
    """Those that bind the task in this mode, and by machine those that do if it meets a need."""
    table = model.constraints.table(Breaks)
    sure = [table.calendars.get(mode.machine, []), table.of_tasks.get(task, []), table.of_all]
    for resource, breaks in table.of_resources.items():
        if model.demands[resource].get(task, 0) + dict(mode.demands).get(resource, 0):
            sure.append(breaks)
    offered = (machine for need in mode.needs for machine in need.machines)
    return list(filter(None, sure)), {m: table.calendars[m] for m in offered if m in table.calendars}


def teams(model: Model, task: int, mode: Mode) -> Iterator[tuple[Downs, list[list[int]], list[int]]]:
    """Each union that the task may get: its breaks, groups of machines of which it then holds one each, and
    the machines that it then does without. A group is those with the same calendar.
    """
    sure, offered = calendars_of(model, task, mode)
    base = frozenset(pause for breaks in sure for pause in breaks)
    groups: dict[Downs, list[int]] = {}
    for machine, breaks in offered.items():
        groups.setdefault(frozenset(breaks), []).append(machine)
    sizes = range(min(len(groups), sum(need.count for need in mode.needs)) + 1)
    if sum(comb(len(groups), size) for size in sizes) > _MOST_TEAMS:
        raise UnsupportedError(
            f"cp-sat cannot list the calendars of {model.names[task]!r}: those that it may need have over "
            f"{_MOST_TEAMS} combinations"
        )
    for size in sizes:
        for team in combinations(groups, size):
            others = [machine for breaks in groups if breaks not in team for machine in groups[breaks]]
            yield base.union(*team), [groups[breaks] for breaks in team], others


def named(model: Model, breaks: Downs) -> str:
    """For a refusal."""
    calendars = model.constraints.table(Breaks).calendars
    names = (model.machines[machine].name for machine, own in calendars.items() if breaks == set(own))
    return next((f"the breaks of {name!r}" for name in names), "the breaks of a task")
