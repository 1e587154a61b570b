"""Turns a list of tasks into a schedule: the serial generation scheme, with steps back for maximum lags."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.placer import Placer
from dueline.search.local.lists.plant import ANY_MODE, NO_ROLE, SKIP, PlantArrays
from dueline.search.local.rows import copy_into, zeros
from dueline.search.run import Run

_NO_ROOM: Final = 1 << 40  # the excess of a task that fits nowhere
_UNSET: Final = -INFINITY
_RETRIES_PER_TASK: Final = 200
_EXACT_RETRIES_IN_ALL: Final = 200_000
_REPLACEMENTS_PER_TASK: Final = 60
_WORK_BETWEEN_CHECKS: Final = 1_000_000


@final
class Builder:
    """Places each task as early as those before it in the list allow, in the mode that `wish` names.

    Pinned tasks go first. When a task comes too late for a lag to one already placed, that one is held
    back and the list is placed again from there. What stays broken adds to `excess`; a schedule with no
    excess is feasible, users' rules apart.
    """

    def __init__(self, run: Run) -> None:
        limits = run.limits
        plant = PlantArrays(run.model, limits)
        size = plant.size
        self.plant = plant
        self.limits = limits
        limits.check()
        self.placer = Placer(plant)
        limits.check()
        self.no_idle = vec[i64]([machine.index for machine in plant.model.machines if machine.no_idle])
        for machine in self.no_idle:
            self.placer.lanes.reach[machine] = 0
        self.runners = zeros(len(plant.rivals))

        # By task, and `time` and `floor` by point.
        self.wish = vec[i64]([ANY_MODE] * size)
        self.mode, self.position = zeros(size), zeros(size)
        self.time, self.floor = zeros(2 * size), zeros(2 * size)
        # By position: the list, and the excess before each entry.
        self.order, self.excess_before = zeros(size), zeros(size)
        self.listed: i64 = 0
        self.excess: i64 = 0

        self.replacements: i64 = 0
        self.exact_retries = min(_EXACT_RETRIES_IN_ALL // size, i64(_RETRIES_PER_TASK // 2))
        self.stride: i64 = 0  # the least by which a task is held back
        self.chosen: i64 = SKIP  # the mode that `probe` found
        self.next_check: i64 = _WORK_BETWEEN_CHECKS

    def build(self, order: vec[i64]) -> None:
        """Place a whole list. The pinned tasks in it are ignored."""
        self.begin()
        for task in order:
            if not self.plant.is_pinned(task):
                self.add(task)
        self.finish()

    def begin(self) -> None:
        copy_into(self.floor, self.plant.earliest)
        self._restart()

    def _restart(self) -> None:
        time = self.time
        for point in range(len(time)):
            time[point] = _UNSET
        self.placer.clear()
        self.listed = 0
        self.excess = 0
        self.replacements = _REPLACEMENTS_PER_TASK * self.plant.size
        for task in self.plant.pinned:
            self.add(task)
        self.placer.lanes.rewind()
        self.placer.profiles.rewind()

    def add(self, task: i64) -> None:
        """Append a task to the list and place it."""
        at = self.listed
        self.order[at] = task
        self.position[task] = at
        self.listed += 1
        self.stride = 0
        retries: i64 = 0
        while at < self.listed:
            self.excess_before[at] = self.excess
            back = self._place(self.order[at], retries < _RETRIES_PER_TASK and self.replacements > 0)
            if back <= at:
                retries += 1
                if retries > self.exact_retries:  # there is no time to try every gap
                    length = self.plant.modes.value[self.plant.modes.first[task]]
                    self.stride = min(self.stride + length + 1, i64(INFINITY))
                self.replacements -= at + 1 - back
                self._take_back(back, at)
            at = back
            if self.placer.work > self.next_check:
                self.next_check = self.placer.work + _WORK_BETWEEN_CHECKS
                self.limits.check()

    def finish(self) -> None:
        """Close the gaps on machines that may not idle, and judge the choices."""
        rounds: i64 = len(self.no_idle) + 2
        idle = self._hold_back_for_idle_time()
        while idle and rounds:
            rounds -= 1
            self._restart()
            for at in range(self.listed, self.plant.size):
                self.add(self.order[at])
            idle = self._hold_back_for_idle_time()
        self._charge(idle)
        self._charge(self.placer.stocks.overdraft())
        if len(self.runners):
            self._judge_choices()

    def schedule(self) -> Schedule:
        return schedule_of(self.plant, self.mode, self.time, self.placer.extras.role)

    def ready_time(self, point: i64) -> i64:
        """The least time that dates, and lags from the tasks placed, allow a point."""
        lags = self.plant.lags_to
        time = self.floor[point]
        for arc in range(lags.first[point], lags.first[point + 1]):
            time = max(time, self.time[lags.item[arc]] + lags.value[arc])
        return time

    def probe(self, task: i64) -> i64:
        """The start that the task would get next, in the mode `chosen`; INFINITY if it fits nowhere."""
        placer, modes = self.placer, self.plant.modes
        start, least_end = self.ready_time(2 * task), self.ready_time(2 * task + 1)
        best = self.wish[task]
        if best == ANY_MODE:
            best = modes.first[task]
            if modes.first[task + 1] > best + 1:
                best = self._quickest_mode(task, start, least_end)
        self.chosen = best
        return placer.fit(task, best, start, least_end)

    def _quickest_mode(self, task: i64, ready: i64, least_end: i64) -> i64:
        modes = self.plant.modes
        best = modes.first[task]
        best_end: i64 = INFINITY
        least_debt = self._least_debt(task)
        for mode in range(best, modes.first[task + 1]):
            if ready + modes.value[mode] < best_end and self._debt(task, mode) == least_debt:
                start = self.placer.fit(task, mode, ready, least_end)
                if start < INFINITY and start <= self.plant.latest[2 * task] and self.placer.end < best_end:
                    best, best_end = mode, self.placer.end
        return best

    def _debt(self, task: i64, mode: i64) -> i64:
        stocks = self.placer.stocks
        return stocks.overdraft_with(task, mode) if stocks.lends and len(stocks.used) else 0

    def _least_debt(self, task: i64) -> i64:
        least: i64 = INFINITY
        for mode in range(self.plant.modes.first[task], self.plant.modes.first[task + 1]):
            least = min(least, self._debt(task, mode))
        return least

    def _place(self, task: i64, may_retry: bool) -> i64:
        """Place a task, and return the position to go on from."""
        plant = self.plant
        onward = self.position[task] + 1
        self.mode[task] = SKIP
        self.placer.work += 20
        if self.wish[task] == SKIP:
            return onward
        start = self.probe(task)
        end = self.placer.end
        late: i64 = _NO_ROOM
        if start < INFINITY:
            late = max(max(start - plant.latest[2 * task], end - plant.latest[2 * task + 1]), i64(0))
        if late:
            if plant.may_drop(task):
                return onward
            self._charge(late)
            if start == INFINITY:
                return onward
        self.placer.insert(task, self.chosen, start)
        self.mode[task] = self.chosen
        self.time[2 * task] = start
        self.time[2 * task + 1] = end
        return self._check_lags(task, onward, may_retry)

    def _check_lags(self, task: i64, onward: i64, may_retry: bool) -> i64:
        lags = self.plant.lags_from
        for point in range(2 * task, 2 * task + 2):
            for arc in range(lags.first[point], lags.first[point + 1]):
                target = lags.item[arc]
                needed = self.time[point] + lags.value[arc]
                if self.time[target] != _UNSET and self.time[target] < needed:
                    other = target >> 1
                    movable = other != task and not self.plant.is_pinned(other)
                    if may_retry and movable and needed <= self.plant.latest[target]:
                        further = min(self.time[target] + self.stride, self.plant.latest[target])
                        self.floor[target] = max(self.floor[target], max(needed, further))
                        onward = min(onward, self.position[other])
                    else:
                        self._charge(needed - self.time[target])
        self.placer.work += 4 * (lags.first[2 * task + 2] - lags.first[2 * task])
        return onward

    def _take_back(self, first: i64, last: i64) -> None:
        for at in range(last, first - 1, -1):
            task = self.order[at]
            if self.mode[task] != SKIP:
                self.placer.remove(task, self.mode[task])
                self.time[2 * task] = _UNSET
                self.time[2 * task + 1] = _UNSET
        self.excess = self.excess_before[first]

    def _charge(self, amount: i64) -> None:
        self.excess = min(self.excess + amount, i64(INFINITY))

    def _hold_back_for_idle_time(self) -> i64:
        """Hold each task on a no-idle machine back by the idle time after it; return the sum of that time."""
        if len(self.no_idle) == 0:
            return 0
        lanes = self.placer.lanes
        delay = zeros(lanes.first_head)
        total: i64 = 0
        for machine in self.no_idle:
            idle: i64 = 0
            following: i64 = SKIP
            node = lanes.before[lanes.first_head + machine]
            while node < lanes.first_head:
                if lanes.end[node] > lanes.start[node]:
                    if following != SKIP:
                        setup = lanes.setups.between(node, following) if lanes.setups.used[machine] else 0
                        idle += lanes.start[following] - lanes.end[node] - setup
                    delay[node] = idle
                    following = node
                node = lanes.before[node]
            total = min(total + idle, i64(INFINITY))
        for task in range(self.plant.size):
            if self.mode[task] != SKIP and delay[self.mode[task]] and not self.plant.is_pinned(task):
                self.floor[2 * task] = self.time[2 * task] + delay[self.mode[task]]
        return total

    def _judge_choices(self) -> None:
        choices, runners = self.plant.choices, self.runners
        for task in range(self.plant.size):
            if self.mode[task] != SKIP:
                for member in range(choices.first[task], choices.first[task + 1]):
                    runners[choices.item[member]] += 1
        for choice in range(len(runners)):
            if runners[choice] != 1:
                self._charge(_NO_ROOM)
            runners[choice] = 0


def schedule_of(plant: PlantArrays, modes: vec[i64], time: vec[i64], roles: vec[i64]) -> Schedule:
    """The schedule for a builder's `mode` and `time`, and its extras' `role`."""
    starts, ends, machines = [0] * plant.size, [0] * plant.size, list(plant.model.machine_of)
    skipped: list[int] = []
    for task in range(plant.size):
        if modes[task] == SKIP:
            skipped.append(task)
        else:
            starts[task] = time[2 * task]
            ends[task] = time[2 * task + 1]
            machines[task] = plant.modes.item[modes[task]]
    names: dict[int, str] = {}
    extras: dict[int, tuple[int, ...]] = {}
    for index in plant.model.detailed.difference(skipped):
        mode = modes[index]
        name = plant.model.modes_of(index)[mode - plant.modes.first[index]].name
        if name is not None:
            names[index] = name
        entries = range(plant.candidates.first[mode], plant.candidates.first[mode + 1])
        if entries:
            extras[index] = tuple(sorted([plant.candidates.item[e] for e in entries if roles[e] != NO_ROLE]))
    return Schedule(plant.model, starts, ends, machines, frozenset(skipped), names, extras)
