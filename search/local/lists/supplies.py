"""What the tasks placed so far leave of the shared resources and the consumables."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.amounts import least_amounts, use_of
from dueline.instances.constraints.resources import Resources
from dueline.search.local.lists.capacities import Shortfalls
from dueline.search.local.lists.plant import PlantArrays, by_task
from dueline.search.local.rows import Entries, SparseRows, zeros


@final
class Profiles:
    """For each resource, a ring of steps in time order: from `time` on, `free` units are left.

    Entry u of `plant.needs` owns the steps 2u and 2u + 1, at its start and its end. At equal times ends
    come first. Searches go back at most `reach` steps, as in `Lanes`.
    """

    def __init__(self, plant: PlantArrays, reach: i64) -> None:
        self.needs = plant.needs
        self.reach = reach
        self.capacity = plant.capacity
        self.first_head: i64 = 2 * len(plant.needs.item)
        steps = self.first_head + 2 * len(self.capacity)
        self.time, self.free = zeros(steps), zeros(steps)
        self.before, self.after = zeros(steps), zeros(steps)
        self.finger = zeros(len(self.capacity))
        table = plant.model.constraints.table(Resources)
        self.shortfalls: list[Shortfalls | None] = [None] * len(self.capacity)
        for index, changes in table.changes.items():
            if changes:
                self.shortfalls[index] = Shortfalls(table.curve(table.resources[index]), self.capacity[index])
        self.steps: i64 = 0

    def clear(self) -> None:
        for resource in range(len(self.capacity)):
            head = self.first_head + 2 * resource
            self.time[head] = -INFINITY
            self.time[head + 1] = 4 * INFINITY
            self.free[head] = self.capacity[resource]
            self.after[head] = head + 1
            self.before[head + 1] = head
        self.rewind()

    def rewind(self) -> None:
        for resource in range(len(self.capacity)):
            self.finger[resource] = self.first_head + 2 * resource

    def fit(self, use: i64, start: i64, length: i64, until: i64) -> i64:
        """The first time from `start` on at which the demand is met for a positive `length`, or INFINITY.

        It must be met until `until` at least.
        """
        resource, amount = self.needs.item[use], self.needs.value[use]
        if amount > self.capacity[resource]:
            return INFINITY
        time, after = self.time, self.after
        step = self.finger[resource]
        steps: i64 = 0
        while steps < self.reach and time[step] > start:
            step = self.before[step]
            steps += 1
        start = max(start, time[step])
        found = step
        shortfalls = self.shortfalls[resource]
        while time[step] < max(start + length, until):
            following, spare = after[step], self.free[step] - amount
            if spare < 0:
                start = max(start, time[following])
            elif shortfalls is not None and spare < shortfalls.most:
                start = shortfalls.first_room(spare, start, time[step], time[following], length, until)
                steps += 10
            if time[following] <= start:
                found = following
            step = following
            steps += 1
        self.finger[resource] = found
        self.steps += steps
        return start

    def insert(self, use: i64, start: i64, end: i64) -> None:
        """Take the demand over the span that `fit` has just found."""
        amount = self.needs.value[use]
        step = 2 * use
        self._link(step, self.finger[self.needs.item[use]], start, -amount)
        while self.time[self.after[step]] < end:
            step = self.after[step]
            self.free[step] -= amount
        self._link(2 * use + 1, step, end, amount)

    def _link(self, step: i64, left: i64, time: i64, change: i64) -> None:
        self.time[step] = time
        self.free[step] = self.free[left] + change
        self.before[step] = left
        self.after[step] = self.after[left]
        self.before[self.after[left]] = step
        self.after[left] = step

    def remove(self, use: i64) -> None:
        step = 2 * use
        self.finger[self.needs.item[use]] = self.before[step]
        while step != 2 * use + 1:
            self.free[step] += self.needs.value[use]
            step = self.after[step]
        for own in range(2 * use, 2 * use + 2):
            self.after[self.before[own]] = self.after[own]
            self.before[self.after[own]] = self.before[own]


@final
class Stocks:
    """Consumables are handed out in the order of placing: a task waits until all before it are served too.

    One for which there is never enough waits for the last delivery, and adds to the `overdraft`. Those
    that `Stores` sees to never run out here.
    """

    def __init__(self, plant: PlantArrays) -> None:
        self.uses = plant.uses
        self.lends = plant.by_mode  # only another choice of modes can mend an overdraft
        entries = Entries()
        self.supply = zeros(len(plant.model.consumables))
        for stock in plant.model.consumables:
            total, last = 0, -INFINITY
            for last, amount in ((-INFINITY, INFINITY),) if plant.is_store[stock.index] else stock.deliveries:
                total = min(total + amount, INFINITY)
                entries.add(stock.index, last, total)
            entries.add(stock.index, last if self.lends else INFINITY, 2 * INFINITY)
            self.supply[stock.index] = total
        self.used = zeros(len(self.supply))
        self.delivered = SparseRows(len(self.used), entries)  # (time, the total by then)
        self.least = _least_uses(plant)
        self.reserved = zeros(len(self.used))  # the least that the tasks still to come will use

    def clear(self) -> None:
        for stock in range(len(self.used)):
            self.used[stock] = 0
            self.reserved[stock] = 0
        for use in range(len(self.least.item)):
            self.reserved[self.least.item[use]] += self.least.value[use]

    def ready(self, row: i64) -> i64:
        """When all that this row of the plant's `uses` takes is there; INFINITY if never."""
        time: i64 = -INFINITY
        for use in range(self.uses.first[row], self.uses.first[row + 1]):
            stock = self.uses.item[use]
            needed = self.used[stock] + self.uses.value[use]
            low, high = self.delivered.first[stock], self.delivered.first[stock + 1] - 1
            while low < high:
                middle = (low + high) >> 1
                if self.delivered.value[middle] < needed:
                    low = middle + 1
                else:
                    high = middle
            time = max(time, self.delivered.item[low])
        return time

    def take(self, task: i64, row: i64, sign: i64) -> None:
        """With a sign of -1, give back."""
        for use in range(self.uses.first[row], self.uses.first[row + 1]):
            self.used[self.uses.item[use]] += sign * self.uses.value[use]
        if self.lends:
            for use in range(self.least.first[task], self.least.first[task + 1]):
                self.reserved[self.least.item[use]] -= sign * self.least.value[use]

    def overdraft(self) -> i64:
        """By how much the tasks, those still to come included, will at least pass all that is delivered."""
        total: i64 = 0
        for stock in range(len(self.used)):
            short = self.used[stock] + self.reserved[stock] - self.supply[stock]
            total = min(total + max(short, i64(0)), i64(INFINITY))
        return total

    def overdraft_with(self, task: i64, row: i64) -> i64:
        self.take(task, row, 1)
        total = self.overdraft()
        self.take(task, row, -1)
        return total


def _least_uses(plant: PlantArrays) -> SparseRows:
    """By task that must run: (consumable, the least that any of its modes uses)."""
    model = plant.model
    if not plant.by_mode:
        return SparseRows(0, Entries())
    least = [least_amounts(model, own, use_of(stock)) for stock, own in enumerate(model.consumption)]
    return by_task(plant.size, [{t: n for t, n in own.items() if t not in model.optional} for own in least])
