"""Weighted sums of budgets. They show that to save on one budget costs too much of another.

Any weights that are not negative give a true constraint, so floating point may choose them.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import exp, inf
from operator import mul

from dueline.search.encoding.budgets import Budget, post_budget
from dueline.search.encoding.posting import Posting
from dueline.search.encoding.variables import TaskVariables

Columns = dict[int, list[tuple[int, ...]]]
"""By task, then by mode: its amount in each budget."""

_MOST_SINGLE_WORKLOADS = 8
_MOST_ROUNDS = 150
_MOST_AMOUNTS_WEIGHED = 300_000  # over all rounds
_STEP_DECAY = 0.6
_LARGEST_WEIGHT = 1000


def post_joint_budget(posting: Posting) -> None:
    if len(posting.budgets) > 1:
        post_budget(posting.tasks, _surrogate(posting.tasks, posting.budgets))


def post_workloads(posting: Posting, dated: Mapping[int, int], lateness: int) -> None:
    """A resource's work on the tasks with these due dates must fit before the last one plus the lateness."""
    tasks, model, workloads = posting.tasks, posting.tasks.model, []
    for amounts, _, capacity in posting.workloads:
        counted = {task: own for task, own in amounts.items() if task in dated}
        if not model.optional.issuperset(counted):
            window = max(dated[task] for task in counted) - min(model.releases[task] for task in counted)
            workloads.append(Budget(counted, capacity * window, capacity))
    for workload in workloads[:_MOST_SINGLE_WORKLOADS]:
        post_budget(tasks, workload, lateness)
    if workloads and len(workloads + posting.budgets) > 1:
        post_budget(tasks, _surrogate(tasks, workloads + posting.budgets), lateness)


def _surrogate(tasks: TaskVariables, budgets: Sequence[Budget]) -> Budget:
    columns = _columns(tasks, budgets)
    prices = _multipliers(tasks, budgets, columns)
    weights = [round(_LARGEST_WEIGHT * price / max(prices)) for price in prices]

    def weighted(amounts: Iterable[int]) -> int:
        return sum(map(mul, weights, amounts))

    return Budget(
        {task: list(map(weighted, own)) for task, own in columns.items()},
        weighted(budget.limit for budget in budgets),
        weighted(budget.rate for budget in budgets),
    )


def _columns(tasks: TaskVariables, budgets: Sequence[Budget]) -> Columns:
    columns = {}
    for task in sorted({task for budget in budgets for task in budget.amounts}):
        nothing = [0] * len(tasks.ways(task))
        columns[task] = list(zip(*(budget.amounts.get(task, nothing) for budget in budgets), strict=True))
    return columns


def _multipliers(tasks: TaskVariables, budgets: Sequence[Budget], columns: Columns) -> list[float]:
    """The Lagrangian's: each task takes its cheapest mode, and a budget that this overdraws gets dearer."""
    sure = [own for task, own in columns.items() if task not in tasks.model.optional]
    size = len(budgets) * sum(map(len, sure)) + 1
    limits, rates = [budget.limit for budget in budgets], [budget.rate for budget in budgets]
    scales = [sum(map(max, budget.amounts.values())) + 1 for budget in budgets]
    prices = best_prices = [1 / scale for scale in scales]
    best = -inf

    def priced(amounts: Iterable[int]) -> float:
        total: float = sum(map(mul, prices, amounts))
        return total

    for turn in range(min(_MOST_ROUNDS, _MOST_AMOUNTS_WEIGHED // size)):
        tasks.store.meter.spend(30 * size)
        cheapest = [min(own, key=priced) for own in sure]
        used = [sum(column[at] for column in cheapest) for at in range(len(budgets))]
        # With rates this is a bound on the cost. Without, it is how far the budgets are overdrawn.
        worth = (priced(used) - priced(limits)) / (priced(rates) or priced(scales))
        if worth > best:
            best, best_prices = worth, prices
        rows = zip(used, limits, rates, scales, strict=True)
        overdrawn = [(use - limit - rate * best) / scale for use, limit, rate, scale in rows]
        step = 1 / (max(map(abs, overdrawn)) or 1) / (1 + turn) ** _STEP_DECAY
        prices = [price * exp(step * over) for price, over in zip(prices, overdrawn, strict=True)]
    return best_prices
