"""The cumulative rules for each shared resource, and an order for tasks that do not fit it together."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from dueline.engine.literals import negated
from dueline.engine.vectors import INFINITY
from dueline.instances.amounts import amounts_by_mode, demand_for
from dueline.instances.constraints.resources import Resources
from dueline.instances.values import MAX_SUM_BITS
from dueline.propagators.activities import activities_of
from dueline.propagators.cumulative.post import post_cumulative
from dueline.propagators.switches import RESOURCE_DISJUNCTIONS, RESOURCE_OVERLOAD
from dueline.search.encoding.budgets import Budget, whole_amounts
from dueline.search.encoding.machines import PAIR_BUDGET
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.reservoirs import post_ordered_loads
from dueline.search.encoding.rosters import post_roster
from dueline.search.encoding.variables import TaskVariables


class Load(NamedTuple):
    """While `presence` is true, the task holds `demand` in all and lasts at least `length`.

    A task whose modes differ has a load for each level of demand. `share` is the rise from the level below.
    """

    task: int
    demand: int
    share: int
    length: int
    presence: int


@CONSTRAINTS.enter(Resources)
def post(posting: Posting, table: Resources) -> None:
    """They get the order Booleans that the machines leave."""
    for resource, demands in zip(table.resources, table.demands, strict=True):
        by_mode = amounts_by_mode(posting.tasks.model, demands, demand_for(resource.index))
        posting.timed.update(demands, by_mode)
        parts = [(demands, by_mode)]
        if resource.index in table.changes or resource.index in table.released:
            groups = post_roster(posting.tasks, table, resource, {*demands, *by_mode})
            parts = [(_among(group, demands), _among(group, by_mode)) for group in groups]
        capacity = table.greatest_capacity(resource)
        posting.after_machines += (partial(post_capacity, posting, capacity, *part) for part in parts)


def _among(tasks: set[int], amounts: dict[int, Any]) -> dict[int, Any]:
    return {task: amounts[task] for task in sorted(tasks) if task in amounts}


def post_capacity(
    posting: Posting, capacity: int, own: dict[int, int], by_mode: dict[int, list[int]]
) -> None:
    """`own` holds the demand of each task. `by_mode` overrides it with one for each mode."""
    tasks, rules, model = posting.tasks, posting.rules, posting.tasks.model
    loads = [load for task in own | by_mode for load in _loads(tasks, task, by_mode.get(task) or own[task])]
    for load in loads:
        if load.demand > capacity:
            tasks.any_of(negated(load.presence))
    loads = sorted((load for load in loads if load.demand <= capacity), key=lambda load: -load.demand)
    if sum(load.share for load in loads) <= capacity:
        return
    if any(len(model.modes_of(task)) > 1 for task in by_mode):
        posting.workloads.append(_workload(tasks, whole_amounts(tasks, own, by_mode), capacity))
    depth = overload_depth(posting, capacity, sum(load.length for load in loads))
    activities = activities_of([tasks.row(load.task, load.length, load.presence) for load in loads])
    demands, shares = [load.demand for load in loads], [load.share for load in loads]
    post_cumulative(tasks.store, activities, demands, shares, capacity, depth)
    if RESOURCE_DISJUNCTIONS in rules:
        sure = [
            load
            for load in loads
            if load.presence == tasks.presence[load.task] and model.durations[load.task]
        ]
        _order_pairs(posting.orders, sure, capacity)
    _order_tied_loads(posting, loads, capacity)


def _order_tied_loads(posting: Posting, loads: list[Load], capacity: int) -> None:
    tied = posting.ties.among({load.task for load in loads})
    parts: dict[int, list[tuple[int, int]]] = {}
    for load in loads:
        if load.task in tied:
            parts.setdefault(load.task, []).append((load.presence, load.share))
    if sum(share for own in parts.values() for _, share in own) > capacity:
        post_ordered_loads(posting, parts, capacity)


def _workload(tasks: TaskVariables, demands: dict[int, Sequence[int]], capacity: int) -> Budget:
    """Overload checking sees each task's least demand and least duration, which may be in different modes."""
    work = {
        task: [demand * mode.duration for demand, mode in zip(own, tasks.model.modes_of(task), strict=True)]
        for task, own in demands.items()
    }
    return Budget(work, 0, capacity)


def overload_depth(posting: Posting, capacity: int, work: int) -> int | None:
    """Down to which level overloads are checked. None if the rule is off, or if its sums might overflow."""
    reach = max(posting.tasks.horizon, -min(posting.tasks.model.releases)) + work
    if RESOURCE_OVERLOAD in posting.disabled or capacity * reach >= 1 << MAX_SUM_BITS:
        return None
    return INFINITY if RESOURCE_OVERLOAD in posting.rules else 1


def _order_pairs(orders: Orders, loads: list[Load], capacity: int) -> None:
    if len(orders.made) + len(loads) ** 2 // 2 <= PAIR_BUDGET:
        for first, second in combinations(loads, 2):
            if first.demand + second.demand > capacity:
                orders.whenever_present(first.task, second.task)


def _loads(tasks: TaskVariables, task: int, demand: int | list[int]) -> list[Load]:
    """A task of length 0 uses nothing."""
    least = tasks.model.durations[task]
    if least and isinstance(demand, int):
        return [Load(task, demand, demand, least, tasks.presence[task])]
    modes = tasks.model.modes_of(task)
    stated = [demand] * len(modes) if isinstance(demand, int) else demand
    amounts = [n if mode.duration or mode.is_elastic else 0 for mode, n in zip(modes, stated, strict=True)]
    loads = []
    for level, rise, reached in tasks.levels(task, amounts):
        length = min(mode.duration for mode, n in zip(modes, amounts, strict=True) if n >= level)
        presence = reached if length else tasks.both(reached, tasks.lasting(task))
        loads.append(Load(task, level, rise, max(1, length), presence))
    return loads
