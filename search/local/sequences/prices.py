"""What a delay of each task would cost, so that a bad move is given up long before all is timed."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.scoring import Scoring
from dueline.search.local.sequences.shifting import ShiftingTimer


@final
class Prices:
    """Each task waits for at most one other, its `cause`. Its price is the slope of all that waits for it.

    Costs are convex in the ends, so these slopes understate a loss and overstate a gain. Breaks and stale
    prices make that inexact, which costs a good move now and then: a move that is kept is timed in full.
    """

    def __init__(self, timer: ShiftingTimer, scoring: Scoring) -> None:
        size = timer.size
        self.timer = timer
        self.sequences = timer.sequences
        self.scoring = scoring
        self.size = size
        self.cause = filled(size, size)
        self.price = vec[float]([0.0] * size)
        self.passed_on = vec[float]([0.0] * (size + 1))  # the prices of the tasks that it is the cause of
        self.oldest: i64 = 0  # no task flagged before this one is still pending

    def refresh(self) -> None:
        for task in range(self.size):
            self.cause[task] = self.size
            self.price[task] = 0.0
            self.passed_on[task] = 0.0
        task = self.sequences.earlier[self.size]
        while task != self.size:
            self._reprice(task)
            task = self.sequences.earlier[task]

    def follow(self) -> None:
        """For the tasks that a trial has timed, before it is kept."""
        visited = self.timer.visited
        for at in range(visited.size - 1, i64(-1), -1):
            self._reprice(visited.items[at])

    def _reprice(self, task: i64) -> None:
        cause = self._cause_in_block(task) if self.timer.by_blocks else self._cause_of(task)
        price = self.scoring.slope(task) + self.passed_on[task]
        self.passed_on[self.cause[task]] -= self.price[task]
        self.passed_on[cause] += price
        self.cause[task] = cause
        self.price[task] = price
        self.timer.work += 25

    def _cause_of(self, task: i64) -> i64:
        timer, lags = self.timer, self.timer.lags_to
        node = self._last_free(task)
        cause, ready = self.size, timer.floor[2 * task]
        if timer.free_for(node) >= ready:
            cause, ready = self.sequences.owner[self.sequences.before[node]], timer.free_for(node)
        for arc in range(lags.first[2 * task], lags.first[2 * task + 1]):
            if timer.time[lags.item[arc]] + lags.value[arc] > ready:
                cause, ready = lags.item[arc] >> 1, timer.time[lags.item[arc]] + lags.value[arc]
        return cause

    def _last_free(self, task: i64) -> i64:
        """The task's node whose lane it waits longest for."""
        last, further = task, self.timer.layout.further
        for node in range(further[task], further[task + 1]):
            if self.timer.free_for(node) > self.timer.free_for(last):
                last = node
        return last

    def _cause_in_block(self, task: i64) -> i64:
        """A chain is held up by another chain, at the last task that waits for its lane."""
        timer, block_of = self.timer, self.timer.layout.block_of
        other = self.sequences.later[task]
        if other == self.size or block_of[other] != block_of[task]:
            other = task
        elif timer.has_maximum_lags and timer.time[2 * other] == timer.time[2 * task + 1]:
            return self.cause[other]
        elif timer.blocks_next[task] == 0:
            other = task
        while other != self.size and block_of[other] == block_of[task]:
            if self._waits_for_lane(other):
                return self.sequences.owner[self.sequences.before[self._last_free(other)]]
            other = self.sequences.earlier[other]
        return self.size

    def _waits_for_lane(self, task: i64) -> bool:
        self.timer.work += 6
        return self.timer.free_for(self._last_free(task)) == self.timer.time[2 * task] > -INFINITY

    def outlook(self) -> float:
        """What the shifts so far will add to the energy, by way of the tasks that are still pending."""
        timer, flagged = self.timer, self.timer.flagged
        while timer.is_pending[flagged.items[self.oldest]] == 0:
            self.oldest += 1
        change = 0.0
        for at in range(self.oldest, flagged.size):
            task = flagged.items[at]
            if timer.is_pending[task] and self.price[task] != 0.0:
                change += self.price[task] * float(self._shift(self.cause[task], task))
        timer.work += 20 + 5 * (flagged.size - self.oldest)
        return change

    def _shift(self, cause: i64, task: i64) -> i64:
        """How far its cause's end has moved, in the task's working time."""
        end, former = self.timer.time[2 * cause + 1], self.timer.kept[2 * cause + 1]
        if end == former or min(end, former) == -INFINITY:
            return 0
        if self.sequences.calendar[task] == NONE:
            return end - former
        hours = self.timer.layout.calendars[self.sequences.calendar[task]]
        return hours.work_until(end) - hours.work_until(former)
