"""Shared resources and consumables."""

from collections.abc import Collection
from itertools import accumulate, combinations

from dueline.engine.literals import negated
from dueline.engine.vectors import INFINITY
from dueline.instances.horizon import MAX_SUM_BITS
from dueline.propagators.activities import activities_of
from dueline.propagators.cumulative.post import post_cumulative
from dueline.propagators.stock import Stock
from dueline.propagators.switches import RESOURCE_DISJUNCTIONS, RESOURCE_OVERLOAD
from dueline.search.encoding.machines import PAIR_BUDGET
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.variables import TaskVariables


def post_resource(
    tasks: TaskVariables, orders: Orders, resource: int, rules: Collection[str], disabled: Collection[str]
) -> None:
    model, capacity = tasks.model, tasks.model.resources[resource].capacity
    users = sorted(model.demands[resource].items(), key=lambda use: -use[1])
    rows, demands = [], []
    for task, demand in users:
        for length, presence in _loads(tasks, task):
            if demand > capacity:
                tasks.any_of(negated(presence))
            else:
                rows.append(tasks.row(task, length, presence))
                demands.append(demand)
    if sum(demands) <= capacity:
        return
    reach = max(tasks.horizon, -min(model.releases)) + sum(row[3] for row in rows)
    checks_overload = RESOURCE_OVERLOAD not in disabled and capacity * reach < 1 << MAX_SUM_BITS
    overload_depth = (INFINITY if RESOURCE_OVERLOAD in rules else 1) if checks_overload else None
    post_cumulative(tasks.store, activities_of(rows), demands, capacity, overload_depth)
    if RESOURCE_DISJUNCTIONS in rules and len(orders.made) + len(users) ** 2 // 2 <= PAIR_BUDGET:
        lasting = [(task, demand) for task, demand in users if model.durations[task]]
        for (first, mine), (second, theirs) in combinations(lasting, 2):
            if mine + theirs > capacity:
                orders.whenever_present(first, second)


def _loads(tasks: TaskVariables, task: int) -> list[tuple[int, int]]:
    """The (least length, Boolean) of each way the task can take up time; length 0 uses nothing."""
    if tasks.model.durations[task]:
        return [(tasks.model.durations[task], tasks.presence[task])]
    return [(length, tasks.on[task][machine]) for machine, length in tasks.model.modes(task) if length]


def post_consumable(tasks: TaskVariables, consumable: int) -> None:
    model = tasks.model
    deliveries = model.consumables[consumable].deliveries
    users = [
        (tasks.start[t][0], tasks.presence[t], amount) for t, amount in model.consumption[consumable].items()
    ]
    dates = [*(time for time, _ in deliveries), tasks.horizon + 1]
    needed = sum(model.consumption[consumable].values())  # more is of no use, and might overflow
    supply = [0, *(min(needed, total) for total in accumulate(amount for _, amount in deliveries))]
    rule = Stock(tasks.store, users, dates, supply)
    tasks.store.add_propagator(rule, rule.views())
