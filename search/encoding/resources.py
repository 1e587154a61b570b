"""The cumulative rules for each shared resource, and an order for tasks that do not fit it together."""

from functools import partial
from itertools import combinations

from dueline.engine.literals import negated
from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.resources import Resources
from dueline.instances.values import MAX_SUM_BITS
from dueline.propagators.activities import activities_of
from dueline.propagators.cumulative.post import post_cumulative
from dueline.propagators.switches import RESOURCE_DISJUNCTIONS, RESOURCE_OVERLOAD
from dueline.search.encoding.machines import PAIR_BUDGET
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(Resources)
def post(posting: Posting, table: Resources) -> None:
    """They get the order Booleans that the machines leave."""
    for resource, demands in zip(table.resources, table.demands, strict=True):
        posting.after_machines.append(partial(_post_resource, posting, resource.capacity, demands))
        posting.timed.update(demands)


def _post_resource(posting: Posting, capacity: int, needs: dict[int, int]) -> None:
    tasks, orders, rules, model = posting.tasks, posting.orders, posting.rules, posting.tasks.model
    users = sorted(needs.items(), key=lambda use: -use[1])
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
    checks_overload = RESOURCE_OVERLOAD not in posting.disabled and capacity * reach < 1 << MAX_SUM_BITS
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
    return [(m.duration, tasks.on[task][m.machine]) for m in tasks.model.modes_of(task) if m.duration]
