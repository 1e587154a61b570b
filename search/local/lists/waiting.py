"""Ready tasks that a dispatcher sets aside: until a store can serve them, or as company for a batch."""

from heapq import heapify, heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.batches import BatchLoads
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.plant import ANY_MODE, SKIP, mode_on
from dueline.search.local.lists.stores import Stores

_MOST_MISFITS: Final = 30  # passed over in the search for one batch's members


@final
class StoreQueues:
    """For each ledger, a heap of (rank, task, claim)."""

    def __init__(self, builder: Builder, stores: Stores) -> None:
        self.builder, self.stores = builder, stores
        self.heaps: list[list[tuple[int, int, int]]] = [[] for _ in stores.ledgers]
        self.is_closed = False

    def park(self, task: i64, rank: i64) -> bool:
        """Unless the stores can serve the task in some mode."""
        wish, modes = self.builder.wish[task], self.builder.plant.modes
        if self.is_closed or wish == SKIP:
            return False
        ledger, claim = self.stores.lacking(modes.first[task] if wish == ANY_MODE else wish)
        for mode in range(modes.first[task], modes.first[task + 1]):
            if ledger == SKIP or (wish == ANY_MODE and self.stores.lacking(mode)[0] == SKIP):
                return False
        heappush(self.heaps[ledger], (rank, task, claim))
        return True

    def served_by(self, mode: i64) -> list[int]:
        """The best of those who wait for what a task just placed has credited, as far as it goes."""
        claims = self.stores.claims
        woken: list[int] = []
        for at in range(claims.first[mode], claims.first[mode + 1]):
            heap, left = self.heaps[claims.item[at]], self.stores.ledgers[claims.item[at]].left()
            while claims.value[at] < 0 and heap and heap[0][2] <= left:
                _, task, claim = heappop(heap)
                left -= claim
                woken.append(task)
        return woken

    def unblock(self) -> list[int]:
        """When nothing else is ready: all who can be served out of turn, and failing that, all."""
        woken: list[int] = []
        for heap, ledger in zip(self.heaps, self.stores.ledgers):  # noqa: B905
            left: int = ledger.left()
            woken += [task for _, task, claim in heap if claim <= left]
            heap[:] = [entry for entry in heap if entry[2] > left]
            heapify(heap)
            self.stores.steps += 5 * len(heap)
        if not woken:
            self.is_closed = True
            for heap in self.heaps:
                woken += [task for _, task, _ in heap]
                heap.clear()
        return woken


@final
class BatchQueues:
    """For each batch machine and family, a heap of (rank, task)."""

    def __init__(self, builder: Builder, batches: BatchLoads) -> None:
        self.batches = batches
        self.modes, self.leeway = builder.plant.modes, builder.placer.lengths.leeway
        self.heaps: dict[tuple[int, int], list[tuple[int, int]]] = {}

    def enter(self, machine: i64, task: i64, rank: i64) -> None:
        if self.batches.runs_batches(machine):
            heappush(self.heaps.setdefault((machine, self.batches.family[task]), []), (rank, task))

    def batch_with(self, first: i64, machine: i64, is_queued: vec[i64]) -> list[int]:
        """The task and the best that can share a batch with it. The longest comes first, and opens it."""
        batches, modes = self.batches, self.modes
        heap = self.heaps.get((machine, batches.family[first]), [])
        mode = mode_on(modes, first, machine)
        least, most = modes.value[mode], min(modes.value[mode] + self.leeway[mode], i64(INFINITY))
        room = batches.limit[machine] - batches.size[first]
        members: list[int] = [first]
        misfits: list[tuple[int, int]] = []
        while heap and room > 0 and len(misfits) < _MOST_MISFITS:
            rank, task = heappop(heap)
            if not is_queued[task] or task in members:
                continue
            mode = mode_on(modes, task, machine)
            length = modes.value[mode]
            if batches.size[task] > room or length > most or length + self.leeway[mode] < least:
                misfits.append((rank, task))
                continue
            members.insert(0 if length > least else len(members), task)
            least, most = max(least, length), min(most, length + self.leeway[mode])
            room -= batches.size[task]
        for misfit in misfits:
            heappush(heap, misfit)
        return members
