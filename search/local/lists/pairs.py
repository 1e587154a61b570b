"""Tasks of which one comes directly after the other, wherever they share a machine."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.constraints.consecutive import Consecutive
from dueline.search.local.lists.details import may_hold
from dueline.search.local.lists.placer import Placer
from dueline.search.local.lists.plant import NO_POINT, SKIP, UNSET
from dueline.search.local.rows import Entries, SparseRows, zeros


@final
class ConsecutivePairs:
    """There is a pair for each machine that two such tasks may share. The gap within a good one is sealed."""

    def __init__(self, placer: Placer, mode: vec[i64], time: vec[i64]) -> None:
        model = placer.plant.model
        found = [
            (record.first, record.second, machine)
            for record in model.constraints.of(Consecutive)
            for machine in sorted(may_hold(model, record.first) & may_hold(model, record.second))
        ]
        entries = Entries()
        for at, (first, second, machine) in enumerate(found):
            entries.add(first, at, machine)
            entries.add(second, at, machine)
        self.of_task = SparseRows(model.size, entries)  # (pair, machine)
        self.first = vec[i64]([pair[0] for pair in found])
        self.second = vec[i64]([pair[1] for pair in found])
        self.is_sealed = zeros(len(found))
        self.placer, self.mode, self.time = placer, mode, time

    def clear(self) -> None:
        for pair in range(len(self.is_sealed)):
            self.is_sealed[pair] = 0

    def join(self, task: i64) -> tuple[i64, i64]:
        """For a task just placed: a start that must wait for a pair to be good, and until when."""
        lanes, time = self.placer.lanes, self.time
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            pair = self.of_task.item[at]
            first, second = self.first[pair], self.second[pair]
            left, right = self._nodes(pair, self.of_task.value[at])
            if left == SKIP or right == SKIP or time[2 * second] == time[2 * first + 1]:
                continue
            if time[2 * second] < time[2 * first + 1]:
                return 2 * second, time[2 * first + 1]
            last = lanes.before[right]
            while last != left and lanes.start[last] == lanes.end[last]:
                last = lanes.before[last]
            if last != left:
                return 2 * first, lanes.end[last]
            self._seal(pair, left, right, 1)
        return NO_POINT, 0

    def part(self, task: i64) -> None:
        """Before the task is taken back."""
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            pair = self.of_task.item[at]
            if self.is_sealed[pair]:
                left, right = self._nodes(pair, self.of_task.value[at])
                self._seal(pair, left, right, -1)

    def _nodes(self, pair: i64, machine: i64) -> tuple[i64, i64]:
        first, second = self.first[pair], self.second[pair]
        if self.time[2 * first] == UNSET or self.time[2 * second] == UNSET:
            return SKIP, SKIP
        return self.placer.node_on(self.mode[first], machine), self.placer.node_on(self.mode[second], machine)

    def _seal(self, pair: i64, node: i64, right: i64, sign: i64) -> None:
        lanes = self.placer.lanes
        self.is_sealed[pair] += sign
        while node != right:
            lanes.seals[node] += sign
            node = lanes.after[node]
