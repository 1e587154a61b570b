"""The argument from a consumable: the tasks that must have started by some time need more than has come."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from dueline.instances.constraints.consumables import Consumables
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument, needing
from dueline.search.explain.windows import Windows


@ARGUMENTS.enter(Consumables)
def arguments(model: Model, windows: Windows, table: Consumables) -> Iterator[Argument]:
    for stock, amounts in zip(table.stocks, table.uses, strict=True):
        times = [time for time, _ in stock.deliveries]
        delivered = [0, *accumulate(amount for _, amount in stock.deliveries)]
        users = sorted(windows.keys() & amounts.keys(), key=lambda task: (windows[task].latest_start, task))
        for count, used in enumerate(accumulate(amounts[task] for task in users), 1):
            time = windows[users[count - 1]].latest_start
            supply = delivered[bisect_right(times, time)]
            if used > supply:
                need = f"{needing(model, users[:count])} {used} of {stock.name}"
                if supply == delivered[-1]:
                    yield Argument(users[:count], f"{need}, but its deliveries come to {supply}")
                else:
                    when = model.time_scale.show_time(time)
                    yield Argument(
                        users[:count], f"{need} by {when}, but its deliveries until then come to {supply}"
                    )
                break
