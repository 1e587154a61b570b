"""One cut-out: the free tasks, the boundary that stays where it is, and the small model of both."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from dueline.instances.constraint import Constraint
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.entities import NO_JOB, NO_MACHINE, Mode, Need
from dueline.instances.linear.quantities import Unknown
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.search.run import Run

Tasks = dict[int, None]
"""A set that keeps its order, so that a search repeats itself."""

_INSTANT = Mode(NO_MACHINE, 0)
_WAITING = Mode(NO_MACHINE, 0, idles=True)  # it has no work, so no break can meet it


class Whereabouts(NamedTuple):
    """Where a schedule has one task. `start` is None if it is skipped."""

    start: int | None
    end: int
    machine: int
    mode: str | None
    extras: tuple[int, ...] | None

    @classmethod
    def of(cls, schedule: Schedule, task: int) -> "Whereabouts":
        if task in schedule.skipped:
            return cls(None, 0, NO_MACHINE, None, None)
        times = schedule.starts[task], schedule.ends[task]
        return cls(*times, schedule.machines[task], schedule.modes.get(task), schedule.extras.get(task))


class Revision(NamedTuple):
    """What a cut-out puts back."""

    tasks: dict[int, Whereabouts]
    variables: dict[Unknown, int]


class Cutout:
    """The free tasks stay within `opens` and `closes`. One that sticks out keeps its choices, and that side.

    Of the boundary, the `held` tasks keep all that they hold. Of a `ghost`, only the times are left. The
    goals are told of the due dates and the jobs of the `counted` tasks alone.
    """

    def __init__(self, whole: Schedule, free: Iterable[int], opens: int, closes: int) -> None:
        self.whole = whole
        self.opens, self.closes = opens, closes
        self.free: Tasks = dict.fromkeys(free)
        self.held: Tasks = {}
        self.ghosts: Tasks = {}
        self.counted = set(self.free)
        self.committed: set[int] = set()  # the free tasks that keep their modes, and run or not as they do
        self.unknowns: list[Unknown] = []  # the user's variables that are free
        self.machines: set[int] = set()  # those that a free task may hold
        self.preceded: set[int] = set()  # those of them on which something runs before the window
        self.looked_at = 0  # the entries of large records that have been walked through
        self.place: dict[int, int] = {}
        self.model = Model(whole.model.name)
        self.placements: list[Whereabouts] = []  # as they are in the whole, by place

    def hold(self, tasks: Iterable[int]) -> None:
        self.held.update((task, None) for task in tasks if task not in self.free)

    def note(self, tasks: Iterable[int]) -> None:
        self.ghosts.update((task, None) for task in tasks if task not in self.free)

    def add_tasks(self) -> None:
        """Once the boundary is known, give the model its tasks and jobs."""
        whole, model = self.whole, self.model
        model.machines, model.lineage = whole.model.machines, whole.model.lineage
        model.time_scale = whole.model.time_scale
        for task in self.free | self.held | self.ghosts:
            self.place[task] = model.size
            placement = Whereabouts.of(whole, task)
            if task in self.free:
                self._add_free(task, placement)
            else:
                self._add_fixed(task, placement)
            self._add_costs(task)

    def add_instant(self, time: int) -> int:
        """A further task of no length at this time. Returns its place."""
        placement = Whereabouts(time, time, NO_MACHINE, None, None)
        self._append(f"\0{self.model.size}", placement, (_INSTANT,), time, time)
        return self.model.size - 1

    def current(self) -> Schedule:
        """The whole schedule's part, as a schedule of the small model."""
        rows = list(enumerate(self.placements))
        return Schedule(
            self.model,
            [self.opens if row.start is None else row.start for _, row in rows],
            [self.opens if row.start is None else row.end for _, row in rows],
            [row.machine for _, row in rows],
            frozenset(at for at, row in rows if row.start is None),
            {at: row.mode for at, row in rows if row.mode is not None},
            {at: row.extras for at, row in rows if row.extras},
            {unknown.name: self.whole.variables[unknown.name] for unknown in self.unknowns},
        )

    def change_to(self, part: Schedule) -> Revision:
        moved = ((task, Whereabouts.of(part, at), self.placements[at]) for at, task in enumerate(self.free))
        return Revision(
            {task: new for task, new, old in moved if new != old},
            {unknown: part.variables[unknown.name] for unknown in self.unknowns},
        )

    def _add_free(self, task: int, placement: Whereabouts) -> None:
        whole, model, at = self.whole.model, self.model, self.model.size
        opens, closes, modes = self.opens, self.closes, whole.modes_of(task)
        if placement.start is not None and (placement.start < opens or placement.end > closes):
            self.committed.add(task)
            opens, closes = min(opens, placement.start), max(closes, placement.end)
            self._limit(at, max(opens, self.closes) if opens == self.opens else opens, None)
            self._limit(at, None, self.opens if closes == self.closes else closes)
        if task in self.committed and placement.start is None:
            self._add_fixed(task, placement)
            return
        if task in self.committed:
            modes = (self._chosen_mode(task),)
        elif task in whole.optional:
            model.optional.add(at)
        deadline = whole.deadlines[task]
        closes = closes if deadline is None else min(closes, deadline)
        self._append(whole.names[task], placement, modes, max(opens, whole.releases[task]), closes)
        self._add_traits(task, at)

    def _add_fixed(self, task: int, placement: Whereabouts) -> None:
        whole, at, (start, end, *_) = self.whole.model, self.model.size, placement
        if start is None:
            self.model.optional.add(at)
            self._append(whole.names[task], placement, (_INSTANT,), self.opens, self.opens - 1)
            return
        if task in self.held:
            mode = self._chosen_mode(task)
            mode = mode._replace(consumes=(), produces=()) if mode.consumes or mode.produces else mode
            self._add_traits(task, at)
        else:
            mode, placement = self._ghost_mode(end - start), Whereabouts(start, end, NO_MACHINE, None, None)
        if mode.is_elastic or mode.duration != end - start:
            self._limit(at, start, end)
        self._append(whole.names[task], placement, (mode,), start, end)

    def _ghost_mode(self, length: int) -> Mode:
        return _WAITING if self.whole.model.constraints.table(Breaks).of_all else Mode(NO_MACHINE, length)

    def _chosen_mode(self, task: int) -> Mode:
        mode = mode_in(self.whole.model, self.whole, task)
        assert mode is not None
        if not mode.needs:
            return mode
        return mode._replace(needs=tuple(Need((extra,), 1) for extra in self.whole.extras.get(task, ())))

    def _limit(self, at: int, latest_start: int | None, earliest_end: int | None) -> None:
        self.model.constraints.table(DateLimits).enter(at, latest_start, earliest_end)

    def _append(
        self, name: str, placement: Whereabouts, modes: tuple[Mode, ...], opens: int, closes: int
    ) -> None:
        model = self.model
        self.placements.append(placement)
        model.names.append(name)
        model.durations.append(modes[0].duration)
        model.machine_of.append(modes[0].machine)
        model.releases.append(opens)
        model.deadlines.append(closes)
        model.dues.append(None)
        model.weights.append(0)
        model.job_of.append(NO_JOB)
        if len(modes) > 1 or not modes[0].is_plain:
            model.set_modes(model.size - 1, modes)

    def _add_traits(self, task: int, at: int) -> None:
        whole = self.whole.model
        if task in whole.families:
            self.model.families[at] = whole.families[task]
        if task in whole.pausing:
            self.model.pausing.add(at)

    def _add_costs(self, task: int) -> None:
        if task not in self.counted:
            return
        whole, model, at = self.whole.model, self.model, self.place[task]
        model.dues[at], model.weights[at] = whole.dues[task], whole.weights[task]
        model.arrivals[at] = whole.arrivals.get(task, whole.releases[task])
        if task in whole.earliness_weights:
            model.earliness_weights[at] = whole.earliness_weights[task]
        if whole.job_of[task] != NO_JOB:
            job = whole.jobs[whole.job_of[task]]
            if (index := model.jobs.place_of(job.name)) is None:
                index = len(model.jobs)
                model.jobs.append(attrs.evolve(job, index=index))
            model.job_of[at] = index

    def hull(self) -> tuple[int, int]:
        """A time that covers the window and all tasks but the ghosts."""
        whole = self.whole
        tasks = [task for task in (*self.free, *self.held) if task not in whole.skipped]
        return (
            min([self.opens, *(whole.starts[task] for task in tasks)]),
            max([self.closes, *(whole.ends[task] for task in tasks)]),
        )


class Cutter:
    """Serves one kind of constraint. It indexes the `records` once, and then answers for any cut.

    The `whole` schedule changes in place, between `lift` and `drop`. The default suits a small table.
    """

    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        self.model = run.model
        self.whole = whole
        self.records = records

    def partners(self, task: int) -> Iterable[int]:
        """The tasks without which this one can hardly move, and that are best set free with it."""
        return ()

    def surround(self, cut: Cutout) -> None:
        """Add to the boundary."""

    def carry(self, cut: Cutout) -> None:
        """Add to the small model, which has its tasks."""
        self._carry_restricted(cut, self.records)

    def lift(self, change: Revision) -> None:
        """The change is about to be made."""

    def drop(self, change: Revision) -> None:
        """It has been made."""

    def _carry_restricted(self, cut: Cutout, records: Iterable[Constraint]) -> None:
        for record in records:
            if (part := record.restricted(cut.place)) is not None:
                cut.model.constraints.add(part)
