"""Setup times, asked of the model once and then remembered."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import filled
from dueline.instances.entities import NO_MACHINE
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros

NOTHING: Final = -1
"""In place of a node of the lanes: what comes before a machine's first task."""

_MOST_REMEMBERED: Final = 1 << 20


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
        self.width: i64 = 1
        self.asked: i64 = 0
        if count:
            self._sort_into_kinds(plant)
        self.mask: i64 = 0
        while self.mask < min(_MOST_REMEMBERED, self.width * self.width * plant.machine_count) - 1:
            self.mask = 2 * self.mask + 1
        self.keys = vec[i64]([-1] * (self.mask + 1))
        self.times = zeros(self.mask + 1)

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
                self.width = max(self.width, self.kind[node] + 1)
                self.used[machine] = 1

    def between(self, before: i64, after: i64) -> i64:
        """The setup between two nodes of a machine that has setups."""
        machine = self.machine[after]
        row: i64 = 0 if before == NOTHING else self.kind[before]
        key = (machine * self.width + row) * self.width + self.kind[after]
        slot = key & self.mask
        if self.keys[slot] != key:
            first: int | None = None if before == NOTHING else self.task[before]
            self.times[slot] = self.lookup(machine, first, self.task[after])
            self.keys[slot] = key
            self.asked += 1
        return self.times[slot]
