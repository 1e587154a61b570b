"""The argument from a consumable: the tasks that must have started by some time need more than can come."""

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
        outputs = table.outputs(model, stock.index)
        made = ((model.releases[task] + model.durations[task], amount) for task, amount in outputs.items())
        arrivals = sorted((*stock.deliveries, *made))
        times = [time for time, _ in arrivals]
        delivered = [0, *accumulate(amount for _, amount in arrivals)]
        is_made = bool(outputs) or stock.index in table.credited
        users = sorted(windows.keys() & amounts.keys(), key=lambda task: (windows[task].latest_start, task))
        for count, used in enumerate(accumulate(amounts[task] for task in users), 1):
            time = windows[users[count - 1]].latest_start
            supply = delivered[bisect_right(times, time)]
            if used > supply:
                need = f"{needing(model, users[:count])} {used} of {stock.name}"
                when = None if supply == delivered[-1] else model.time_scale.show_time(time)
                yield Argument(users[:count], need + _shortfall(supply, when, is_made))
                break


def _shortfall(supply: int, when: str | None, is_made: bool) -> str:
    by, until = ("", "") if when is None else (f" by {when}", " until then")
    if is_made:
        return f"{by}, but at most {supply} can be delivered or produced{until}"
    return f"{by}, but its deliveries{until} come to {supply}"
