"""Shared resources, as cumulative constraints."""

from collections.abc import Callable
from functools import partial
from math import lcm

from ortools.sat.python.cp_model import Domain, IntervalVar, LinearExprT

from dueline.instances.constraints.resources import Resources
from dueline.instances.model import Model
from dueline.reference.capacity_changes import capacity_levels
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.released import add_released
from dueline.reference.variables import CpSatModel, Placement
from dueline.reference.windows import spans_of

Use = tuple[IntervalVar, LinearExprT]


@CONSTRAINTS.enter(Resources)
def add(cp: CpSatModel, table: Resources) -> None:
    for resource, demands in zip(table.resources, table.demands, strict=True):
        cp.poll()
        levels = capacity_levels(cp, resource, table.changes.get(resource.index, []))
        most = max(levels)
        # Fixed tasks take up what the capacity lacks of the most that it ever is.
        uses: list[Use] = [
            (cp.model.new_fixed_size_interval_var(start, end - start, ""), most - capacity)
            for capacity, during in levels.items()
            for start, end in (spans_of(during) if capacity < most else ())
        ]
        amount = partial(_amount, resource.index, demands)
        tasks, letting_go = sorted({*demands, *cp.problem.detailed}), set()
        if resource.index in table.released:
            places = [place for task in tasks for place in cp.placements[task] if amount(place)]
            if letting_go := {place.task for place in places if cp.pauses(place.task, place.mode)}:
                add_released(cp, resource.name, levels, [(place, amount(place)) for place in places])
        uses += (use for task in tasks if task not in letting_go for use in _uses(cp, task, amount))
        cp.model.add_cumulative([use[0] for use in uses], [use[1] for use in uses], most)


@ROOM.enter(Resources)
def room(model: Model, table: Resources) -> Room:
    times = [change.times for changes in table.changes.values() for change in changes]
    return Room(dates=tuple(one.end for one in times), period=lcm(*(one.every or 1 for one in times)))


def _amount(resource: int, own: dict[int, int], place: Placement) -> int:
    return own.get(place.task, 0) + dict(place.mode.demands).get(resource, 0)


def _uses(cp: CpSatModel, task: int, amount: Callable[[Placement], int]) -> list[Use]:
    """A task of length 0 uses nothing, so it is left out rather than left to CP-SAT."""
    places = cp.placements[task]
    amounts = sorted(set(map(amount, places)))
    if not cp.problem.durations[task] or amounts == [0]:
        return [(place.interval, amount(place)) for place in cp.lasting(filter(amount, places))]
    if len(amounts) == 1:
        return [(cp.intervals[task], amounts[0])]
    demand = cp.model.new_int_var_from_domain(Domain.from_values(amounts), "")
    for place in places:
        cp.model.add(demand == amount(place)).only_enforce_if(place.when)
    return [(cp.intervals[task], demand)]
