"""An objective's value for the schedule in a builder."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.entities import Objective
from dueline.instances.model import Model
from dueline.instances.objectives import counted_items
from dueline.search.local.rows import FAR, Entries, SparseRows


@final
class Cost:
    """Agrees with `objective_value`. Times are by point, and -FAR for a skipped task."""

    def __init__(self, model: Model, objective: Objective) -> None:
        items = counted_items(model, objective)
        members = Entries()
        for at, item in enumerate(items):
            for task in item.tasks:
                members.add(at, task, 0)
        self.members = SparseRows(len(items), members)
        self.dues = vec[i64]([item.due for item in items])
        self.weights = vec[i64]([item.weight for item in items])
        self.is_maximum: bool = objective.is_maximum
        self.sums_ends: bool = objective is Objective.COMPLETION
        self.sums_delays: bool = objective is Objective.TARDINESS
        self.counts_late: bool = objective is Objective.LATE_TASKS
        sure = any(not model.optional.issuperset(item.tasks) for item in items)
        self.least: i64 = -FAR if self.is_maximum and sure else 0

    def of(self, time: vec[i64]) -> i64:
        first, tasks = self.members.first, self.members.item
        value = self.least
        for item in range(len(self.dues)):
            end: i64 = -FAR
            for member in range(first[item], first[item + 1]):
                end = max(end, time[2 * tasks[member] + 1])
            lateness = end - self.dues[item]
            if end == -FAR:
                if not (self.is_maximum or self.sums_ends or self.sums_delays):
                    value += self.weights[item]
            elif self.is_maximum:
                value = max(value, lateness)
            elif self.sums_ends or (self.sums_delays and lateness > 0):
                value += self.weights[item] * lateness
            elif self.counts_late and lateness > 0:
                value += self.weights[item]
        return value
