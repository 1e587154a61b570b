"""Setup times, asked of the model once and then remembered."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.vectors import filled
from dueline.instances.entities import NO_MACHINE
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros

NOTHING: Final = -1
"""In place of a node of the lanes: what comes before a machine's first task."""

_MOST_REMEMBERED: Final = 1 << 20
_UNKNOWN: Final = -1


@final
class SetupCache:
    """The nodes that a machine's table cannot tell apart are of one kind. Pairs of kinds share a cache."""

    def __init__(self, plant: PlantArrays) -> None:
        model = plant.model
        self.lookup = model.setup_time
        self.used = zeros(plant.lane_count)  # by lane
        self.first_extra: i64 = len(plant.modes.item) + len(plant.groups.item)
        count: i64 = self.first_extra + len(plant.candidates.item) if model.setups else 0
        self.task, self.machine, self.kind = zeros(count), filled(count, NO_MACHINE), zeros(count)  # by node
        self.asked: i64 = 0
        self.row, self.column = zeros(count + 1), zeros(count)  # their sum is the key of a pair
        self.mask: i64 = 0
        self.is_dense = True  # no two pairs share a slot
        self.keys, self.times = zeros(0), zeros(0)
        if count:
            self._sort_into_kinds(plant)
            self._lay_out_pairs(plant.machine_count)

    def _lay_out_pairs(self, machines: i64) -> None:
        width, first = filled(machines, 1), zeros(machines + 1)
        for node in range(len(self.kind)):
            if self.kind[node]:
                width[self.machine[node]] = max(width[self.machine[node]], self.kind[node] + 1)
        for machine in range(machines):
            first[machine + 1] = first[machine] + width[machine] * width[machine]
        for node in range(len(self.kind)):
            if self.kind[node]:
                self.row[node + 1] = self.kind[node] * width[self.machine[node]]
                self.column[node] = first[self.machine[node]] + self.kind[node]
        self.is_dense = first[machines] <= _MOST_REMEMBERED
        while self.mask < min(first[machines], i64(_MOST_REMEMBERED)) - 1:
            self.mask = 2 * self.mask + 1
        self.keys, self.times = filled(self.mask + 1, _UNKNOWN), filled(self.mask + 1, _UNKNOWN)

    def _sort_into_kinds(self, plant: PlantArrays) -> None:
        model, modes, extras = plant.model, plant.modes, plant.candidates
        for task in range(plant.size):
            for mode in range(modes.first[task], modes.first[task + 1]):
                self.task[mode], self.machine[mode] = task, modes.item[mode]
                if plant.by_mode:
                    for entry in range(extras.first[mode], extras.first[mode + 1]):
                        node = self.first_extra + entry
                        self.task[node], self.machine[node] = task, extras.item[entry]
        families: dict[int, str] = model.families
        named: dict[int, set[object]] = {
            machine: {side for pair in table for side in pair} for machine, table in model.setups.items()
        }
        kinds: dict[int, dict[object, int]] = {machine: {} for machine in named}
        for node in range(len(self.task)):
            task, machine = self.task[node], self.machine[node]
            if machine in named:
                known = kinds[machine]
                label: object = task if task in named[machine] else families.get(task)
                self.kind[node] = known.setdefault(label, len(known) + 1)
                self.used[machine] = 1

    def between(self, before: i64, after: i64) -> i64:
        """The setup between two nodes of a machine that has setups."""
        key = self.row[before + 1] + self.column[after]
        if self.is_dense and self.times[key] != _UNKNOWN:
            return self.times[key]
        return self._recall(key, before, after)

    def _recall(self, key: i64, before: i64, after: i64) -> i64:
        slot = key & self.mask
        if self.keys[slot] != key:
            first: int | None = None if before == NOTHING else self.task[before]
            self.times[slot] = self.lookup(self.machine[after], first, self.task[after])
            self.keys[slot] = key
            self.asked += 1
        return self.times[slot]
