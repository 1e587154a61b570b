"""A propagator for each consumable, on the starts of the tasks that use it."""

from itertools import accumulate

from dueline.instances.constraints.consumables import Consumables
from dueline.propagators.stock import Stock
from dueline.search.encoding.posting import CONSTRAINTS, Posting


@CONSTRAINTS.enter(Consumables)
def post(posting: Posting, consumables: Consumables) -> None:
    tasks = posting.tasks
    for stock, uses in zip(consumables.stocks, consumables.uses, strict=True):
        users = [(tasks.start[task][0], tasks.presence[task], amount) for task, amount in uses.items()]
        dates = [*(time for time, _ in stock.deliveries), tasks.horizon + 1]
        needed = sum(uses.values())  # more is of no use, and might overflow
        supply = [0, *(min(needed, total) for total in accumulate(amount for _, amount in stock.deliveries))]
        rule = Stock(tasks.store, users, dates, supply)
        tasks.store.add_propagator(rule, rule.views())
        posting.timed.update(uses)
