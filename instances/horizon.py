"""The span of time a search must cover, and the refusal of models whose arithmetic could overflow."""

from collections.abc import Collection

from dueline.instances.entities import Objective, common_period
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.pauses import downtime
from dueline.instances.values import MAX_BITS, MAX_VALUE

MAX_SUM_BITS = 60
_MOST_BREAKS = 200_000
_TIMED_SUMS = frozenset([Objective.TARDINESS, Objective.COMPLETION])


def horizon(model: Model) -> int:
    """A time by which some optimal schedule has ended, if there is one and the model has no user's rules.

    After the last date in the model, a stretch in which no task, lag or setup runs can be cut out in
    whole calendar periods without breaking anything. So each task adds at most its own span, one setup
    and one period, and each lag adds itself.
    """
    breaks = [pause for pauses in model.breaks.values() for pause in pauses]
    period = common_period(breaks)
    last_date = max(
        max(model.releases, default=0),
        max(model.pins.values(), default=model.releases[0] if model.size else 0),
        *(pause.end for pause in breaks),
        *(time for consumable in model.consumables for time, _ in consumable.deliveries),
        *([0] if model.setups else []),
    )
    work = sum(model.durations)
    for task, modes in model.alternatives.items():
        work += max(duration for _, duration in modes) - model.durations[task]
    work += _longest_pauses(model)
    setup = max((time for table in model.setups.values() for time in table.values()), default=0)
    lags = sum(max(0, a.lag, -(a.max_lag or 0)) for a in model.precedences if a.lag or a.max_lag)
    return last_date + work + lags + model.size * (setup + period - 1)


def _longest_pauses(model: Model) -> int:
    """A bound on how long repeating breaks can stretch all the pausing tasks."""
    cycles = {}  # by machine: the time it is up in one period, and the time it is down
    for machine, breaks in model.breaks.items():
        period = common_period(breaks)
        settled = max((pause.end for pause in breaks), default=0)
        down = downtime(breaks, settled, settled + period)
        if 0 < down < period:
            cycles[machine] = (period - down, down)
    total = 0
    for task in model.pausing if cycles else ():
        longest = 0
        for machine, duration in model.modes(task):
            if machine in cycles:
                up, down = cycles[machine]
                longest = max(longest, (duration // up + 1) * down)
        total += longest
    return total


def widest_horizon(model: Model, objectives: Collection[Objective]) -> int:
    """The latest time at which these objectives can still be computed. A user's rule may need it all."""
    if _TIMED_SUMS.isdisjoint(objectives):
        return MAX_VALUE
    return min(MAX_VALUE, (1 << MAX_SUM_BITS) // max(1, _total_weight(model)) + _earliest_date(model))


def _earliest_date(model: Model) -> int:
    dues = (due for due in (*model.dues, *(job.due for job in model.jobs)) if due is not None)
    return min(0, min(model.releases, default=0), min(dues, default=0))


def _total_weight(model: Model) -> int:
    return sum(model.weights) + sum(job.weight for job in model.jobs)


def refuse_overflow(model: Model) -> None:
    """Raise `ModelError`, naming the limit, unless every value the solvers compute fits 64 bits."""
    _refuse_endless_calendars(model)
    end = horizon(model)
    if end > MAX_VALUE:
        raise ModelError(
            f"the tasks may run until {end}, beyond the limit of 2**{MAX_BITS}; use a coarser unit"
        )
    amounts = []
    if not all(objective.is_maximum for objective in model.objectives):
        amounts.append(("the weights", _total_weight(model)))
    if _TIMED_SUMS.intersection(model.objectives):
        span = max(end, 0) - _earliest_date(model)
        amounts.append(("the weights times the horizon", _total_weight(model) * span))
    names = [resource.name for resource in model.resources] + [stock.name for stock in model.consumables]
    for name, use in zip(names, model.demands + model.consumption, strict=True):
        amounts.append((f"the amounts of {name!r}", sum(use.values())))
    for what, amount in amounts:
        if amount > 1 << MAX_SUM_BITS:
            raise ModelError(
                f"{what} come to {amount}, beyond the limit of 2**{MAX_SUM_BITS}; scale them down"
            )


def _refuse_endless_calendars(model: Model) -> None:
    """A machine's breaks are listed until all have begun, and then for three common periods."""
    for machine, breaks in model.breaks.items():
        until = max(pause.end for pause in breaks) + 3 * common_period(breaks)
        count = sum((until - pause.start) // pause.every if pause.every else 1 for pause in breaks)
        if count > _MOST_BREAKS:
            raise ModelError(
                f"the breaks of {model.machines[machine].name!r} settle into one pattern only after {count} "
                f"of them, beyond the limit of {_MOST_BREAKS}; begin repeating breaks near the single ones, "
                "and choose periods that divide one another"
            )
