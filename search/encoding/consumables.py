"""A propagator for each consumable that is only delivered, on the starts of the tasks that use it."""

from itertools import accumulate

from dueline.instances.amounts import amounts_by_mode, use_of
from dueline.instances.constraints.consumables import Consumables
from dueline.propagators.stock import Stock
from dueline.search.encoding.budgets import Budget, post_budget, whole_amounts
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.reservoirs import post_reservoir


@CONSTRAINTS.enter(Consumables)
def post(posting: Posting, consumables: Consumables) -> None:
    tasks = posting.tasks
    for stock, uses in zip(consumables.stocks, consumables.uses, strict=True):
        if consumables.is_store(tasks.model, stock.index):
            post_reservoir(posting, stock, uses)
            continue
        by_mode = amounts_by_mode(tasks.model, uses, use_of(stock.index))
        if by_mode:
            amounts = whole_amounts(tasks, uses, by_mode)
            supplied = min(sum(map(max, amounts.values())), sum(n for _, n in stock.deliveries))
            posting.budgets.append(Budget(amounts, supplied))
            post_budget(tasks, posting.budgets[-1])
            if all(time <= min(tasks.model.releases) for time, _ in stock.deliveries):
                continue
        users = [
            (tasks.start[t][0], tasks.presence[t], amount) for t, amount in uses.items() if t not in by_mode
        ]
        for task, own in by_mode.items():
            users += [(tasks.start[task][0], reached, rise) for _, rise, reached in tasks.levels(task, own)]
        dates = [*(time for time, _ in stock.deliveries), tasks.horizon + 1]
        needed = sum(amount for _, _, amount in users)  # more is of no use, and might overflow
        supply = [0, *(min(needed, total) for total in accumulate(amount for _, amount in stock.deliveries))]
        rule = Stock(tasks.store, users, dates, supply)
        tasks.store.add_propagator(rule, rule.views())
        posting.timed.update(uses, by_mode)
