"""Who is in which batch. Only the task that opens a batch has a node in the machine's lane."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled, identity
from dueline.instances.constraints.batches import USUAL_SIZE, Batches
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros


@final
class BatchLoads:
    def __init__(self, plant: PlantArrays) -> None:
        table = plant.model.constraints.table(Batches)
        self.machine = plant.modes.item
        self.limit = filled(plant.machine_count + 1, INFINITY)  # the last is for no machine
        for machine, limit in table.limits.items():
            self.limit[machine] = limit
        self.size, self.family = filled(plant.size, USUAL_SIZE), zeros(plant.size)  # by task
        for task, size in table.sizes.items():
            self.size[task] = size
        numbers: dict[str, int] = {}
        for task, family in plant.model.families.items():
            self.family[task] = numbers.setdefault(family, len(numbers) + 1)
        # By mode: the node of its batch; and for one that opened a batch, the room left and the family.
        count = len(self.machine)
        self.node, self.room, self.holds = identity(count), zeros(count), zeros(count)

    def runs_batches(self, machine: i64) -> bool:
        return self.limit[machine] < INFINITY

    def is_too_large(self, task: i64, machine: i64) -> bool:
        return self.size[task] > self.limit[machine]

    def admits(self, node: i64, task: i64) -> bool:
        """Not if the node is that of a task which holds the machine besides its own."""
        if node >= len(self.room):
            return False
        return self.size[task] <= self.room[node] and self.family[task] == self.holds[node]

    def enter(self, task: i64, mode: i64, node: i64) -> None:
        """With its own mode for a node, the task opens a batch."""
        if node == mode:
            self.room[node], self.holds[node] = self.limit[self.machine[mode]], self.family[task]
        self.node[mode] = node
        self.room[node] -= self.size[task]

    def leave(self, task: i64, mode: i64) -> None:
        self.room[self.node[mode]] += self.size[task]
