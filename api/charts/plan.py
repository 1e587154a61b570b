"""What there is to see in a schedule, in the model's own times. Every kind of Gantt chart starts here."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from heapq import heappush, heapreplace
from typing import NamedTuple

from dueline.charts import colors
from dueline.charts.breaks import Span
from dueline.charts.calendars import setup_spans
from dueline.charts.text import printable
from dueline.instances.constraints import span
from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.errors import ModelError
from dueline.instances.modes import mode_in
from dueline.instances.objectives import Objective, task_due_dates
from dueline.instances.result import Result, Status
from dueline.instances.schedule import Schedule, end_from_start
from dueline.instances.timing import held_by, lasting, running


class Lane(NamedTuple):
    """A row of a chart, with its tasks in order of time."""

    label: str
    machine: int
    tasks: list[int]


class Bar(NamedTuple):
    """One task, a batch, or a run of neighbours too short to draw apart.

    `setup` is the time needed before it, and `setup_spans` say when that is spent.
    """

    tasks: list[int]
    start: int
    end: int
    late: int
    setup: int
    setup_spans: Sequence[Span] = ()
    is_batch: bool = False


class Plan:
    """A schedule sorted into lanes, with its late tasks marked. It costs one sort of the tasks."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.schedule = schedule = _schedule_of(result)
        self.model = model = schedule.model
        self.starts, self.ends = starts, ends = schedule.starts, schedule.ends
        self.running: Sequence[int] = range(len(starts))
        if schedule.skipped:
            self.running = [task for task in self.running if task not in schedule.skipped]
        self.start = min(map(starts.__getitem__, self.running), default=0)
        self.end = max(map(ends.__getitem__, self.running), default=0)
        self.dues = task_due_dates(model, Objective.MAX_LATENESS)
        self.has_tails = self._dues_are_tails()
        self.late = [
            due is not None and end > due and not self.has_tails
            for end, due in zip(ends, self.dues, strict=False)
        ]
        hosted: list[list[int]] = [[] for _ in range(len(model.machines) + 1)]  # the last is NO_MACHINE
        machines = schedule.machines
        for task in self.running:
            hosted[machines[task]].append(task)
        if schedule.extras:
            hosted[NO_MACHINE] = [task for task in hosted[NO_MACHINE] if not schedule.extras.get(task)]
            for task in running(schedule, schedule.extras):
                for extra in schedule.extras[task]:
                    hosted[extra].append(task)
        self.spans = {record.task for record in model.constraints.of(span.Span)} - schedule.skipped
        self._has_instants = 0 in model.durations
        self.hosted = list(map(self.in_time_order, hosted))

    def in_time_order(self, tasks: list[int]) -> list[int]:
        """By start, with a task of no length before one that starts with it."""
        if self._has_instants:
            tasks = sorted(tasks, key=self.ends.__getitem__)
        return sorted(tasks, key=self.starts.__getitem__)

    def _dues_are_tails(self) -> bool:
        """A tail q is kept as the due date -q. To call every such task late would tell nobody anything."""
        return (
            self.model.objectives[0] is Objective.MAX_LATENESS
            and self.model.time_scale.origin is None
            and self.start >= 0
            and all(due is not None and due <= 0 for due in self.dues)
        )

    def name(self, task: int) -> str:
        return printable(self.model.names[task])

    def least_end(self, task: int) -> int:
        """When the task would end if it lasted no longer than it must."""
        if task not in self.model.detailed:
            return self.ends[task]
        schedule = self.schedule
        how = schedule.modes.get(task), schedule.extras.get(task, ())
        return end_from_start(self.model, task, schedule.machines[task], self.starts[task], *how)

    def end_of_work(self, task: int) -> int:
        """From then until its end, the task idles."""
        mode = mode_in(self.model, self.schedule, task) if task in self.model.detailed else None
        idles = mode is not None and mode.idles and task not in self.spans
        return min(self.least_end(task), self.ends[task]) if idles else self.ends[task]

    def batch_of(self, task: int) -> Iterator[int]:
        """The other tasks that run on one of its machines while it does."""
        start, key = self.starts[task], self.starts.__getitem__
        for tasks in map(self.hosted.__getitem__, held_by(self.schedule, task)):
            first = bisect_left(tasks, start, key=key)
            starting = tasks[first : bisect_right(tasks, start, first, key=key)]
            yield from (other for other in starting if other != task and self._together(task, other))

    def _together(self, one: int, other: int) -> bool:
        return self.starts[one] == self.starts[other] < self.ends[one] == self.ends[other]

    def lanes(self, most: int) -> list[Lane]:
        """A lane for each machine, then for tasks without one: their own up to `most` lanes, else shared."""
        lanes = [
            Lane(printable(host.name), host.index, self.hosted[host.index]) for host in self.model.machines
        ]
        free = self.hosted[NO_MACHINE]
        if len(lanes) + len(free) <= most:
            return lanes + [Lane(self.name(task), NO_MACHINE, [task]) for task in free]
        shared = self._packed(free, most)
        return lanes + [
            Lane("" if row else "no machine", NO_MACHINE, tasks) for row, tasks in enumerate(shared)
        ]

    def _packed(self, tasks: list[int], most: int) -> list[list[int]]:
        """The tasks in as few rows as keep them apart; in `most` rows they may overlap."""
        rows: list[list[int]] = []
        free_at: list[tuple[int, int]] = []
        for task in tasks:
            if free_at and (free_at[0][0] <= self.starts[task] or len(rows) == most):
                time, row = free_at[0]
                heapreplace(free_at, (max(time, self.ends[task]), row))
                rows[row].append(task)
            else:
                heappush(free_at, (self.ends[task], len(rows)))
                rows.append([task])
        return rows

    def bars(self, lane: Lane, grain: int) -> Iterator[Bar]:
        """The lane's bars. A task that starts within `grain` of a bar's start joins it, unless longer."""
        tasks, starts, ends, on_machine = lane.tasks, self.starts, self.ends, lane.machine != NO_MACHINE
        first, before = 0, None
        while first < len(tasks):
            stop = self._end_of_bar(lane, first, grain)
            members, setup = tasks[first:stop], 0
            spans: list[Span] = []
            if lane.machine in self.model.setups and (working := lasting(self.schedule, members)):
                setup, spans = self._setup(lane.machine, before, working[0])
                before = working[-1]
            late = sum(map(self.late.__getitem__, members))
            last = members[-1] if on_machine else max(members, key=ends.__getitem__)
            is_batch = on_machine and len(members) > 1 and self._together(members[0], last)
            yield Bar(members, starts[members[0]], ends[last], late, setup, spans, is_batch)
            first = stop

    def _end_of_bar(self, lane: Lane, first: int, grain: int) -> int:
        """The position in the lane after the bar that begins at `first`. A batch is never parted."""
        tasks, starts, ends = lane.tasks, self.starts, self.ends
        stop = bisect_left(tasks, starts[tasks[first]] + grain, first + 1, key=starts.__getitem__)
        if stop > first + 1 and ends[tasks[stop - 1]] - starts[tasks[stop - 1]] > grain:
            stop -= 1
        if lane.machine != NO_MACHINE:
            while first + 1 < stop < len(tasks) and self._together(tasks[stop - 1], tasks[stop]):
                stop -= 1
            while stop < len(tasks) and self._together(tasks[first], tasks[stop]):
                stop += 1
        return stop

    def _setup(self, machine: int, before: int | None, task: int) -> tuple[int, list[Span]]:
        setup = self.model.setup_time(machine, before, task)
        since = 0 if before is None else self.ends[before]
        return setup, setup_spans(self.schedule, machine, since, self.starts[task], setup) if setup else []

    def first_activity(self) -> int:
        """When the first task or initial setup begins."""
        begins = [self.start]
        for machine in self.model.setups:
            for task in self.hosted[machine]:
                if self.ends[task] > self.starts[task]:
                    begins += [begin for begin, _ in self._setup(machine, None, task)[1]]
                    break
        return min(begins)

    def alone(self, task: int) -> Bar:
        """The bar of one task of a batch."""
        return Bar([task], self.starts[task], self.ends[task], int(self.late[task]), 0)

    def job_name(self, bar: Bar) -> str:
        """Empty unless the bar is one task of a job."""
        job = self._job(bar)
        return "" if job == NO_JOB else printable(self.model.jobs[job].name)

    def _job(self, bar: Bar) -> int:
        return self.model.job_of[bar.tasks[0]] if len(bar.tasks) == 1 else NO_JOB

    def color(self, bar: Bar, turn: int) -> str:
        """Red if late, else the job's colour. `turn` is the bar's place in its lane."""
        if bar.late:
            return colors.LATE[turn % 2]
        if len(bar.tasks) == 1 and bar.tasks[0] in self.spans:
            return colors.SPAN
        job = self._job(bar)
        return colors.PLAIN[turn % 2] if job == NO_JOB else colors.JOBS[job % len(colors.JOBS)]


def _schedule_of(result: Result) -> Schedule:
    if not isinstance(result, Result):
        raise ModelError(f"a Gantt chart needs the Result of dueline.solve, not a {type(result).__name__}")
    if result.schedule is None:
        cause = (
            "the model is infeasible"
            if result.status is Status.INFEASIBLE
            else "the search stopped before it found one"
        )
        raise ModelError(f"there is no schedule to draw: {cause}")
    return result.schedule
