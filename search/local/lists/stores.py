"""Consumables that tasks produce, or whose store has a ceiling."""

from operator import attrgetter
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, Stack, enlarged, filled, sorted_indexes
from dueline.instances.entities import Consumable
from dueline.search.local.lists.details import amount_rows
from dueline.search.local.lists.plant import SKIP, PlantArrays
from dueline.search.local.rows import Entries, SparseRows, zeros


@final
class Ledger:
    """Amounts come in at any times. They are handed out in the order of asking, so no claim is undone."""

    def __init__(self, given: list[tuple[int, int]], claimed: int) -> None:
        self.given = [(-INFINITY, 0), *given]
        self.claimed_at_first: i64 = claimed
        self.times, self.totals = zeros(len(self.given)), zeros(len(self.given))  # all that has come by then
        self.size: i64 = 0
        self.claimed: i64 = 0

    def clear(self) -> None:
        total: i64 = 0
        self.size = 0
        for time, amount in self.given:
            total += amount
            self.times[self.size], self.totals[self.size] = time, total
            self.size += 1
        self.claimed = self.claimed_at_first

    def left(self) -> i64:
        return self.totals[self.size - 1] - self.claimed

    def time_for(self, amount: i64) -> i64:
        """When so much more has come; if it never does, when the last has."""
        low: i64 = 0
        high = self.size - 1
        while low < high:
            middle = (low + high) >> 1
            if self.totals[middle] < self.claimed + amount:
                low = middle + 1
            else:
                high = middle
        return self.times[low]

    def credit(self, time: i64, amount: i64) -> i64:
        """Returns the number of later entries, which had to move."""
        if self.size == len(self.times):
            self.times, self.totals = enlarged(self.times, 0), enlarged(self.totals, 0)
        at = self.size
        while self.times[at - 1] > time:
            self.times[at], self.totals[at] = self.times[at - 1], self.totals[at - 1] + amount
            at -= 1
        self.times[at], self.totals[at] = time, self.totals[at - 1] + amount
        self.size += 1
        return self.size - at

    def revoke(self, time: i64, amount: i64) -> None:
        """Undo the last `credit` that still stands."""
        self.size -= 1
        at = self.size
        while self.times[at] > time:
            at -= 1
        for later in range(at, self.size):
            self.times[later], self.totals[later] = self.times[later + 1], self.totals[later + 1] - amount


