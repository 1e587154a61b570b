"""A shared resource that paused tasks release. Its load is added up wherever it can pass the capacity.

That is where a task starts, where a break ends, and where the capacity changes.
"""

from collections.abc import Iterable
from functools import cache, partial
from typing import NamedTuple

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from dueline.instances.errors import UnsupportedError
from dueline.reference.breaks import unions
from dueline.reference.calendars import Downs, named
from dueline.reference.capacity_changes import Levels
from dueline.reference.variables import CpSatModel, Placement
from dueline.reference.windows import covered, spans_of

_MOST_TERMS = 100_000


class Holder(NamedTuple):
    task: int
    amount: int
    when: list[IntVar]
    paused: Domain


def add_released(cp: CpSatModel, name: str, levels: Levels, demands: Iterable[tuple[Placement, int]]) -> None:
    down = cache(partial(_down, cp))
    holders = [
        Holder(place.task, amount, when, down(union))
        for place, amount in demands
        for union, when in (
            unions(cp, place) if place.task in cp.problem.pausing else [(frozenset(), place.when)]
        )
    ]
    times = {end for holder in holders for _, end in spans_of(holder.paused) if end <= cp.horizon}
    times.update(start for during in levels.values() for start, _ in spans_of(during))
    tasks = sorted({holder.task for holder in holders})
    if (len(times) + len(tasks)) * len(holders) > _MOST_TERMS:
        raise UnsupportedError(
            f"cp-sat cannot list the pauses on {name!r}: it would take over {_MOST_TERMS} terms"
        )
    for time in sorted(times):
        capacity = next(level for level, during in levels.items() if during.contains(time))
        working = [holder for holder in holders if not holder.paused.contains(time)]
        if sum(holder.amount for holder in working) > capacity:
            cp.model.add(_load_at(cp, time, working) <= capacity)
    for task in tasks:
        load = _load_at(cp, cp.starts[task], holders)
        for capacity, during in levels.items():
            cp.model.add(load <= capacity).only_enforce_if(~_within(cp, cp.starts[task], during.complement()))


def _down(cp: CpSatModel, union: Downs) -> Domain:
    return covered(union, cp.origin, cp.horizon + 1, named(cp.problem, union))


def _within(cp: CpSatModel, time: IntVar, instants: Domain) -> IntVar:
    """A literal that can be true only then."""
    inside = cp.model.new_bool_var("")
    cp.model.add_linear_expression_in_domain(time, instants).only_enforce_if(inside)
    return inside


def _load_at(cp: CpSatModel, time: IntVar | int, holders: list[Holder]) -> LinearExpr:
    """Each holder counts, unless it has an excuse."""
    model, counted = cp.model, []
    cp.poll()
    for holder in holders:
        counts, to_come, over = (model.new_bool_var("") for _ in range(3))
        model.add(cp.starts[holder.task] > time).only_enforce_if(to_come)
        model.add(cp.ends[holder.task] <= time).only_enforce_if(over)
        paused = [] if isinstance(time, int) else [_within(cp, time, holder.paused)]
        model.add_bool_or([counts, to_come, over, *paused, *(~here for here in holder.when)])
        counted.append(counts)
    return LinearExpr.weighted_sum(counted, [holder.amount for holder in holders])
