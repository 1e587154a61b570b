"""How far in time the CP-SAT model reaches. Worked out apart from the engine's horizon, to check that too."""

from math import gcd, lcm

from dueline.instances.entities import Objective
from dueline.instances.model import Model

MAX_BITS = 61
"""CP-SAT refuses a model in which a linear sum, or all domains together, could pass 2**62."""

_REACH_OF_RULES = 1 << 44
_SUMS_OF_TIMES = (Objective.TARDINESS, Objective.COMPLETION)


def latest_end(model: Model) -> int:
    """The time by which the reference has every task end.

    Nothing says how far a custom rule can push a task, so with one this is as late as the integers allow,
    up to 2**44 beyond the last time that matters otherwise.
    """
    end = _latest_end_without_rules(model)
    if model.propagators:
        end += max(0, min(_REACH_OF_RULES, (1 << MAX_BITS) // _multiplier(model) - _magnitude(model, end)))
    return end


def overflows(model: Model) -> bool:
    """Whether the model's times and weights are too large together for CP-SAT's integers."""
    return _magnitude(model, _latest_end_without_rules(model)) * _multiplier(model) > 1 << MAX_BITS


def _latest_end_without_rules(model: Model) -> int:
    """Some optimal schedule has ended by this time, if there is any schedule.

    After the last date of the model, take a stretch with nothing running that is at least a period of all
    calendars longer than any lag or setup across it. What follows can move one period earlier, and no
    objective gets worse. So each task adds its span and under a period; each lag and setup adds itself.
    """
    breaks = [pause for pauses in model.breaks.values() for pause in pauses]
    period = lcm(*(pause.every for pause in breaks if pause.every))
    dates = [*model.releases, *model.pins.values(), *(pause.end for pause in breaks)]
    dates += [time for stock in model.consumables for time, _ in stock.deliveries]
    dates += [
        time for table in model.setups.values() for (before, _), time in table.items() if before is None
    ]
    setup = max((time for table in model.setups.values() for time in table.values()), default=0)
    lags = sum(max(arc.lag, 0) + max(-(arc.max_lag or 0), 0) for arc in model.precedences)
    spans = sum(model.durations)
    for task in model.pausing.union(model.alternatives):
        spans += max(_longest_span(model, task, *mode) for mode in model.modes(task)) - model.durations[task]
    return max(dates, default=0) + spans + lags + model.size * (setup + period - 1)


def _longest_span(model: Model, task: int, machine: int, duration: int) -> int:
    """How long a task can take after the last date, its pauses included."""
    breaks = model.breaks.get(machine, []) if task in model.pausing else []
    repeating = {(pause.start, pause.end, pause.every) for pause in breaks if pause.every}
    if not repeating:
        return duration
    period = lcm(*(every for _, _, every in repeating))
    down = sum((end - start) * (period // every) for start, end, every in repeating)
    # Breaks may overlap, but work comes in multiples of what divides all their dates.
    grain = gcd(*(time for pause in repeating for time in pause))
    return (duration // max(period - down, grain) + 1) * period


def _magnitude(model: Model, end: int) -> int:
    dues = [due for due in (*model.dues, *(job.due for job in model.jobs)) if due is not None]
    return max(abs(end), abs(min(model.releases, default=0))) + max(map(abs, dues), default=0)


def _multiplier(model: Model) -> int:
    """The most times that the horizon is added up: once for each time variable, or each unit of weight."""
    variables = model.size + 2 * len(model.alternatives) + 6 * len(model.pausing) + 1
    summed = [objective for objective in model.objectives if objective in _SUMS_OF_TIMES]
    weight = sum(model.weights) + sum(job.weight for job in model.jobs) if summed else 0
    return max(variables + len(summed) * (model.size + len(model.jobs)), weight)