@final
class Stores:
    """Consumable c has the ledger 2c for its goods, and 2c + 1 for the room below its ceiling.

    Goods are claimed as a task starts and credited as it ends; room the other way round. The ledgers only
    guide the placing. It is `excess` that judges.
    """

    def __init__(self, plant: PlantArrays) -> None:
        model = plant.model
        self.plant = plant
        self.stocks: list[Consumable] = [stock for stock in model.consumables if plant.is_store[stock.index]]
        self.ledgers = [ledger for stock in model.consumables for ledger in _ledgers(stock)]
        self.made = amount_rows(model, [], attrgetter("produces"))  # by mode
        entries = Entries()
        for task in range(plant.size):
            for mode in range(plant.modes.first[task], plant.modes.first[task + 1]):
                self._enter_claims(entries, mode, plant.row(task, mode))
        self.claims = SparseRows(len(plant.modes.item), entries)  # (ledger, amount); a credit is negative
        self.steps: i64 = 0

    def _enter_claims(self, entries: Entries, mode: i64, row: i64) -> None:
        uses, made = self.plant.uses, self.made
        rises: dict[int, int] = {}
        for at in range(uses.first[row], uses.first[row + 1]):
            if self.plant.is_store[uses.item[at]] and uses.value[at]:
                entries.add(mode, 2 * uses.item[at], uses.value[at])
                rises[uses.item[at]] = -uses.value[at]
        for at in range(made.first[mode], made.first[mode + 1]):
            if made.value[at]:
                entries.add(mode, 2 * made.item[at], -made.value[at])
                rises[made.item[at]] = rises.get(made.item[at], 0) + made.value[at]
        for stock, rise in rises.items():
            if rise and self.plant.model.consumables[stock].ceiling is not None:
                entries.add(mode, 2 * stock + 1, rise)

    def clear(self) -> None:
        for ledger in self.ledgers:
            ledger.clear()

    def ready(self, mode: i64, start: i64, end: i64) -> tuple[i64, i64]:
        """The least start and end, from these on, at which the goods and the room are there."""
        claims = self.claims
        for at in range(claims.first[mode], claims.first[mode + 1]):
            if claims.value[at] > 0:
                time = self.ledgers[claims.item[at]].time_for(claims.value[at])
                if claims.item[at] & 1:
                    end = max(end, time)
                else:
                    start = max(start, time)
        return start, end

    def lacking(self, mode: i64) -> tuple[i64, i64]:
        """A ledger that cannot meet its claim until other tasks are placed, and that claim; or (SKIP, 0)."""
        claims = self.claims
        for at in range(claims.first[mode], claims.first[mode + 1]):
            if claims.value[at] > max(self.ledgers[claims.item[at]].left(), i64(0)):
                return claims.item[at], claims.value[at]
        return SKIP, 0

    def take(self, mode: i64, start: i64, end: i64, sign: i64) -> None:
        """With a sign of -1, give back."""
        claims = self.claims
        for at in range(claims.first[mode], claims.first[mode + 1]):
            ledger, amount = self.ledgers[claims.item[at]], claims.value[at]
            time = start if claims.item[at] & 1 else end
            if amount > 0:
                ledger.claimed += sign * amount
            elif sign > 0:
                self.steps += ledger.credit(time, -amount)
            else:
                ledger.revoke(time, -amount)

    def excess(self, modes: vec[i64], time: vec[i64]) -> i64:
        """By how much the levels pass their limits, summed over the times at which they change."""
        times, changes = self._changes(modes, time)
        order, levels = sorted_indexes(times), zeros(len(self.plant.is_store))
        ceilings = filled(len(levels), INFINITY)
        for stock in self.stocks:
            ceilings[stock.index] = INFINITY if stock.ceiling is None else stock.ceiling
        total: i64 = 0
        judged: i64 = 0
        for at in range(len(order)):
            levels[changes[2 * order[at]]] += changes[2 * order[at] + 1]
            while judged <= at and (at + 1 == len(order) or times[order[at + 1]] > times[order[at]]):
                index = changes[2 * order[judged]]
                total += max(max(-levels[index], levels[index] - ceilings[index]), i64(0))
                total = min(total, i64(INFINITY))
                judged += 1
        self.steps += 10 * len(order)
        return total

    def _changes(self, modes: vec[i64], time: vec[i64]) -> tuple[vec[i64], vec[i64]]:
        """Their times, and their (consumable, amount) pairs."""
        times, changes, uses, made = Stack(), Stack(), self.plant.uses, self.made
        for stock in self.stocks:
            for date, amount in stock.deliveries:
                times.push(date)
                changes.push_pair(stock.index, amount)
        for task in range(len(modes)):
            mode = modes[task]
            if mode == SKIP:
                continue
            row = self.plant.row(task, mode)
            for at in range(uses.first[row], uses.first[row + 1]):
                if self.plant.is_store[uses.item[at]]:
                    times.push(time[2 * task])
                    changes.push_pair(uses.item[at], -uses.value[at])
            for at in range(made.first[mode], made.first[mode + 1]):
                times.push(time[2 * task + 1])
                changes.push_pair(made.item[at], made.value[at])
        return times.items[: times.size], changes.items


def _ledgers(stock: Consumable) -> list[Ledger]:
    """Deliveries cannot wait for room, so all of them have claimed theirs from the outset."""
    room = [] if stock.ceiling is None else [(-INFINITY, stock.ceiling)]
    delivered = min(sum([amount for _, amount in stock.deliveries]), INFINITY)
    return [Ledger(list(stock.deliveries), 0), Ledger(room, delivered)]
