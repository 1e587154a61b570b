"""Sums over the tasks' modes that may not pass a limit: of a consumable, or of a resource's work in all."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dueline.engine.literals import TRUE, at_least, negated
from dueline.instances.values import MAX_SUM_BITS
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.variables import TaskVariables


class Budget(NamedTuple):
    """The amounts of the modes chosen add up to at most `limit`, plus `rate` for each unit of some cost."""

    amounts: Mapping[int, Sequence[int]]  # by task, then by mode
    limit: int
    rate: int = 0


def whole_amounts(
    tasks: TaskVariables, own: Mapping[int, int], by_mode: Mapping[int, Sequence[int]]
) -> dict[int, Sequence[int]]:
    """`own` holds each task's amount. `by_mode` overrides it with one for each mode."""
    return {task: by_mode.get(task) or [own[task]] * len(tasks.ways(task)) for task in {**own, **by_mode}}


def post_budget(tasks: TaskVariables, budget: Budget, cost: int = TRUE) -> None:
    """It is left out if its sums might overflow. Those of a consumable never do."""
    domains = tasks.domains
    most = sum(map(max, budget.amounts.values())) + abs(budget.limit)
    if most + budget.rate * (1 + max(-domains.root[cost], domains.upper(cost))) <= 1 << MAX_SUM_BITS + 1:
        terms = [_amount(tasks, task, amounts) for task, amounts in budget.amounts.items()]
        post_at_most(tasks, [*terms, (cost, -budget.rate)], budget.limit)


def _amount(tasks: TaskVariables, task: int, amounts: Sequence[int]) -> tuple[int, int]:
    """A term that is at least the amount of the task's mode. A cap on it rules out the modes above."""
    if min(amounts) == max(amounts):
        return tasks.presence[task], amounts[0]
    amount: int = tasks.domains.new_variable(0, max(amounts))
    for level, _, reached in tasks.levels(task, amounts):
        tasks.store.add_clause([(negated(reached), 1), at_least(amount, level)])
    return amount, 1
