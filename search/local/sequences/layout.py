"""What the search on sequences reads of a model, beyond `PlantArrays`."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import filled
from dueline.search.local.lists.hours import AllHours, Hours
from dueline.search.local.lists.plant import PlantArrays, mode_on
from dueline.search.local.lists.setups import SetupCache
from dueline.search.local.rows import Entries, SparseRows, zeros
from dueline.search.local.sequences.pools import Pools

NONE: Final = -1
"""In place of a task, a node, a lane or a calendar."""


@final
class Layout:
    """All that tasks hold is lanes: machines and people, disjunctive sets, and each unit of a resource.

    A node is a task's place on one lane. Node t is task t on its own machine. Its `further` nodes follow,
    each on a lane from one of the `pools`, and then the lanes' heads, which belong to the blank task `size`.
    """

    def __init__(self, plant: PlantArrays, blocks: list[list[int]], with_pools: bool) -> None:
        """`blocks` are the groups of tasks that move as one, if any do."""
        size, setups, pools = plant.size, SetupCache(plant), Pools(plant)
        if with_pools:
            pools.gather(setups.first_extra)
        self.plant = plant
        self.size = size
        self.modes = plant.modes
        self.setups = setups
        self.lane_count = pools.lane_count
        self.pools = SparseRows(pools.count, pools.lanes)
        self.places = SparseRows(len(plant.modes.item), pools.places)
        self.further = _first_further_nodes(plant, self.places)
        self.first_head = self.further[size]
        self.owner = _owners(self.further, self.lane_count)
        self.has_setups = vec[i64](list(setups.used) + [0] * (pools.lane_count - plant.lane_count))
        self.pauses = zeros(size)
        self.successors = _ordering_arcs(plant)
        self.predecessors = self.successors.turned()
        self.heads = _earliest_starts(plant, self.successors)
        self.blocks = _rows_of(blocks)
        self.block_of = _groups_of(self.blocks)
        self.hours = AllHours(plant)
        self.calendars: list[Hours] = []
        self.numbers: dict[Hours, int] = {}
        self.joins: dict[int, int] = {}
        self.calendar_of_mode = zeros(len(plant.modes.item))
        self.calendar_of_lane = filled(self.lane_count, NONE)
        self._read_calendars()

    def _read_calendars(self) -> None:
        for mode in range(len(self.calendar_of_mode)):
            self.calendar_of_mode[mode] = self.number(self.hours.in_mode(mode))
        for lane in range(self.plant.machine_count):
            self.calendar_of_lane[lane] = self.number(self.hours.of_machine[lane])
        for task in self.plant.model.pausing:
            self.pauses[task] = 1

    def number(self, hours: Hours | None) -> i64:
        if hours is None:
            return NONE
        if hours not in self.numbers:
            self.numbers[hours] = len(self.calendars)
            self.calendars.append(hours)
        return self.numbers[hours]

    def joined(self, calendar: i64, lane: i64) -> i64:
        """The calendar of a task that has this one, and holds the lane as well."""
        other = self.calendar_of_lane[lane]
        if other == NONE or other == calendar:
            return calendar
        if calendar == NONE:
            return other
        key: int = calendar << 30 | other
        if key not in self.joins:
            breaks = self.calendars[calendar].breaks | self.calendars[other].breaks
            self.joins[key] = self.number(self.hours.of(list(breaks)))
        return self.joins[key]

    def mode_on(self, task: i64, lane: i64) -> i64:
        """One of the task's modes on that machine, or NONE. Its machines are often numbered in a row."""
        modes = self.modes
        first, last = modes.first[task], modes.first[task + 1]
        guess = first + lane - modes.item[first]
        if first <= guess < last and modes.item[guess] == lane:
            return guess
        return max(mode_on(modes, task, lane), i64(NONE))


def _first_further_nodes(plant: PlantArrays, places: SparseRows) -> vec[i64]:
    further = filled(plant.size + 1, plant.size)
    for task in range(plant.size):
        most: i64 = 0
        for mode in range(plant.modes.first[task], plant.modes.first[task + 1]):
            most = max(most, places.count(mode))
        further[task + 1] = further[task] + most
    return further


def _owners(further: vec[i64], lanes: i64) -> vec[i64]:
    size: i64 = len(further) - 1
    owner = filled(further[size] + lanes, size)
    for task in range(size):
        owner[task] = task
        for node in range(further[task], further[task + 1]):
            owner[node] = task
    return owner


def _earliest_starts(plant: PlantArrays, arcs: SparseRows) -> vec[i64]:
    """By the releases and the chains of precedences: a guide for moves, and no bound."""
    durations = vec[i64](plant.model.durations)
    heads = vec[i64]([plant.earliest[2 * task] for task in range(plant.size)])
    for task in arcs.in_topological_order():
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            other = arcs.item[arc]
            heads[other] = max(heads[other], heads[task] + durations[task] + arcs.value[arc])
    return heads


def _groups_of(groups: SparseRows) -> vec[i64]:
    group_of = zeros(len(groups.item))
    for group in range(groups.size):
        for member in range(groups.first[group], groups.first[group + 1]):
            group_of[groups.item[member]] = group
    return group_of


def _rows_of(groups: list[list[int]]) -> SparseRows:
    entries = Entries()
    for at, group in enumerate(groups):
        for task in group:
            entries.add(at, task, 0)
    return SparseRows(len(groups), entries)


def _ordering_arcs(plant: PlantArrays) -> SparseRows:
    """The precedences that the list follows, each with the least time from the end to the start.

    If they form cycles, only those are kept that make one task start after the other has.
    """
    arcs, durations = plant.successors, vec[i64](plant.model.durations)
    is_acyclic = len(arcs.in_topological_order()) == plant.size
    entries = Entries()
    for task in range(plant.size):
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            gap = arcs.value[arc] - durations[arcs.item[arc]]
            if is_acyclic or gap + durations[task] > 0:
                entries.add(task, arcs.item[arc], gap)
    kept = SparseRows(plant.size, entries)
    if is_acyclic or len(kept.in_topological_order()) == plant.size:
        return kept
    return SparseRows(plant.size, Entries())
