"""One pass of dispatching: the machine that falls free first takes the task of the highest priority."""

from math import log
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.containers import Agenda, Pile
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.lists.setups import NOTHING
from dueline.search.local.rows import zeros
from dueline.search.local.rules.apparent_cost import (
    AGE,
    BATCH,
    IDLE,
    LOYALTY,
    SETUP,
    SLACK,
    SLOWNESS,
    THRIFT,
    ApparentCost,
)
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.timer import Timer

_LOOK_AHEAD: Final = 2.0  # in mean durations: tasks that arrive so soon compete too
_COMPARISONS: Final = 40_000_000  # in a pass; beyond that, only the front of each queue is looked at
_SHORTEST_FRONT: Final = 128
_MOST_PROBES: Final = 4
_LARGEST_BATCH: Final = 32
_TASKS_BETWEEN_CHECKS: Final = 1024
_LOWEST: Final = -1e300


@final
class Foreman:
    """Each machine has a queue of modes, and a last queue is for those that need no machine."""

    def __init__(self, timer: Timer, rule: ApparentCost, skipped: vec[i64]) -> None:
        layout, size = timer.layout, timer.size
        modes = layout.modes
        self.timer = timer
        self.layout = layout
        self.modes = modes
        self.rule = rule
        self.skipped = skipped
        self.spare = layout.plant.machine_count
        self.task_of = zeros(len(modes.item))
        self.first = zeros(self.spare + 2)  # where each queue begins in `entries`
        for task in range(size):
            for mode in range(modes.first[task], modes.first[task + 1]):
                self.task_of[mode] = task
                self.first[(self.spare if modes.item[mode] < 0 else modes.item[mode]) + 1] += 1
        for queue in range(self.spare + 1):
            self.first[queue + 1] += self.first[queue]
        self.entries, self.place = zeros(len(modes.item)), zeros(len(modes.item))
        # By place: the priority at the last look, its part that never changes, and the latest start.
        self.priority = vec[float]([0.0] * len(modes.item))
        self.fixed, self.latest = self.priority[:], self.priority[:]
        self.batch = zeros(len(modes.item))  # by first place and kind of setup: how many wait
        self.logarithm = vec[float]([log(float(max(count, 1))) for count in range(_LARGEST_BATCH + 1)])
        self.front: i64 = max(_COMPARISONS // size, i64(_SHORTEST_FRONT))
        # By queue.
        self.end, self.turn = zeros(self.spare + 1), zeros(self.spare + 1)
        self.free, self.last, self.wakes = zeros(self.spare + 1), zeros(self.spare + 1), zeros(self.spare + 1)
        self.alarms = Agenda(3 * len(modes.item) + self.spare + 1)
        # By task.
        self.ready, self.waiting = zeros(size), zeros(size)
        self.worth = vec[float]([0.0] * size)
        self.arrivals, self.freed = Agenda(size), Pile()
        self.placed: i64 = 0
        self.rates = vec[float]([])  # the constants, for each unit of time
        self.constants = self.rates

    def _queue_of(self, mode: i64) -> i64:
        return self.spare if self.modes.item[mode] < 0 else self.modes.item[mode]

    def dispatch(self, constants: vec[float], bias: vec[float]) -> None:
        """Fill the timer. `bias` is by task."""
        self.constants = constants
        self.rates = vec[float]([constant / self.rule.length for constant in constants])
        self._clear(bias)
        alarms, arrivals, ahead = self.alarms, self.arrivals, int(_LOOK_AHEAD * self.rule.length)
        while self.placed < self.timer.size:
            if self.freed.size:
                self._announce(self.freed.pop())
            elif arrivals.size and (alarms.size == 0 or arrivals.next_time() - ahead <= alarms.next_time()):
                self._enqueue(arrivals.pop())
            else:
                now = alarms.next_time()
                queue = alarms.pop()
                if self.wakes[queue] == now:
                    self.wakes[queue] = 2 * INFINITY
                    self._serve(queue, now)
        self.timer.close()

    def _clear(self, bias: vec[float]) -> None:
        self.timer.clear()
        self.alarms.size = 0
        self.arrivals.size = 0
        self.freed.size = 0
        self.placed = 0
        for queue in range(self.spare + 1):
            self.end[queue] = self.first[queue]
            self.free[queue] = -INFINITY
            self.last[queue] = NOTHING
            self.wakes[queue] = 2 * INFINITY
        for task in range(self.timer.size):
            self.worth[task] = self.rule.worth[task] + bias[task]
            self.waiting[task] = self.layout.predecessors.count(task)
            if self.waiting[task] == 0:
                self.freed.push(task)

    def _announce(self, task: i64) -> None:
        arcs, ready = self.layout.predecessors, self.layout.plant.earliest[2 * task]
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            ready = max(ready, self.timer.time[2 * arcs.item[arc] + 1] + arcs.value[arc])
        self.ready[task] = ready
        if self.skipped[task]:
            self._place(task, SKIP, ready)
        else:
            self.arrivals.push(ready, task)

    def _enqueue(self, task: i64) -> None:
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            queue = self._queue_of(mode)
            self.entries[self.end[queue]] = mode
            self.place[mode] = self.end[queue]
            slowness = float(self.modes.value[mode] - self.rule.duration[task])
            lost = self.rates[AGE] * float(self.ready[task]) + self.rates[SLOWNESS] * slowness
            self.fixed[self.end[queue]] = self.worth[task] - lost
            self.latest[self.end[queue]] = self.rule.latest[task]
            self.end[queue] += 1
            self._count(queue, mode, 1)
            self._wake(queue, max(self.free[queue], self.ready[task]))
            self.timer.work += 40

    def _dequeue(self, task: i64) -> None:
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            queue = self._queue_of(mode)
            self.end[queue] -= 1
            self._exchange(self.place[mode], self.end[queue])
            self._count(queue, mode, -1)

    def _exchange(self, one: i64, other: i64) -> None:
        entries = self.entries
        entries[one], entries[other] = entries[other], entries[one]
        self.fixed[one], self.fixed[other] = self.fixed[other], self.fixed[one]
        self.latest[one], self.latest[other] = self.latest[other], self.latest[one]
        self.place[entries[one]] = one
        self.place[entries[other]] = other

    def _count(self, queue: i64, mode: i64, change: i64) -> None:
        if self._has_setups(queue):
            self.batch[self._batch_of(queue, mode)] += change

    def _batch_of(self, queue: i64, mode: i64) -> i64:
        return min(self.first[queue] + self.layout.setups.kind[mode], self.first[queue + 1]) - 1

    def _has_setups(self, queue: i64) -> bool:
        return queue < self.spare and self.layout.has_setups[queue] == 1

    def _wake(self, queue: i64, time: i64) -> None:
        if time < self.wakes[queue]:
            self.wakes[queue] = time
            self.alarms.push(time, queue)

    def _serve(self, queue: i64, now: i64) -> None:
        if self.end[queue] == self.first[queue]:
            return
        opens = max(now, self.free[queue])
        if queue < self.spare and self.layout.calendar_of_lane[queue] != NONE and opens < INFINITY:
            opens = self.layout.calendars[self.layout.calendar_of_lane[queue]].next_working(opens)
        if opens > now:
            self._wake(queue, opens)
            return
        opens = self._first_ready(queue, now)
        if opens > now:
            self._wake(queue, opens)
            return
        best = self._look(queue, now)
        mode = self._soonest_mode(self.entries[self._probe(queue, best, now)], now)
        self._dequeue(self.task_of[mode])
        self._place(self.task_of[mode], mode, self._start_of(mode, self.ready[self.task_of[mode]]))
        self._wake(queue, max(now, self.free[queue]))

    def _first_ready(self, queue: i64, now: i64) -> i64:
        """When the first of the queue is there, if none is yet."""
        first: i64 = 2 * INFINITY
        for at in range(self.first[queue], self.end[queue]):
            first = min(first, self.ready[self.task_of[self.entries[at]]])
            if first <= now:
                break
        return first

    def _front_end(self, queue: i64) -> i64:
        return min(self.end[queue], self.first[queue] + self.front)

    def _look(self, queue: i64, now: i64) -> i64:
        """The place of the best entry at the queue's front."""
        first, stop = self.first[queue], self._front_end(queue)
        if stop < self.end[queue]:
            self._refresh_front(queue, now)
        return self._rate(queue, first, stop, now, True)

    def _refresh_front(self, queue: i64, now: i64) -> None:
        """The next few entries behind the front each challenge one in it."""
        stop, end, count = self._front_end(queue), self.end[queue], self.front // 8
        begin = self.turn[queue] if stop <= self.turn[queue] < end else stop
        self.turn[queue] = min(end, begin + count)
        rivals = self.first[queue] + count * (self.placed % 8)
        self._rate(queue, begin, self.turn[queue], now, False)
        self._rate(queue, rivals, rivals + count, now, False)
        for at in range(self.turn[queue] - begin):
            if self.priority[begin + at] > self.priority[rivals + at]:
                self._exchange(begin + at, rivals + at)

    def _best_between(self, first: i64, stop: i64) -> i64:
        best = first
        for at in range(first, stop):
            if self.priority[at] > self.priority[best]:
                best = at
        self.timer.work += stop - first
        return best

    def _rate(self, queue: i64, first: i64, stop: i64, now: i64, hastily: bool) -> i64:
        """Work out the priorities at these places, and return the best place.

        If it is done `hastily`, an entry that cannot win is given more than its due.
        """
        priority, fixed, latest = self.priority, self.fixed, self.latest
        per_slack, clock = self.rates[SLACK], float(now)
        least_slack = _LOWEST if self.rule.is_maximum else 0.0
        most_bonus = (
            self.constants[BATCH] * self.logarithm[_LARGEST_BATCH] if self._has_setups(queue) else 0.0
        )
        best, highest = first, _LOWEST
        for at in range(first, stop):
            own = fixed[at] - per_slack * max(least_slack, latest[at] - clock)
            if own + most_bonus > highest or not hastily:
                own -= self._cost_of_waiting(queue, self.entries[at], now)
                if own > highest:
                    best, highest = at, own
            priority[at] = own
        self.timer.work += 60 + 3 * (stop - first)
        return best

    def _cost_of_waiting(self, queue: i64, mode: i64, now: i64) -> float:
        """For the setup, and for the task to arrive. A setup that serves many costs less."""
        start, cost, setup = now, 0.0, self._setup_of(queue, mode)
        if setup:
            start = max(now, self.free[queue] + setup)
            served = min(self.batch[self._batch_of(queue, mode)], i64(_LARGEST_BATCH))
            cost = self.rates[SETUP] * float(start - now) - self.constants[BATCH] * self.logarithm[served]
        self.timer.work += 10
        ready = self.ready[self.task_of[mode]]
        return cost + self.rates[IDLE] * float(ready - start) if ready > start else cost

    def _start_of(self, mode: i64, ready: i64) -> i64:
        """By the machine alone."""
        queue = self._queue_of(mode)
        return max(ready, self.free[queue] + self._setup_of(queue, mode))

    def _setup_of(self, queue: i64, mode: i64) -> i64:
        return self.layout.setups.between(self.last[queue], mode) if self._has_setups(queue) else i64(0)

    def _probe(self, queue: i64, best: i64, now: i64) -> i64:
        """The best may have to wait for a shift, a crew or material. If so, it is rated again."""
        first = self.first[queue]
        probed, highest = best, _LOWEST
        for tried in range(i64(_MOST_PROBES)):
            mode = self.entries[best]
            start = self._start_of(mode, max(now, self.ready[self.task_of[mode]]))
            wait = self.timer.probe(self.task_of[mode], mode, start) - start
            priority = self.priority[best] - self.rates[IDLE] * float(max(wait, i64(0)))
            if priority > highest:
                probed, highest = best, priority
            if wait <= 0:
                break
            if tried == 0:
                self._rate(queue, first, self._front_end(queue), now, False)
            self.priority[best] = _LOWEST
            best = self._best_between(first, self._front_end(queue))
            if self.priority[best] <= highest:
                break
        return probed

    def _soonest_mode(self, chosen: i64, now: i64) -> i64:
        task = self.task_of[chosen]
        if self.modes.count(task) == 1:
            return chosen
        ready = max(now, self.ready[task])
        best, least = chosen, self._cost_of(chosen, ready) - self.constants[LOYALTY] * self.rule.length
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            if mode != chosen and (cost := self._cost_of(mode, ready)) < least:
                best, least = mode, cost
        return best

    def _cost_of(self, mode: i64, ready: i64) -> float:
        start = self.timer.probe(self.task_of[mode], mode, self._start_of(mode, ready))
        busy = self._setup_of(self._queue_of(mode), mode) + self.modes.value[mode]
        self.timer.work += 20
        return float(start - ready + self.modes.value[mode]) + self.constants[THRIFT] * float(busy)

    def _place(self, task: i64, mode: i64, start: i64) -> None:
        timer, arcs = self.timer, self.layout.successors
        timer.append(task, mode, start)
        if mode != SKIP and self.modes.item[mode] >= 0:
            queue = self.modes.item[mode]
            if timer.time[2 * task + 1] >= self.free[queue]:
                self.free[queue] = timer.time[2 * task + 1]
                self.last[queue] = mode
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            self.waiting[arcs.item[arc]] -= 1
            if self.waiting[arcs.item[arc]] == 0:
                self.freed.push(arcs.item[arc])
        self.placed += 1
        timer.work += 60
        if self.placed % _TASKS_BETWEEN_CHECKS == 0:
            self.layout.plant.limits.check()
