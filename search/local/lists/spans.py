"""Tasks that span others. Lags keep the members within the span, and this makes it no wider than they are."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.span import Span
from dueline.search.local.lists.plant import NO_POINT, NO_ROOM, UNSET, PlantArrays
from dueline.search.local.rows import Entries, SparseRows


@final
class Spans:
    def __init__(self, plant: PlantArrays, time: vec[i64]) -> None:
        records = plant.model.constraints.of(Span)
        members, owners = Entries(), Entries()
        for at, span in enumerate(records):
            owners.add(span.task, at, 0)
            for member in span.members:
                members.add(at, member, 0)
        self.members = SparseRows(len(records), members)
        self.of_task = SparseRows(plant.size, owners)
        self.tasks = vec[i64]([span.task for span in records])
        self.optional = plant.optional
        self.time = time

    def has_members(self, task: i64) -> bool:
        return self.of_task.count(task) > 0

    def least_start(self, task: i64) -> i64:
        """That of the first member placed; UNSET if there is none, or the task spans nothing."""
        start: i64 = UNSET
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            first, _ = self._outermost(self.of_task.item[at])
            if first != NO_POINT:
                start = max(start, self.time[first])
        return start

    def early_end(self, task: i64) -> i64:
        """The end of the last member, as a point, if the task ends later still; else NO_POINT."""
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            _, last = self._outermost(self.of_task.item[at])
            if last != NO_POINT and self.time[last] < self.time[2 * task + 1]:
                return last
        return NO_POINT

    def excess(self) -> i64:
        total: i64 = 0
        time = self.time
        for span in range(len(self.tasks)):
            task = self.tasks[span]
            first, last = self._outermost(span)
            if time[2 * task] == UNSET:
                total += 0 if first == NO_POINT else NO_ROOM
            elif first == NO_POINT:
                total += NO_ROOM * self.optional[task]
            else:
                early, late = time[first] - time[2 * task], time[2 * task + 1] - time[last]
                total += max(early, -early) + max(late, -late)
            total = min(total, i64(INFINITY))
        return total

    def _outermost(self, span: i64) -> tuple[i64, i64]:
        """The first start and the last end among the members placed, as points."""
        first: i64 = NO_POINT
        last: i64 = NO_POINT
        for at in range(self.members.first[span], self.members.first[span + 1]):
            point = 2 * self.members.item[at]
            if self.time[point] != UNSET:
                if first == NO_POINT or self.time[point] < self.time[first]:
                    first = point
                if last == NO_POINT or self.time[point + 1] >= self.time[last]:
                    last = point + 1
        return first, last
