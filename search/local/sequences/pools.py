"""The lanes from which a task takes what it holds besides its machine."""

from typing import final

from mypy_extensions import i64

from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.lists.setups import NOTHING
from dueline.search.local.rows import Entries


@final
class Pools:
    """Pool g is disjunctive set g alone. Then come the units of each resource, and the needs of each mode."""

    def __init__(self, plant: PlantArrays) -> None:
        self.plant = plant
        self.lane_count = plant.lane_count
        self.count: i64 = 0
        self.lanes = Entries()  # by pool: (lane, its node among the setups)
        self.places = Entries()  # by mode: a pool for each lane that it takes

    def gather(self, first_extra: i64) -> None:
        """`first_extra` is the first candidate's node among the setups."""
        plant = self.plant
        for lane in range(plant.machine_count, plant.lane_count):
            self.lanes.add(self.count, lane, NOTHING)
            self.count += 1
        for capacity in plant.capacity:
            for _ in range(capacity):
                self.lanes.add(self.count, self.lane_count, NOTHING)
                self.lane_count += 1
            self.count += 1
        for task in range(plant.size):
            for mode in range(plant.modes.first[task], plant.modes.first[task + 1]):
                self._add_sets_and_units(task, mode)
                if plant.by_mode:
                    self._add_needs(mode, first_extra)

    def _add_sets_and_units(self, task: i64, mode: i64) -> None:
        plant = self.plant
        for member in range(plant.groups.first[task], plant.groups.first[task + 1]):
            self.places.add(mode, plant.groups.item[member] - plant.machine_count, 0)
        row = plant.row(task, mode)
        for use in range(plant.needs.first[row], plant.needs.first[row + 1]):
            for _ in range(plant.needs.value[use] if plant.modes.value[mode] else i64(0)):
                self.places.add(mode, plant.lane_count - plant.machine_count + plant.needs.item[use], 0)

    def _add_needs(self, mode: i64, first_extra: i64) -> None:
        wanted, candidates = self.plant.wanted, self.plant.candidates
        for need in range(wanted.count(mode)):
            for _ in range(wanted.value[wanted.first[mode] + need]):
                self.places.add(mode, self.count, 0)
            for entry in range(candidates.first[mode], candidates.first[mode + 1]):
                if candidates.value[entry] >> need & 1:
                    self.lanes.add(self.count, candidates.item[entry], first_extra + entry)
            self.count += 1
