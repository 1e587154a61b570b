"""A term's value, kept up to date as tasks shift."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.objectives.sums import Rates
from dueline.search.local.containers import Pile
from dueline.search.local.rows import Entries, SparseRows, zeros
from dueline.search.local.sequences.timer import Timer

Counted = tuple[list[int], int, int]
"""An item: (points, due date, weight). It ends at the last of its points."""

_UNKNOWN: Final = -1


@final
class TermTally:
    """For a sum, `total` is its value. For a maximum it is by how much the items pass `target` in all.

    That is 0 just when the maximum meets the target, and unlike the maximum it feels every step towards it.
    """

    def __init__(self, timer: Timer, items: list[Counted], rates: Rates | None, least: i64) -> None:
        """`rates` is None for a maximum, which is never below `least`."""
        self.timer = timer
        self.time = timer.time
        points, by_task = Entries(), Entries()
        for at, item in enumerate(items):
            for point in item[0]:
                points.add(at, point, 0)
                by_task.add(point >> 1, at, point)
        self.points = SparseRows(len(items), points)
        self.items_of = SparseRows(timer.size, by_task)
        self.due = vec[i64]([item[1] for item in items])
        self.weight = vec[i64]([item[2] for item in items])
        self.mean_weight: float = sum([item[2] for item in items]) / max(len(items), 1)
        self.is_maximum = rates is None
        self.per_unit_late: i64 = 1 if rates is None else rates.per_unit_late
        self.per_unit_early: i64 = 0 if rates is None else rates.per_unit_early
        self.if_late: i64 = 0 if rates is None else rates.if_late
        self.if_skipped: i64 = 0 if rates is None else rates.if_skipped
        self.least = least
        self.target: i64 = 0
        self.most_overshoot: i64 = INFINITY // (len(items) + 1)

        self.cost = zeros(len(items))  # for a maximum, the item's weighted lateness
        self.total: i64 = 0
        self.kept_total: i64 = 0
        self.worst: i64 = _UNKNOWN  # the item that makes the maximum
        self.kept_worst: i64 = _UNKNOWN
        self.read: i64 = 0  # how many of the timer's visits are counted
        self.log = Pile()

    def recount(self) -> None:
        """From nothing, between two trials."""
        self.total = 0
        for item in range(len(self.cost)):
            self.cost[item] = self._cost_of(item)
            self.total += self._share(self.cost[item])
        self.kept_total = self.total
        self.worst = self.kept_worst = _UNKNOWN
        self.timer.work += 6 * len(self.cost)

    def catch_up(self) -> None:
        visited, items_of = self.timer.visited, self.items_of
        self.timer.work += 2 * (visited.size - self.read)
        for at in range(self.read, visited.size):
            task = visited.items[at]
            for entry in range(items_of.first[task], items_of.first[task + 1]):
                self._update(items_of.item[entry])
        self.read = visited.size

    def _update(self, item: i64) -> None:
        cost, former = self._cost_of(item), self.cost[item]
        self.timer.work += 8
        if cost != former:
            self.log.push(item)
            self.log.push(former)
            self.cost[item] = cost
            self.total += self._share(cost) - self._share(former)
            if item == self.worst and cost < former:
                self.worst = _UNKNOWN
            elif self.worst != _UNKNOWN and cost > self.cost[self.worst]:
                self.worst = item

    def _end_of(self, item: i64) -> i64:
        end: i64 = -INFINITY
        for member in range(self.points.first[item], self.points.first[item + 1]):
            end = max(end, self.time[self.points.item[member]])
        return end

    def _cost_of(self, item: i64) -> i64:
        end = self._end_of(item)
        if end == -INFINITY:
            return i64(-INFINITY) if self.is_maximum else self.weight[item] * self.if_skipped
        lateness = end - self.due[item]
        if lateness < 0 and self.is_maximum and self.weight[item] > 1:
            return -1  # such a maximum is never below 0, and a far date times the weight could overflow
        if lateness > 0 or self.is_maximum:
            return self.weight[item] * (self.per_unit_late * lateness + self.if_late)
        return -self.weight[item] * self.per_unit_early * lateness

    def _share(self, cost: i64) -> i64:
        return min(max(cost - self.target, i64(0)), self.most_overshoot) if self.is_maximum else cost

    def value(self) -> i64:
        if not self.is_maximum:
            return self.total
        if len(self.cost) == 0:
            return max(self.least, i64(0))
        if self.worst == _UNKNOWN:
            self.worst = 0
            for item in range(len(self.cost)):
                if self.cost[item] > self.cost[self.worst]:
                    self.worst = item
            self.timer.work += len(self.cost)
            if self.log.size == 0:
                self.kept_worst = self.worst
        return max(self.least, self.cost[self.worst])

    def slope(self, task: i64) -> i64:
        """What `total` gains for each unit by which the task, as it stands, is put off."""
        slope: i64 = 0
        for entry in range(self.items_of.first[task], self.items_of.first[task + 1]):
            item = self.items_of.item[entry]
            end = self.time[self.items_of.value[entry]]
            if end == self._end_of(item) and end > -INFINITY:
                is_late = self.cost[item] > self.target if self.is_maximum else end > self.due[item]
                slope += self.weight[item] * (self.per_unit_late if is_late else -self.per_unit_early)
        return slope

    def keep(self) -> None:
        self.catch_up()
        self.kept_total = self.total
        self.kept_worst = self.worst
        self.log.size = 0
        self.read = 0

    def undo(self) -> None:
        while self.log.size:
            former = self.log.pop()
            self.cost[self.log.pop()] = former
        self.total = self.kept_total
        self.worst = self.kept_worst
        self.read = 0
