"""A model as flat vectors."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import Capacity, capacities, disjunctive_sets, start_windows
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import Mode
from dueline.instances.horizon import horizon
from dueline.instances.model import Model
from dueline.instances.modes import mode_in
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.details import amount_rows, need_rows
from dueline.search.local.lists.links import Links
from dueline.search.local.rows import Entries, SparseRows, zeros
from dueline.search.run import Run

SKIP: Final = -1
"""In place of a mode: the task does not run."""
ANY_MODE: Final = -2
"""In place of a mode: the one in which the task ends first."""
NO_ROLE: Final = -1
"""In place of a need: the machine is not taken."""
NO_POINT: Final = -1
UNSET: Final = -INFINITY
"""The times of a task that is not placed."""
NO_ROOM: Final = 1 << 40
"""The excess of a task that fits nowhere, and of any fault that has no measure in time."""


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
    table = model.constraints.table(Resources)
    own = [Capacity(table.greatest_capacity(one), model.demands[one.index]) for one in model.resources]
    implied = list(table.capacities(model))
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

    def __init__(self, run: Run) -> None:
        model, limits = run.model, run.limits
        size: i64 = model.size
        self.model = model
        self.limits = limits
        self.size = size
        self.horizon: i64 = horizon(model, run.ceilings)  # up to which costs are known not to overflow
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
        stocks = model.constraints.table(Consumables)
        self.is_store = vec[i64]([int(stocks.is_store(model, stock.index)) for stock in model.consumables])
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
        self.has_pin = zeros(size)
        for task in windows:
            self.has_pin[task] = 1

        links = Links(model, limits)
        self._pass_dates_on(links.within)
        self.lags_from = SparseRows(2 * size, links.lags)
        self.lags_to = self.lags_from.turned()
        limits.check()
        # By task, in the order of placing; the value is the least time from end to end.
        self.successors = SparseRows(size, links.order)
        self.predecessors = self.successors.turned()
        self.block = links.block
        self.has_maximum_lags = len(self.block) > 0  # or anything else that ties tasks into blocks
        self.tied = zeros(size)  # 1 for a task that has a predecessor in its block
        for at in range(len(self.block)):
            for arc in range(self.predecessors.first[at], self.predecessors.first[at + 1]):
                self.tied[at] |= int(self.block[self.predecessors.item[arc]] == self.block[at])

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
        dates = model.constraints.table(DateLimits)
        for task, latest in dates.latest_starts.items():
            self.latest[2 * task] = min(self.latest[2 * task], latest)
        for task, earliest in dates.earliest_ends.items():
            self.earliest[2 * task + 1] = earliest

    def _pass_dates_on(self, within: dict[int, list[int]]) -> None:
        """From each span to its members."""
        for task, members in within.items():
            for member in members:
                self.earliest[2 * member] = max(self.earliest[2 * member], self.earliest[2 * task])
                self.latest[2 * member + 1] = min(self.latest[2 * member + 1], self.latest[2 * task + 1])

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
        return self.has_pin[task] == 1

    def may_drop(self, task: i64) -> bool:
        """Whether the task can be skipped with no other taking its place."""
        return self.optional[task] == 1 and self.choices.count(task) == 0
