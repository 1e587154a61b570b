"""What a store has to give, and the room that it has left, while a schedule is drafted."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from dueline.engine.vectors import INFINITY
from dueline.instances.entities import Mode
from dueline.instances.model import Model


class Ledger:
    """Amounts come in at any times. They are handed out in the order of asking, so no claim is undone."""

    def __init__(self) -> None:
        self.times: list[int] = [-INFINITY]
        self.totals: list[int] = [0]  # of all that has come by each of those times
        self.claimed = 0

    def credit(self, time: int, amount: int) -> None:
        at = bisect_right(self.times, time)
        self.times.insert(at, time)
        self.totals[at:] = [total + amount for total in self.totals[at - 1 :]]

    def covers(self, amount: int) -> bool:
        return self.claimed + amount <= self.totals[-1]

    def time_for(self, amount: int) -> int:
        """When so much more has come; if it never does, when the last has."""
        return self.times[min(bisect_left(self.totals, self.claimed + amount), len(self.times) - 1)]


class StoreLedgers:
    """A ledger of goods for each consumable, and one of room for each ceiling."""

    def __init__(self, model: Model) -> None:
        self.uses: dict[int, dict[int, int]] = {}  # by task, then by consumable
        self.goods = [Ledger() for _ in model.consumables]
        self.rooms: dict[int, Ledger] = {}
        for stock, uses in zip(model.consumables, model.consumption, strict=True):
            for task, amount in uses.items():
                self.uses.setdefault(task, {})[stock.index] = amount
            for time, amount in stock.deliveries:
                self.goods[stock.index].credit(time, amount)
            if stock.ceiling is not None:
                self.rooms[stock.index] = room = Ledger()
                room.credit(-INFINITY, stock.ceiling)
                room.claimed = sum(amount for _, amount in stock.deliveries[:1])

    def claims(self, task: int, mode: Mode) -> list[tuple[Ledger, int, bool]]:
        """(ledger, amount, whether at the task's end). A negative amount is a credit."""
        return list(self._claims(task, mode)) if self.goods else []

    def _claims(self, task: int, mode: Mode) -> Iterator[tuple[Ledger, int, bool]]:
        used, made = dict(self.uses.get(task, {})), dict(mode.produces)
        for stock, amount in mode.consumes:
            used[stock] = used.get(stock, 0) + amount
        yield from ((self.goods[stock], amount, False) for stock, amount in used.items())
        yield from ((self.goods[stock], -amount, True) for stock, amount in made.items())
        for stock in self.rooms.keys() & (used | made):
            rise = made.get(stock, 0) - used.get(stock, 0)
            yield self.rooms[stock], rise, rise > 0
