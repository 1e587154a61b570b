"""With most orders kept, most edges say nothing new. A try does without those."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import DECISION
from dueline.engine.edges import ARC_SIZE, GUARD, SOURCE, TARGET, WEIGHT
from dueline.engine.graphs import Adjacency
from dueline.engine.literals import mirror, mirror_value, variable_of
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Heap, filled, identity, sort_by
from dueline.search.neighbourhoods.loads import Loads

_NONE: Final = -1
_MOST_DETOURS: Final = 4  # that are looked at for one edge
_PUSHES_PER_ARC: Final = 2  # beyond it there may be a cycle, which the store knows how to find


@final
class Thinning:
    """It takes the store's edges over when it is made. Only for assumptions that do not last."""

    def __init__(self, store: DomainStore, loads: Loads, durations: list[int]) -> None:
        self.domains = store.domains
        self.edges = store.edges
        self.meter = store.meter
        self.loads = loads
        self.durations = vec[i64](durations)
        added, views, size = store.edges.added, len(store.domains.lower), loads.count
        self.stated = vec[i64]([added.items[at] for at in range(added.size)])
        ending, starting = filled(views, _NONE), filled(views, size)
        for task in range(size):
            ending[loads.end_view[task]] = task
            starting[loads.start_view[task]] = task
        # An edge from an end to a start is listed under the task that starts, and any other after them all.
        count = added.size // ARC_SIZE
        self.earlier = filled(count, _NONE)
        later = filled(count, size)
        for edge in range(count):
            self.earlier[edge] = ending[self.stated[edge * ARC_SIZE + SOURCE]]
            if self.earlier[edge] != _NONE:
                later[edge] = starting[self.stated[edge * ARC_SIZE + TARGET]]
        self.arriving = Adjacency(size + 1, later, identity(count))
        # By task: its last edge that is on and stays, and its gap to the task that is being looked at.
        self.last_edge = filled(size, _NONE)
        self.gap_for = filled(size, _NONE)
        self.gap = filled(size, 0)
        self.previous_edge = filled(count, _NONE)
        self.later = later
        self.order = identity(size)
        self.bound = filled(views, 0)
        self.heap = Heap(0)

    def lay_out(self, starts: vec[i64]) -> None:
        """Leave out the edges that are off, and those that a way through a third task implies."""
        size = self.loads.count
        self.edges.added.size = 0
        self.meter.spend(8 * len(self.earlier))
        sort_by(self.order, size, starts)
        for task in range(size):
            self.last_edge[task] = _NONE
            self.gap_for[task] = _NONE
        for task in self.order:
            self._note_gaps(task)
            self._add_arriving(task)
        for at in range(self.arriving.first[size], self.arriving.first[size + 1]):
            self._add(self.arriving.nodes[at])

    def _note_gaps(self, task: i64) -> None:
        for at in range(self.arriving.first[task], self.arriving.first[task + 1]):
            edge = self.arriving.nodes[at]
            if self._is_on(edge):
                self.gap_for[self.earlier[edge]] = task
                self.gap[self.earlier[edge]] = self._gap(edge)

    def _add_arriving(self, task: i64) -> None:
        for at in range(self.arriving.first[task], self.arriving.first[task + 1]):
            edge = self.arriving.nodes[at]
            if not self._is_on(edge):
                self._add(edge)
            elif not self._has_detour(edge, task):
                self._add(edge)
                self.previous_edge[edge] = self.last_edge[self.earlier[edge]]
                self.last_edge[self.earlier[edge]] = edge

    def _has_detour(self, edge: i64, task: i64) -> bool:
        """Its first leg stays and moves time on, so edges cannot imply each other in a circle."""
        leg, gap = self.last_edge[self.earlier[edge]], self._gap(edge)
        for _ in range(i64(_MOST_DETOURS)):
            if leg == _NONE:
                break
            third = self.later[leg]
            ahead = self._gap(leg) + self.durations[third]
            if ahead > 0 and self.gap_for[third] == task and ahead + self.gap[third] >= gap:
                return True
            leg = self.previous_edge[leg]
        return False

    def _is_on(self, edge: i64) -> bool:
        return self.domains.is_true(self.stated[edge * ARC_SIZE + GUARD])

    def _gap(self, edge: i64) -> i64:
        return self.stated[edge * ARC_SIZE + WEIGHT] - self.loads.end_offset[self.earlier[edge]]

    def _add(self, edge: i64) -> None:
        stated, at = self.stated, edge * ARC_SIZE
        if not self.domains.is_false(stated[at + GUARD]):
            self.edges.add(stated[at + SOURCE], stated[at + TARGET], stated[at + WEIGHT], stated[at + GUARD])

    def push(self, values: vec[i64]) -> bool:
        """Push the bounds along the indexed edges that are on. False if a domain runs empty.

        The `values` by even view meet nearly all of them, so going by slack is Dijkstra's method: each bound
        moves about once, where first in, first out would move it once for each longer path.
        """
        lower, first_arc = self.domains.lower, self.edges.first_arc
        pushes = _PUSHES_PER_ARC * len(self.edges.arcs) // ARC_SIZE
        if len(self.heap.keys) < 2 * pushes + len(lower):
            self.heap = Heap(4 * pushes + len(lower))
        self.heap.size = 0
        self.meter.spend(2 * len(lower))
        for view in range(len(lower)):
            self.bound[view] = lower[view]
            if first_arc[view] < first_arc[view + 1]:
                self.heap.push(self._slack(view, values), view)
        while self.heap.size and pushes > 0:
            slack = self.heap.keys[0]
            view = self.heap.pop()
            if slack == self._slack(view, values):
                pushes -= self._push_from(view, values)
        for view in range(len(lower)):
            if self.bound[view] > lower[view] and not self.domains.raise_to(view, self.bound[view], DECISION):
                return False
        return True

    def _push_from(self, view: i64, values: vec[i64]) -> i64:
        """Returns how many bounds have moved."""
        arcs, bound, lower = self.edges.arcs, self.bound, self.domains.lower
        begin, end = self.edges.first_arc[view], self.edges.first_arc[view + 1]
        self.meter.spend(30 + (end - begin >> 2))
        moved: i64 = 0
        for arc in range(begin, end, ARC_SIZE):
            target = arcs[arc + TARGET]
            pushed = min(bound[view] + arcs[arc + WEIGHT], mirror_value(lower[mirror(target)]) + 1)
            if lower[arcs[arc + GUARD]] > 0 and pushed > bound[target]:
                bound[target] = pushed
                self.heap.push(self._slack(target, values), target)
                moved += 1
        return moved

    def _slack(self, view: i64, values: vec[i64]) -> i64:
        value = values[view] if view == variable_of(view) else mirror_value(values[mirror(view)])
        return value - self.bound[view]
