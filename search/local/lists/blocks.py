"""The blocks of tasks that a dispatcher places in one go, and what each is waiting for."""

from heapq import heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import Stack, filled, identity
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import Entries, SparseRows, zeros

_NONE_YET: Final = -1


@final
class Blocks:
    """Each is known by its `head`, the task to be placed first. Pinned tasks count as placed.

    A block of more than `most` tasks falls apart into single ones.
    """

    def __init__(self, plant: PlantArrays, ranking: vec[i64], rank: vec[i64], most: i64) -> None:
        self.plant, self.ranking, self.rank = plant, ranking, rank
        self.head = identity(plant.size)
        self.inner, self.outer = zeros(plant.size), zeros(plant.size)  # predecessors; by task, and by head
        self.is_listed = zeros(plant.size)
        self.members = SparseRows(0, Entries())  # by head
        self.pinned_heads: list[int] = []  # of the blocks with pinned tasks, in the order of the pins
        if plant.has_maximum_lags:
            self._choose_heads(most)
        arcs = plant.predecessors
        for task in range(plant.size):
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                if not plant.has_pin[arcs.item[arc]] and self.head[arcs.item[arc]] != self.head[task]:
                    self.outer[self.head[task]] += 1

    def _choose_heads(self, most: i64) -> None:
        plant, block, arcs = self.plant, self.plant.block, self.plant.predecessors
        sizes, heads = zeros(plant.size), filled(plant.size, _NONE_YET)
        for number in block:
            sizes[number] += 1
        free = Stack()
        for task in self.ranking:
            if not plant.has_pin[task] and sizes[block[task]] <= most:
                free.push(task)
                for arc in range(arcs.first[task], arcs.first[task + 1]):
                    before = arcs.item[arc]
                    self.inner[task] += int(block[before] == block[task] and not plant.has_pin[before])
                head = heads[block[task]]
                if head == _NONE_YET or (self.inner[head] and not self.inner[task]):
                    heads[block[task]] = task
        members = Entries()
        for task in free.items[: free.size]:
            self.head[task] = heads[block[task]]
            members.add(self.head[task], task, 0)
        self.members = SparseRows(plant.size, members)
        self.pinned_heads = [heads[block[task]] for task in plant.pinned if heads[block[task]] != _NONE_YET]

    def is_single(self, head: i64) -> bool:
        return not self.members.size or self.members.count(head) <= 1

    def in_order(self, head: i64) -> list[int]:
        """The members, each after its predecessors unless those form a cycle, and otherwise by rank."""
        members = self.members.item[self.members.first[head] : self.members.first[head + 1]]
        ready: list[int] = [self.rank[task] for task in members if not self.inner[task]]
        order: list[int] = []
        for task in members:
            self._list_all(ready, order)
            if not self.is_listed[task]:
                ready.append(self.rank[task])
        self._list_all(ready, order)
        return order

    def _list_all(self, ready: list[int], order: list[int]) -> None:
        arcs = self.plant.successors
        while ready:
            task = self.ranking[heappop(ready)]
            self.is_listed[task] = 1
            order.append(task)
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                after = arcs.item[arc]
                if self.head[after] == self.head[task] and not self.is_listed[after]:
                    self.inner[after] -= 1
                    if not self.inner[after]:
                        heappush(ready, self.rank[after])
