"""Iterated dynasearch for weighted tardiness on one machine.

A pass makes the best set of moves on disjoint stretches of the sequence, found by dynamic programming
(Congram, Potts and van de Velde, 2002). The moves are swaps and insertions (Grosso, Della Croce and Tadei,
2004). A few random swaps lead from one local optimum to the next.
"""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.priorities import as_scheduled
from dueline.search.local.rows import copy_into, zeros

_SWAP: Final = 0
_LATER: Final = 1  # the stretch's first task goes to its end
_EARLIER: Final = 2  # its last task goes to its start

_PAIRS_PER_PASS: Final = 1_000_000
_SWAPS_PER_KICK: Final = 10
_KICKS_FROM_BEST: Final = 5


@final
class Dynasearch:
    """For tasks released together. Weighted completion time is the case of due dates at that release."""

    def __init__(self, model: Model, objective: Goal, random: Random) -> None:
        size: i64 = model.size
        origin: int = model.releases[0]
        self.model = model
        self.size = size
        self.random = random
        dues: list[int | None] = model.dues if objective is Objective.TARDINESS else [origin] * size
        self.offset: i64 = 0 if objective is Objective.TARDINESS else origin * sum(model.weights)
        self.durations = vec[i64](model.durations)
        self.dues = vec[i64]([0 if due is None else due - origin for due in dues])
        self.weights = vec[i64]([0 if due is None else model.weights[task] for task, due in enumerate(dues)])
        self.span = max(_PAIRS_PER_PASS // size, i64(20))

        self.order, self.best_order = zeros(size), zeros(size)
        self.best_cost: i64 = INFINITY
        self.kicks: i64 = 0
        # By position. Entry k of the sums, and of `gain`, is for the first k positions.
        self.length, self.weight, self.lateness = zeros(size), zeros(size), zeros(size)
        self.end_sum, self.cost_sum, self.tardy_weight_sum = zeros(size + 1), zeros(size + 1), zeros(size + 1)
        self.gain, self.move_start, self.move_kind = zeros(size + 1), zeros(size + 1), zeros(size + 1)
        self.saved = zeros(size)  # by the tasks passed so far, if the task at this position went after them
        self.rated: i64 = 0  # how many positions the pass has covered
        self.work: i64 = 0

    def value(self) -> i64:
        return self.best_cost + self.offset

    def schedule(self) -> Schedule:
        return Schedule.from_order(self.model, list(self.best_order))

    def adopt(self, schedule: Schedule) -> None:
        copy_into(self.order, as_scheduled(schedule, vec[i64](range(self.size))))
        self._measure()

    def advance(self, work: i64, goal: i64) -> i64:
        self.work = 0
        while self.work < work and self.value() > goal:
            if self.rated < self.size:
                self._extend(self.rated)
                self.rated += 1
                continue
            if self.gain[self.size] > 0:
                self._apply()
            else:
                self._kick()
            self._measure()
        return self.work

    def _measure(self) -> None:
        """Begin a pass."""
        self.rated = 0
        for at in range(self.size):
            task = self.order[at]
            self.length[at] = self.durations[task]
            self.weight[at] = self.weights[task]
            self.end_sum[at + 1] = self.end_sum[at] + self.length[at]
            self.lateness[at] = self.end_sum[at + 1] - self.dues[task]
            tardy_weight = self.weight[at] if self.lateness[at] > 0 else 0
            self.tardy_weight_sum[at + 1] = self.tardy_weight_sum[at] + tardy_weight
            self.cost_sum[at + 1] = self.cost_sum[at] + tardy_weight * self.lateness[at]
            self.saved[at] = 0
        if self.cost_sum[self.size] < self.best_cost:
            self.best_cost = self.cost_sum[self.size]
            copy_into(self.best_order, self.order)
        self.work += 100 + 15 * self.size

    def _rise(self, at: i64, delay: i64) -> i64:
        """What it costs to end the task at this position later by `delay`, which may be negative."""
        lateness = self.lateness[at]
        return self.weight[at] * (max(lateness + delay, i64(0)) - max(lateness, i64(0)))

    def _extend(self, last: i64) -> None:
        """The best gain up to position `last`: that of a move ending there, plus the best before it."""
        self.gain[last + 1] = self.gain[last]
        self.move_start[last + 1] = last
        if self.lateness[last] <= 0:
            return  # a task on time saves nothing by going earlier, so no best move ends with it
        length = self.length[last]
        pushed: i64 = 0  # what the tasks passed lose if this one goes before them
        stop = max(last - self.span, i64(0)) - 1
        for first in range(last - 1, stop, -1):
            before = self.gain[first]
            self.saved[first] -= self._rise(last, -self.length[first])
            pushed += self._rise(first, length)
            first_loses = self._rise(first, self.end_sum[last + 1] - self.end_sum[first + 1])
            last_saves = -self._rise(last, self.end_sum[first] - self.end_sum[last])
            self._offer(first, last, _LATER, before + self.saved[first] - first_loses)
            self._offer(first, last, _EARLIER, before + last_saves - pushed)
            # Costs are convex, so the slope of those in between bounds their change from below.
            delay = length - self.length[first]
            gain = before + last_saves - first_loses
            slope = self.tardy_weight_sum[last] - self.tardy_weight_sum[first + 1]
            least = max(slope * delay, self.cost_sum[first + 1] - self.cost_sum[last])
            if gain - least > self.gain[last + 1]:
                for between in range(first + 1, last):
                    gain -= self._rise(between, delay)
                self._offer(first, last, _SWAP, gain)
                self.work += 2 * (last - first)
        self.work += 12 * (last - stop)

    def _offer(self, first: i64, last: i64, kind: i64, gain: i64) -> None:
        if gain > self.gain[last + 1]:
            self.gain[last + 1] = gain
            self.move_start[last + 1] = first
            self.move_kind[last + 1] = kind

    def _apply(self) -> None:
        order = self.order
        last = self.size - 1
        while last > 0:
            first, kind = self.move_start[last + 1], self.move_kind[last + 1]
            if kind == _SWAP:
                order[first], order[last] = order[last], order[first]
            elif kind == _LATER:
                for at in range(first, last):
                    order[at], order[at + 1] = order[at + 1], order[at]
            else:
                for at in range(last, first, -1):
                    order[at], order[at - 1] = order[at - 1], order[at]
            last = first - 1

    def _kick(self) -> None:
        order, random = self.order, self.random
        self.kicks += 1
        if self.kicks % _KICKS_FROM_BEST == 0:
            copy_into(order, self.best_order)
        for _ in range(_SWAPS_PER_KICK):
            one = random.randrange(self.size)
            other = random.randrange(max(one - self.span, i64(0)), min(one + self.span, self.size))
            order[one], order[other] = order[other], order[one]
