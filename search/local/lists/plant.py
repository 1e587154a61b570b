"""A model as flat vectors."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import Capacity, capacities, disjunctive_sets, start_windows
from dueline.instances.constraints.precedence import Link
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import Mode
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.details import amount_rows, need_rows
from dueline.search.local.rows import Entries, SparseRows, zeros

SKIP: Final = -1
"""In place of a mode: the task does not run."""
ANY_MODE: Final = -2
"""In place of a mode: the one in which the task ends first."""
NO_ROLE: Final = -1
"""In place of a need: the machine is not taken."""

_ARCS_BETWEEN_CHECKS: Final = 4096


def modes_of(model: Model) -> SparseRows:
    """By task: (machine, duration). A mode is known by its place in these rows."""
    multi_mode: dict[int, tuple[Mode, ...]] = model.multi_mode
    machines: list[int] = model.machine_of
    durations: list[int] = model.durations
    entries = Entries()
    for task in range(len(durations)):
        if task in multi_mode:
            for mode in multi_mode[task]:
                entries.add(task, mode.machine, mode.duration)
        else:
            entries.add(task, machines[task], durations[task])
    return SparseRows(len(durations), entries)


def mode_on(modes: SparseRows, task: i64, machine: i64) -> i64:
    for mode in range(modes.first[task], modes.first[task + 1]):
        if modes.item[mode] == machine:
            return mode
    return ANY_MODE


def by_task(size: i64, tables: list[dict[int, int]]) -> SparseRows:
    entries = Entries()
    for at, table in enumerate(tables):
        for task, amount in table.items():
            entries.add(task, at, amount)
    return SparseRows(size, entries)


def _capacities(model: Model) -> list[Capacity]:
    """Those of the model's resources come first, so that a mode's demands can name them by index."""
    own = [Capacity(resource.capacity, model.demands[resource.index]) for resource in model.resources]
    implied = list(model.constraints.table(Resources).capacities(model))
    return own + [capacity for capacity in capacities(model) if capacity not in implied]


def _amounts(model: Model, shared: list[Capacity]) -> tuple[SparseRows, SparseRows]:
    """(resource, amount) and (consumable, amount)."""
    if not model.detailed:
        return by_task(model.size, [own.needs for own in shared]), by_task(model.size, model.consumption)
    tables = model.demands + [own.needs for own in shared[len(model.demands) :]]
    needs = amount_rows(model, tables, attrgetter("demands"))
    return needs, amount_rows(model, model.consumption, attrgetter("consumes"))


def _memberships(size: i64, groups: Sequence[Sequence[int]], offset: int) -> SparseRows:
    entries = Entries()
    for at, group in enumerate(groups):
        for task in group:
            entries.add(task, offset + at, 0)
    return SparseRows(size, entries)


@final
class PlantArrays:
    """Task t has two points: its start, 2t, and its end, 2t + 1. Every lag is a minimum between two points.

    Machines and disjunctive sets are both lanes, the machines numbered first.
    """

    def __init__(self, model: Model, limits: Limits) -> None:
        size: i64 = model.size
        self.model = model
        self.limits = limits
        self.size = size
        self.machine_count: i64 = len(model.machines)
        self.modes = modes_of(model)
        limits.check()
        groups = disjunctive_sets(model)
        self.lane_count: i64 = self.machine_count + len(groups)
        self.groups = _memberships(size, groups, self.machine_count)
        self.rivals: list[tuple[int, ...]] = list(model.choices)  # by choice
        self.choices = _memberships(size, self.rivals, 0)
        shared = _capacities(model)
        self.capacity = vec[i64]([capacity.limit for capacity in shared])
        self.by_mode: bool = bool(model.detailed)  # whether `needs` and `uses` have a row for each mode
        self.needs, self.uses = _amounts(model, shared)
        self.candidates, self.wanted = need_rows(model)
        self.optional = zeros(size)
        for task in model.optional:
            self.optional[task] = 1

        # By point: the limits that dates and pins set.
        self.earliest = vec[i64]([-INFINITY] * (2 * size))
        self.latest = vec[i64]([INFINITY] * (2 * size))
        limits.check()
        windows: dict[int, tuple[int, int]] = start_windows(model)
        self._read_dates(model, windows)
        self.pinned = vec[i64](sorted(windows, key=windows.__getitem__))

        lags, order = Entries(), Entries()
        self.tied = zeros(size)  # 1 for a task that a maximum lag ties to a predecessor
        self._read_precedences(model, lags, order)
        self.lags_from = SparseRows(2 * size, lags)
        self.lags_to = self.lags_from.turned()
        limits.check()
        # By task, as the user stated them; the value is the least time from end to end.
        self.successors = SparseRows(size, order)
        self.predecessors = self.successors.turned()
        self.has_maximum_lags = len(lags.flat) > len(order.flat)

    def _read_dates(self, model: Model, windows: dict[int, tuple[int, int]]) -> None:
        releases: list[int] = model.releases
        deadlines: list[int | None] = model.deadlines
        for task, deadline in enumerate(deadlines):
            self.earliest[2 * task] = releases[task]
            if deadline is not None:
                self.latest[2 * task + 1] = deadline
        for task, (earliest, latest) in windows.items():
            self.earliest[2 * task] = max(releases[task], earliest)
            self.latest[2 * task] = latest

    def _read_precedences(self, model: Model, lags: Entries, order: Entries) -> None:
        durations: list[int] = model.durations
        usual = Link.END_START
        for count, arc in enumerate(model.precedences):
            if count % _ARCS_BETWEEN_CHECKS == 0:
                self.limits.check()
            before: int = arc.before
            after: int = arc.after
            lag: int = arc.lag
            from_end: bool = arc.link is usual or arc.link.from_end
            to_end: bool = arc.link is not usual and arc.link.to_end
            source, target = 2 * before + int(from_end), 2 * after + int(to_end)
            lags.add(source, target, lag)
            if arc.max_lag is not None:
                lags.add(target, source, -arc.max_lag)
                self.tied[after] = 1
            lag += (0 if to_end else durations[after]) - (0 if from_end else durations[before])
            order.add(before, after, lag)

    def row(self, task: i64, mode: i64) -> i64:
        """Where `needs` and `uses` have the task in this mode."""
        return mode if self.by_mode else task

    def mode_in(self, schedule: Schedule, task: i64) -> i64:
        if not self.by_mode:
            machines: list[int] = schedule.machines
            return mode_on(self.modes, task, machines[task])
        mode = mode_in(self.model, schedule, task)
        return ANY_MODE if mode is None else self.modes.first[task] + self.model.modes_of(task).index(mode)

    def always_has_machine(self, task: i64) -> bool:
        for mode in range(self.modes.first[task], self.modes.first[task + 1]):
            if self.modes.item[mode] < 0:
                return False
        return True

    def is_pinned(self, task: i64) -> bool:
        return self.latest[2 * task] < INFINITY

    def may_drop(self, task: i64) -> bool:
        """Whether the task can be skipped with no other taking its place."""
        return self.optional[task] == 1 and self.choices.count(task) == 0
