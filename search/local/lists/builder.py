"""Turns a list of tasks into a schedule: the serial generation scheme, with steps back for maximum lags."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled, sort_by
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.implication import Implication
from dueline.instances.constraints.span import Span
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.pairs import ConsecutivePairs
from dueline.search.local.lists.placer import Placer
from dueline.search.local.lists.plant import ANY_MODE, NO_POINT, NO_ROLE, NO_ROOM, SKIP, UNSET, PlantArrays
from dueline.search.local.lists.seams import Seams
from dueline.search.local.lists.selections import Implications, Quotas
from dueline.search.local.lists.spans import Spans
from dueline.search.local.rows import copy_into, zeros
from dueline.search.run import Run

_RETRIES_PER_TASK: Final = 200
_EXACT_RETRIES_IN_ALL: Final = 200_000
_REPLACEMENTS_PER_TASK: Final = 60
# For each task to come. With fewer left, tasks are held back in strides.
_REPLACEMENTS_IN_RESERVE: Final = 20
_WORK_BETWEEN_CHECKS: Final = 1_000_000


@final
class Builder:
    """Places each task as early as those before it in the list allow, in the mode that `wish` names.

    Pinned tasks go first. When a task comes too late for a lag to one already placed, that one is held
    back, or lasts longer, and the list is placed again from there. What stays broken adds to `excess`; a
    schedule with no excess is feasible, users' rules apart.
    """

    def __init__(self, run: Run) -> None:
        limits = run.limits
        plant = PlantArrays(run)
        size = plant.size
        self.plant = plant
        self.limits = limits
        limits.check()
        self.placer = Placer(plant)
        limits.check()
        self.seams = Seams(self.placer)
        self.no_idle = self.seams.machines

        # By task, and `time` and `floor` by point.
        self.wish = vec[i64]([ANY_MODE] * size)
        self.settled: dict[int, int] = {}  # wishes that meet the relations, and that dispatching keeps to
        self.mode, self.position = zeros(size), zeros(size)
        self.time, self.floor = zeros(2 * size), zeros(2 * size)
        # By position: the list, and the excess before each entry.
        self.order, self.excess_before = zeros(size), zeros(size)
        self.listed: i64 = 0
        self.excess: i64 = 0

        constraints, role = plant.model.constraints, self.placer.extras.role
        self.quotas = Quotas(plant)
        self.spans = Spans(plant, self.time) if constraints.of(Span) else None
        self.pairs = (
            ConsecutivePairs(self.placer, self.mode, self.time) if constraints.of(Consecutive) else None
        )
        self.implications: Implications | None = None
        if constraints.of(Implication):
            self.implications = Implications(plant, self.wish, self.mode, self.time, role)

        self.replacements: i64 = 0
        self.exact_retries = min(_EXACT_RETRIES_IN_ALL // size, i64(_RETRIES_PER_TASK // 2))
        self.stride: i64 = 0  # the least by which a task is held back
        self.chosen: i64 = SKIP  # the mode that `probe` found
        self.next_check: i64 = _WORK_BETWEEN_CHECKS

    def build(self, order: vec[i64]) -> None:
        """Place a whole list. The pinned tasks in it are ignored.

        Where the jobs keep one order, the tasks of each block are first moved up to the first of them.
        """
        if self.placer.job_orders is not None and self.plant.has_maximum_lags:
            order = _by_block(order, self.plant.block)
            self.placer.work += 30 * len(order)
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
            time[point] = UNSET
        self.placer.clear()
        if self.pairs is not None:
            self.pairs.clear()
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
                if retries > self.exact_retries or self._is_short_of_replacements():  # no time for every gap
                    length = self.plant.modes.value[self.plant.modes.first[task]]
                    self.stride = min(self.stride + length + 1, i64(INFINITY))
                self.replacements -= at + 1 - back
                self._take_back(back, at)
            at = back
            if self.placer.work > self.next_check:
                self.next_check = self.placer.work + _WORK_BETWEEN_CHECKS
                self.limits.check()

    def add_block(self, tasks: list[int], frontier: i64) -> None:
        """Append tasks that lags tie together. Nothing is placed beyond `frontier`.

        Trying one gap after another can hold them back so unevenly that they never fit. They then start
        afresh at the frontier. If that fails too they stay where they began, lest they drag the rest along.
        """
        first, excess, spare = self.listed, self.excess, self.replacements
        floors = [(self.floor[2 * task], self.floor[2 * task + 1]) for task in tasks]
        self._add_from(tasks, floors, UNSET)
        if self.excess == excess or self.replacements == spare:
            return
        self._unlist(first)
        self._add_from(tasks, floors, frontier)
        if self.excess > excess:
            self._unlist(first)
            spare, self.replacements = self.replacements, 0
            self._add_from(tasks, floors, UNSET)
            self.replacements = spare

    def _add_from(self, tasks: list[int], floors: list[tuple[i64, i64]], time: i64) -> None:
        for at, (start, end) in enumerate(floors):
            self.floor[2 * tasks[at]], self.floor[2 * tasks[at] + 1] = max(start, time), end
        for task in tasks:
            self.add(task)

    def _unlist(self, first: i64) -> None:
        self._take_back(first, self.listed - 1)
        self.listed = first

    def _is_short_of_replacements(self) -> bool:
        return self.replacements < _REPLACEMENTS_IN_RESERVE * (self.plant.size - self.listed)

    def finish(self) -> None:
        """Close the gaps on machines that may not idle, and `judge`."""
        rounds: i64 = len(self.no_idle) + 2
        idle = self._hold_back_for_idle_time()
        while idle and rounds:
            rounds -= 1
            self._restart()
            for at in range(self.listed, self.plant.size):
                self.add(self.order[at])
            idle = self._hold_back_for_idle_time()
        self.judge(idle)

    def judge(self, idle: i64) -> None:
        """Add the idle time to the excess, and what else only a whole schedule shows."""
        self._charge(idle)
        self._charge(self.placer.stocks.overdraft())
        if self.placer.stores is not None:
            self._charge(self.placer.stores.excess(self.mode, self.time))
        if self.spans is not None:
            self._charge(self.spans.excess())
        self._charge(NO_ROOM * min(self.broken_relations(), i64(INFINITY // NO_ROOM)))

    def broken_relations(self) -> i64:
        """Of those on which tasks run, in which modes and on which machines."""
        count = self.quotas.breaches(self.mode)
        if self.placer.assignments is not None:
            count += self.placer.assignments.breaches()
        return count if self.implications is None else count + self.implications.breaches()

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
        if self.spans is not None:
            start = max(start, self.spans.least_start(task))
        best = self.wish[task]
        if best < 0:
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
        """What the mode would break, whenever it ran."""
        placer = self.placer
        debt = (
            placer.stocks.overdraft_with(task, mode) if placer.stocks.lends and len(placer.stocks.used) else 0
        )
        if placer.stores is not None:
            debt += placer.stores.lacking(mode)[1]
        count: i64 = 0 if placer.assignments is None else placer.assignments.objections(task, mode)
        if self.implications is not None:
            count += self.implications.objections(task, mode)
        return min(debt + NO_ROOM * min(count, i64(INFINITY // NO_ROOM)), i64(INFINITY))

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
        if not self._runs(task):
            return onward
        start = self.probe(task)
        end = self.placer.end
        late: i64 = NO_ROOM
        if start < INFINITY:
            late = max(max(start - plant.latest[2 * task], end - plant.latest[2 * task + 1]), i64(0))
        if late:
            if plant.may_drop(task):
                return onward
            self._charge(late)
            if start == INFINITY:
                return onward
        self._charge(self.placer.insert(task, self.chosen, start))
        self.mode[task] = self.chosen
        self.time[2 * task] = start
        self.time[2 * task + 1] = end
        onward = self._check_lags(task, onward, may_retry)
        if self.spans is not None and (point := self.spans.early_end(task)) != NO_POINT:
            onward = self._hold_back(point, end, onward, may_retry)
        if self.pairs is not None:
            point, needed = self.pairs.join(task)
            if point != NO_POINT:
                onward = self._hold_back(point, needed, onward, may_retry)
        return onward

    def _runs(self, task: i64) -> bool:
        """An optional span runs if one of its members does, whatever is wished."""
        if self.spans is not None and self.plant.optional[task] and self.spans.has_members(task):
            return self.spans.least_start(task) != UNSET
        return self.wish[task] != SKIP

    def _check_lags(self, task: i64, onward: i64, may_retry: bool) -> i64:
        lags = self.plant.lags_from
        for point in range(2 * task, 2 * task + 2):
            for arc in range(lags.first[point], lags.first[point + 1]):
                target = lags.item[arc]
                needed = self.time[point] + lags.value[arc]
                if self.time[target] != UNSET and self.time[target] < needed:
                    # A lag within one task can be met only by its lasting longer.
                    can_help = target >> 1 != task or (target > point and self._stretches(target))
                    onward = self._hold_back(target, needed, onward, may_retry and can_help)
        self.placer.work += 4 * (lags.first[2 * task + 2] - lags.first[2 * task])
        return onward

    def _stretches(self, point: i64) -> bool:
        return point & self.placer.lengths.stretches[point >> 1] == 1

    def _hold_back(self, point: i64, needed: i64, onward: i64, may_retry: bool) -> i64:
        """Let a point that is placed come no sooner than `needed`. Returns the position to go on from."""
        task, latest = point >> 1, self.plant.latest[point]
        if not may_retry or needed > latest or (self.plant.is_pinned(task) and not self._stretches(point)):
            self._charge(needed - self.time[point])
            return onward
        further = min(self.time[point] + self.stride, latest)
        self.floor[point] = max(self.floor[point], max(needed, further))
        return min(onward, self.position[task])

    def _take_back(self, first: i64, last: i64) -> None:
        for at in range(last, first - 1, -1):
            task = self.order[at]
            if self.mode[task] != SKIP:
                if self.pairs is not None:
                    self.pairs.part(task)
                self.placer.remove(task, self.mode[task], self.time[2 * task], self.time[2 * task + 1])
                self.time[2 * task] = UNSET
                self.time[2 * task + 1] = UNSET
        self.excess = self.excess_before[first]

    def _charge(self, amount: i64) -> None:
        self.excess = min(self.excess + amount, i64(INFINITY))

    def _hold_back_for_idle_time(self) -> i64:
        """Hold each task on a no-idle machine back by the idle time after it; return the sum of that time."""
        if len(self.no_idle) == 0:
            return 0
        total = self.seams.measure()
        for task in range(self.plant.size if total else 0):
            mode = self.mode[task]
            if (
                mode != SKIP
                and self.seams.is_busy[self.plant.modes.item[mode]]
                and not self.plant.is_pinned(task)
            ):
                delay = self.seams.idle_after[self.placer.node_on(mode, self.plant.modes.item[mode])]
                if delay:
                    self.floor[2 * task] = self.time[2 * task] + delay
        return total


def _by_block(order: vec[i64], block: vec[i64]) -> vec[i64]:
    first, key = filled(len(block), -1), zeros(len(block))
    for at in range(len(order)):
        task = order[at]
        if first[block[task]] < 0:
            first[block[task]] = at
        key[task] = first[block[task]]
    gathered = order[:]
    sort_by(gathered, len(gathered), key)
    return gathered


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
