"""The optimum of a tiny model with any features, by trying every schedule inside a box of time.

Nothing here knows a constraint: `dueline.check` is the only judge, so there is no pruning to get wrong.
"""

from itertools import combinations, product
from math import prod

from dueline import Schedule, check
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.objectives import objective_value

MOST_SCHEDULES = 8000


def boxed(model, width):
    """Give every task a deadline so soon after the first release, and return the model."""
    end = min(model.releases) + width
    model.deadlines = [end if deadline is None else min(deadline, end) for deadline in model.deadlines]
    return model


def placements(model, task):
    """Each (start, end, machine, mode, extras) within the task's dates, and None if it may be skipped."""
    found, deadline = [None] * (task in model.optional), model.deadlines[task]
    for mode in model.modes_of(task):
        crews = list(combinations(mode.candidates, sum(need.count for need in mode.needs)))
        for start in range(model.releases[task], deadline - mode.duration + 1):
            last = deadline if mode.is_elastic or task in model.pausing else start + mode.duration
            ends = range(start + mode.duration, last + 1)
            found += [(start, end, mode.machine, mode.name, extras) for end in ends for extras in crews]
    return found


def schedule_of(model, places, variables):
    skipped = frozenset(task for task, place in enumerate(places) if place is None)
    starts, ends, machines, names, extras = zip(
        *(place or (0, 0, -1, None, ()) for place in places), strict=True
    )
    names = {task: name for task, name in enumerate(names) if name is not None}
    extras = {task: held for task, held in enumerate(extras) if held}
    return Schedule(model, list(starts), list(ends), list(machines), skipped, names, extras, variables)


def domains(model):
    """By name, the values of each of the user's variables."""
    return {u.name: range(u.low, u.high + 1) for u in model.constraints.table(UserVariables).unknowns}


def count(model):
    ranges = [*(placements(model, task) for task in range(model.size)), *domains(model).values()]
    return prod(map(len, ranges))


def best_values(model):
    """The best values of the objectives, by priority; None if there is no schedule. The model is `boxed`."""
    best, ranges = None, domains(model)
    for places in product(*(placements(model, task) for task in range(model.size))):
        for numbers in product(*ranges.values()):
            schedule = schedule_of(model, places, dict(zip(ranges, numbers, strict=True)))
            values = tuple(objective_value(schedule, goal) for goal in model.objectives)
            if (best is None or values < best) and not check(model, schedule):
                best = values
    return best
