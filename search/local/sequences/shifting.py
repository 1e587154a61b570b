"""Incremental timing: a task starts as soon as its lanes allow, and only what a move shifts is timed anew."""

from typing import Final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.search.local.containers import Pile
from dueline.search.local.lists.builder import schedule_of
from dueline.search.local.lists.plant import NO_ROLE, SKIP
from dueline.search.local.rows import Entries, SparseRows, copy_into, zeros
from dueline.search.local.sequences.layout import NONE, Layout
from dueline.search.local.sequences.orders import Sequences
from dueline.search.local.sequences.timer import Timer

_MOST_PASSES: Final = 30  # over one block, as calendars and maximum lags push it on in turn


class ShiftingTimer(Timer):
    """A sweep goes along the list, and times the tasks that are `pending`. It ends when none is left.

    With maximum lags or blocking, each block is a chain that lies together in the list and is timed as one.
    """

    def __init__(self, sequences: Sequences, random: Random) -> None:
        super().__init__(sequences, random)
        plant, size = self.layout.plant, self.size
        self.by_blocks = self.layout.blocks.size > 0 and has_ties(plant.model)
        self.lags_to = _forward_lags(self.layout) if self.by_blocks else plant.lags_to
        self.floor = plant.earliest[:]  # by point
        self.horizon = plant.horizon
        self.longest_wait = filled(size, INFINITY)  # by task, until the next one of its chain starts
        self.blocks_next = zeros(size)
        self.has_maximum_lags = False
        self.setup_calendar = filled(self.layout.lane_count, NONE)  # by lane, if setups stop in its breaks
        self.is_plain = zeros(size)  # 1 if only its start is bound: by dates, lags and its machine

        self.is_pending = zeros(size + 1)
        self.is_pending[size] = 1  # so that the blank task is never flagged
        self.flagged = Pile()  # all that have been pending in this trial
        self.pending: i64 = 0
        self.cursor: i64 = size
        self.last_touched: i64 = 0  # a key
        self.best_times, self.best_modes = self.time[:], sequences.mode[:]
        self.best_roles = zeros(self.layout.first_head)
        self._read_model(plant.model)

    def _read_model(self, model: Model) -> None:
        for arc in model.precedences if self.by_blocks else ():
            if arc.max_lag is not None:
                self.longest_wait[arc.before] = min(self.longest_wait[arc.before], arc.max_lag)
                self.has_maximum_lags = True
        for blocking in model.constraints.of(Blocking):
            self.blocks_next[blocking.task] = 1
        for machine, breaks in model.constraints.table(WorkingSetups).affected(model).items():
            self.setup_calendar[machine] = self.layout.number(self.layout.hours.of(breaks))
        for task in range(self.size):
            self.is_plain[task] = int(self._is_plain(task))

    def _is_plain(self, task: i64) -> bool:
        layout, end = self.layout, 2 * task + 1
        for mode in range(layout.modes.first[task], layout.modes.first[task + 1]):
            if layout.modes.item[mode] < 0 or self.setup_calendar[layout.modes.item[mode]] != NONE:
                return False
        if layout.plant.optional[task] or layout.further[task + 1] > layout.further[task]:
            return False
        return self.floor[end] == -INFINITY and self.lags_to.count(end) == 0

    # From nothing

    def probe(self, task: i64, mode: i64, start: i64) -> i64:
        layout, duration = self.layout, self.layout.modes.value[mode]
        for place in range(layout.places.first[mode], layout.places.first[mode + 1]):
            start = self.staffing.first_free(task, layout.places.item[place], start, duration)
        if duration == 0 or layout.calendar_of_mode[mode] == NONE:
            return start
        hours = layout.calendars[layout.calendar_of_mode[mode]]
        return hours.next_working(start) if layout.pauses[task] else hours.next_fit(start, duration)

    def append(self, task: i64, mode: i64, time: i64) -> None:
        sequences = self.sequences
        sequences.put_in(task, mode, sequences.earlier[self.size], self.size)
        if self.is_plain[task] == 0:
            self.staffing.staff(task, time, 0)
        sequences.keep()
        blocks = self.layout.blocks
        if not self.by_blocks:
            self._place(task)
        elif task == blocks.item[blocks.first[self.layout.block_of[task] + 1] - 1]:
            self._place_block(self.layout.block_of[task])
        else:
            self.time[2 * task] = time
            self.time[2 * task + 1] = time + sequences.duration[task]
        self.work += 20

    def close(self) -> None:
        copy_into(self.kept, self.time)
        self.count_excess()
        self.kept_excess = self.excess

    def count_excess(self) -> None:
        """The tasks that fit nowhere."""
        self.excess = 0
        for task in range(self.size):
            self.excess += int(self.time[2 * task + 1] > self.horizon)

    # A trial

    def begin(self) -> None:
        key, touched = self.sequences.key, self.sequences.touched
        self.cursor = self.size
        self.last_touched = 0
        for at in range(touched.size):
            task = touched.items[at]
            if self.is_pending[task] == 0:
                self.flag(task)
                self.last_touched = max(self.last_touched, key[task])
                if self.cursor == self.size or key[task] < key[self.cursor]:
                    self.cursor = task
        self.work += 6 * touched.size

    def flag(self, task: i64) -> None:
        if self.is_pending[task] == 0:
            self.is_pending[task] = 1
            self.pending += 1
            self.flagged.push(task)

    def sweep(self, count: i64) -> bool:
        return self.sweep_forward(count)

    def sweep_forward(self, count: i64) -> bool:
        """It goes on at least until it is past all that the move has touched."""
        sequences, task = self.sequences, self.cursor
        begun = self.visited.size
        passed: i64 = 0
        while self.pending and (
            self.visited.size < begun + count or sequences.key[task] <= self.last_touched
        ):
            if self.is_pending[task]:
                if self.by_blocks:
                    task = self._retime_block(self.layout.block_of[task])
                else:
                    self._place(task)
                    self._pass_on(task)
            task = sequences.later[task]
            passed += 1
        self.cursor = task
        self.work += 2 * passed + 16 * (self.visited.size - begun)
        return self.pending == 0

    def _pass_on(self, task: i64) -> None:
        """A task has been timed. If it has shifted, those that wait for it are pending."""
        self.is_pending[task] = 0
        self.pending -= 1
        self.visited.push(task)
        end, former = self.time[2 * task + 1], self.kept[2 * task + 1]
        if end != former or self.time[2 * task] != self.kept[2 * task]:
            if max(end, former) > self.horizon:
                self.excess += i64(end > self.horizon) - i64(former > self.horizon)
            self.flag_followers(task)

    def flag_followers(self, task: i64) -> None:
        sequences, layout = self.sequences, self.layout
        if self.is_plain[task]:
            self.flag(sequences.owner[sequences.after[task]])
        else:
            self._flag_next(task)
            for node in range(layout.further[task], layout.further[task + 1]):
                self._flag_next(node)
        if not self.by_blocks:
            for arc in range(layout.successors.first[task], layout.successors.first[task + 1]):
                self.flag(layout.successors.item[arc])

    def _flag_next(self, node: i64) -> None:
        if self.sequences.lane[node] != NONE:
            self.flag(self.sequences.owner[self.sequences.after[node]])

    def keep(self) -> None:
        for at in range(self.visited.size):
            point = 2 * self.visited.items[at]
            self.kept[point] = self.time[point]
            self.kept[point + 1] = self.time[point + 1]
        self.kept_excess = self.excess
        self.sequences.keep()
        self._end_trial()

    def undo(self) -> None:
        if self.flagged.size == 0:  # a move that was given up has left its guesses at the times
            self.begin()
        for at in range(self.flagged.size):
            task = self.flagged.items[at]
            self.time[2 * task] = self.kept[2 * task]
            self.time[2 * task + 1] = self.kept[2 * task + 1]
            self.is_pending[task] = 0
        self.excess = self.kept_excess
        self.sequences.undo()
        self._end_trial()

    def _end_trial(self) -> None:
        self.work += 3 * self.flagged.size
        self.flagged.size = 0
        self.visited.size = 0
        self.pending = 0

    # One task

    def _place(self, task: i64) -> None:
        sequences = self.sequences
        if self.is_plain[task] == 0:
            self._place_in_full(task)
            return
        start = self.ready(2 * task)
        before, setup = sequences.before[task], sequences.setup[task]
        if before < sequences.first_head or setup:
            start = max(start, self.time[2 * sequences.owner[before] + 1] + setup)
        self._start_from(task, start)

    def _place_in_full(self, task: i64) -> None:
        sequences, layout = self.sequences, self.layout
        self.work += 15
        if sequences.mode[task] == SKIP:
            self.time[2 * task] = -INFINITY
            self.time[2 * task + 1] = -INFINITY
            return
        start = max(self.ready(2 * task), self.free_for(task))
        for node in range(layout.further[task], layout.further[task + 1]):
            start = max(start, self.free_for(node))
        self._start_from(task, start)
        self._hold_back(task, self.ready(2 * task + 1))

    def _hold_back(self, task: i64, least_end: i64) -> None:
        """Put a task that is timed off, if it ends before then."""
        if self.time[2 * task + 1] < least_end:
            duration, calendar = self.sequences.duration[task], self.sequences.calendar[task]
            start = least_end - duration
            if calendar != NONE and self.layout.pauses[task]:
                hours = self.layout.calendars[calendar]
                if not hours.is_clear(start, duration):
                    last_too_early: i64 = hours.calendar.start_of_work(least_end - 1, duration)
                    start = last_too_early + 1
                    self.work += 1000
            self._start_from(task, max(start, self.time[2 * task]))

    def ready(self, point: i64) -> i64:
        """The least time that dates and lags allow a point."""
        time, lags = self.floor[point], self.lags_to
        for arc in range(lags.first[point], lags.first[point + 1]):
            time = max(time, self.time[lags.item[arc]] + lags.value[arc])
        return time

    def free_for(self, node: i64) -> i64:
        """When the node's lane, if it is on one, is free and set up for it."""
        sequences = self.sequences
        lane, before, setup = sequences.lane[node], sequences.before[node], sequences.setup[node]
        if lane == NONE or (before >= sequences.first_head and setup == 0):
            return -INFINITY
        free = self.time[2 * sequences.owner[before] + 1]
        if setup and self.setup_calendar[lane] != NONE:
            return self.layout.calendars[self.setup_calendar[lane]].end_of_work(free, setup)
        return free + setup

    def _start_from(self, task: i64, start: i64) -> None:
        duration, calendar = self.sequences.duration[task], self.sequences.calendar[task]
        end = start + duration
        if calendar != NONE:
            hours = self.layout.calendars[calendar]
            if start < hours.opens or end > hours.closes:
                self.work += 25
                if self.layout.pauses[task]:
                    start = hours.next_working(start)
                    end = hours.end_of_work(start, duration)
                else:
                    start = hours.next_fit(start, duration)
                    end = start + duration
        if end > self.horizon:
            start = end = self.horizon + 1
        self.time[2 * task] = start
        self.time[2 * task + 1] = end

    # A block

    def _retime_block(self, block: i64) -> i64:
        """Return its last task."""
        blocks = self.layout.blocks
        self._place_block(block)
        for member in range(blocks.first[block], blocks.first[block + 1]):
            self.flag(blocks.item[member])
            self._pass_on(blocks.item[member])
        return blocks.item[blocks.first[block + 1] - 1]

    def _place_block(self, block: i64) -> None:
        tasks, time = self.layout.blocks.item, self.time
        first, last = self.layout.blocks.first[block], self.layout.blocks.first[block + 1]
        for member in range(first, last):
            self._place(tasks[member])
        if self.has_maximum_lags:
            self._meet_maximum_lags(first, last)
        for member in range(first, last - 1):
            if self.blocks_next[tasks[member]]:
                time[2 * tasks[member] + 1] = time[2 * tasks[member + 1]]

    def _meet_maximum_lags(self, first: i64, last: i64) -> None:
        """Back along the chain, each task is held back for the next. Only a break can then undo that."""
        tasks = self.layout.blocks.item
        for _step in range(_MOST_PASSES):
            for member in range(last - 2, first - 1, -1):
                task = tasks[member]
                if self.blocks_next[task] == 0:
                    self._hold_back(task, self.time[2 * tasks[member + 1]] - self.longest_wait[task])
            self.work += 5 * (last - first)
            if not self.layout.calendars or not self._is_pushed_on(first, last):
                return
        for member in range(first, last):
            self.time[2 * tasks[member]] = self.horizon + 1
            self.time[2 * tasks[member] + 1] = self.horizon + 1

    def _is_pushed_on(self, first: i64, last: i64) -> bool:
        pushed = False
        for member in range(first + 1, last):
            task = self.layout.blocks.item[member]
            if self.ready(2 * task) > self.time[2 * task] and self.time[2 * task] <= self.horizon:
                self._start_from(task, self.ready(2 * task))
                pushed = True
        return pushed

    # The best schedule

    def remember(self) -> None:
        sequences = self.sequences
        copy_into(self.best_times, self.kept)
        copy_into(self.best_modes, sequences.mode)
        for node in range(self.size, sequences.first_head):
            self.best_roles[node] = i64(NONE) if sequences.lane[node] == NONE else sequences.role[node]
        self.work += 2 * self.size + sequences.first_head

    def schedule(self) -> Schedule:
        layout = self.layout
        taken: vec[i64] = filled(len(layout.plant.candidates.item), NO_ROLE)
        for node in range(self.size, layout.first_head):
            if self.best_roles[node] != NONE:
                taken[self.best_roles[node] - layout.setups.first_extra] = 0
        return schedule_of(layout.plant, self.best_modes, self.best_times, taken)


def has_ties(model: Model) -> bool:
    return bool(model.constraints.of(Blocking)) or any(arc.max_lag is not None for arc in model.precedences)


def _forward_lags(layout: Layout) -> SparseRows:
    """By point, for chains of end-start links."""
    arcs, lags = layout.predecessors, Entries()
    for task in range(layout.size):
        if arcs.count(task):
            gap = max(arcs.value[arcs.first[task] : arcs.first[task + 1]])
            lags.add(2 * task, 2 * arcs.item[arcs.first[task]] + 1, gap)
    return SparseRows(2 * layout.size, lags)
