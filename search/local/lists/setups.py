"""Setup times, asked of the model once and then remembered."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros

NOTHING: Final = -1
"""In place of a mode: what comes before a machine's first task."""

_MOST_REMEMBERED: Final = 1 << 20


@final
class SetupCache:
    """The modes that a machine's table cannot tell apart are of one kind. Pairs of kinds share a cache."""

    def __init__(self, plant: PlantArrays) -> None:
        model, modes = plant.model, plant.modes
        self.lookup = model.setup_time
        self.modes = modes
        self.used = zeros(plant.lane_count)  # by lane
        count: i64 = len(modes.item) if model.setups else 0
        self.task, self.kind = zeros(count), zeros(count)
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
        model, modes = plant.model, plant.modes
        families: dict[int, str] = model.families
        named: dict[int, set[object]] = {
            machine: {side for pair in table for side in pair} for machine, table in model.setups.items()
        }
        kinds: dict[int, dict[object, int]] = {machine: {} for machine in named}
        for task in range(plant.size):
            for mode in range(modes.first[task], modes.first[task + 1]):
                machine = modes.item[mode]
                if machine in named:
                    known = kinds[machine]
                    label: object = task if task in named[machine] else families.get(task)
                    self.task[mode] = task
                    self.kind[mode] = known.setdefault(label, len(known) + 1)
                    self.width = max(self.width, self.kind[mode] + 1)
                    self.used[machine] = 1

    def between(self, before: i64, after: i64) -> i64:
        """The setup between two modes of a machine that has setups."""
        machine = self.modes.item[after]
        row: i64 = 0 if before == NOTHING else self.kind[before]
        key = (machine * self.width + row) * self.width + self.kind[after]
        slot = key & self.mask
        if self.keys[slot] != key:
            first: int | None = None if before == NOTHING else self.task[before]
            self.times[slot] = self.lookup(machine, first, self.task[after])
            self.keys[slot] = key
            self.asked += 1
        return self.times[slot]
