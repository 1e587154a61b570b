"""How far in time the CP-SAT model reaches. Worked out apart from the engine's horizon, to check that too."""

from math import lcm

from dueline.instances.model import Model
from dueline.instances.objectives.term import Unit
from dueline.reference.kinds import ROOM, Room

MAX_BITS = 61
"""CP-SAT refuses a model in which a linear sum, or all domains together, could pass 2**62."""

_REACH_OF_RULES = 1 << 44


def latest_end(model: Model) -> int:
    """The time by which the reference has every task end.

    Nothing says how far a custom rule, or some linear sums, can push a task. Then this is as late as the
    integers allow, up to 2**44 beyond the last time that matters otherwise.
    """
    end = _latest_end_without_rules(model)
    if model.propagators or any(room.is_open for room in _rooms(model)):
        end += max(0, min(_REACH_OF_RULES, (1 << MAX_BITS) // _multiplier(model) - _magnitude(model, end)))
    return end


def halfway_out(model: Model) -> int:
    """Between the last time that matters to the model itself, and the `latest_end`."""
    return (_latest_end_without_rules(model) + latest_end(model)) // 2


def overflows(model: Model) -> bool:
    """Whether the model's times and weights are too large together for CP-SAT's integers."""
    return _magnitude(model, _latest_end_without_rules(model)) * _multiplier(model) > 1 << MAX_BITS


def _latest_end_without_rules(model: Model) -> int:
    """Some optimal schedule has ended by this time, if there is any schedule.

    After the last date of the model, take a stretch with nothing running that is at least a period of all
    calendars longer than any lag or setup across it. What follows can move one period earlier, and no
    objective gets worse. So each task adds its span and under a period; each lag and setup adds itself.
    """
    rooms = _rooms(model)
    dates = [*model.releases, *(date for room in rooms for date in room.dates)]
    work = sum(model.durations)
    for task, modes in model.multi_mode.items():
        # One that may be of any length can be cut down to 1, though not to 0.
        work += max(mode.duration for mode in modes) - model.durations[task] + (task in model.detailed)
    period = lcm(*(room.period for room in rooms))
    each = sum(room.for_each_task for room in rooms) + period - 1
    if period > 1:  # an end that is free of its start can have a wait of its own
        work += period * sum(any(m.idles or m.leeway != 0 for m in model.modes_of(t)) for t in model.detailed)
    return max(dates, default=0) + work + sum(room.in_all for room in rooms) + model.size * each


def _rooms(model: Model) -> list[Room]:
    things: list[object] = [
        *model.constraints,
        *(term for goal in model.objectives for term, _ in goal.terms),
    ]
    return [room_for(model, thing) for thing in things if (room_for := ROOM.get(type(thing)))]


def _magnitude(model: Model, end: int) -> int:
    dues = [due for due in (*model.dues, *(job.due for job in model.jobs)) if due is not None]
    return max(abs(end), abs(min(model.releases, default=0))) + max(map(abs, dues), default=0)


def _multiplier(model: Model) -> int:
    """The most times that the horizon is added up: once for each time variable, or each unit of weight."""
    variables = model.size + 2 * len(model.multi_mode) + 6 * len(model.pausing) + 1
    variables += 4 * sum(room.factors for room in _rooms(model))
    terms = [pair for goal in model.objectives for pair in goal.terms]
    summed = [factor for term, factor in terms if term.unit is Unit.WEIGHTED_TIME]
    of_jobs = sum(job.weight + (job.earliness_weight or 0) for job in model.jobs)
    weight = sum(model.weights) + sum(model.earliness_weights.values()) + of_jobs if summed else 0
    return max(variables + len(summed) * (model.size + len(model.jobs)), weight) * max(f for _, f in terms)
