"""Difference constraints, `target >= source + weight`, each switched on by a Boolean.

This is the engine's innermost loop. Bounds are pushed first in, first out, as in Bellman-Ford. An undecided
edge that cannot hold has its Boolean set false. A positive cycle is noticed by Brent's method within a few
laps, so no cost grows with the size of the horizon.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.domains import (
    CAUSE,
    EDGE_CYCLE,
    EDGE_PUSH,
    EDGE_REFUTED,
    PREVIOUS,
    SOURCE_BITS,
    SOURCE_MASK,
    Domains,
)
from dueline.engine.graphs import Adjacency, topological_order
from dueline.engine.literals import MIRROR_BIT, mirror
from dueline.engine.meter import Meter
from dueline.engine.vectors import INFINITY, Stack, filled

# An arc is the offset of a record. Each edge is two arcs: itself, and its image between the mirror views.
TARGET: Final = 0
WEIGHT: Final = 1
GUARD: Final = 2
SOURCE: Final = 3
ARC_SIZE: Final = 4

# Brent's method: a chain of pushes moves its anchor when its length is a power of two, from this one on.
_FIRST_ANCHOR_MOVE: Final = 16


@final
class Edges:
    def __init__(self, domains: Domains, meter: Meter) -> None:
        self.domains = domains
        self.meter = meter
        self.added = Stack()  # the edges as given, in the layout of arcs
        self.arcs = filled(0, 0)  # grouped by source
        self.first_arc = filled(0, 0)
        self.switched = filled(0, 0)  # arcs, grouped by guard
        self.first_switched = filled(0, 0)
        # For a view last pushed by an arc: the length of that chain of pushes, and one view on it.
        self.depth = filled(0, 0)
        self.anchor = filled(0, 0)

    def add(self, source: i64, target: i64, weight: i64, guard: i64) -> None:
        """The two views must differ."""
        self.added.push_pair(target, weight)
        self.added.push_pair(guard, source)

    def index(self) -> None:
        """Lay the arcs out for scanning, without those that are off for good. Only at the root."""
        views = len(self.domains.lower)
        added = self.added.items
        live = self._live_edges()
        self.first_arc, self.first_switched = filled(views + 1, 0), filled(views + 1, 0)
        for at in range(live.size):
            edge = live.items[at]
            self.first_arc[added[edge + SOURCE]] += ARC_SIZE
            self.first_arc[mirror(added[edge + TARGET])] += ARC_SIZE
            self.first_switched[added[edge + GUARD]] += 2
        self.arcs = filled(_accumulate(self.first_arc), 0)
        self.switched = filled(_accumulate(self.first_switched), 0)
        for at in range(live.size):
            edge = live.items[at]
            source, target = added[edge + SOURCE], added[edge + TARGET]
            self.meter.spend(10)
            self._place(source, target, added[edge + WEIGHT], added[edge + GUARD])
            self._place(mirror(target), mirror(source), added[edge + WEIGHT], added[edge + GUARD])
        self.depth, self.anchor = filled(views, 0), filled(views, 0)

    def _live_edges(self) -> Stack:
        domains, added, live = self.domains, self.added.items, Stack()
        for edge in range(0, self.added.size, ARC_SIZE):
            latest_push = domains.upper(added[edge + SOURCE]) + added[edge + WEIGHT]
            if latest_push > domains.lower[added[edge + TARGET]] and domains.upper(added[edge + GUARD]) > 0:
                live.push(edge)
        return live

    def _place(self, source: i64, target: i64, weight: i64, guard: i64) -> None:
        # Groups fill from their ends, which leaves each counter at the start of its group.
        self.first_arc[source] -= ARC_SIZE
        arc = self.first_arc[source]
        self.arcs[arc + TARGET] = target
        self.arcs[arc + WEIGHT] = weight
        self.arcs[arc + GUARD] = guard
        self.arcs[arc + SOURCE] = source
        self.first_switched[guard] -= 1
        self.switched[self.first_switched[guard]] = arc

    def sources_first(self) -> vec[i64]:
        """All views, as far as possible each after those that push it. Any other order can take n laps."""
        views = len(self.domains.lower)
        sources, targets = vec[i64](), vec[i64]()
        for arc in range(0, len(self.arcs), ARC_SIZE):
            if self.arcs[arc + WEIGHT] >= 0 and self.domains.is_true(self.arcs[arc + GUARD]):
                sources = append(sources, self.arcs[arc + SOURCE])
                targets = append(targets, self.arcs[arc + TARGET])
        graph = Adjacency(views, sources, targets)
        order, listed = topological_order(views, graph.first, graph.nodes), filled(views, 0)
        for view in order:
            listed[view] = 1
        for view in range(views):
            if not listed[view]:
                order = append(order, view)
        return order

    def switch_on(self, guard: i64) -> bool:
        """Push along the arcs of a Boolean that has become true."""
        for at in range(self.first_switched[guard], self.first_switched[guard + 1]):
            arc = self.switched[at]
            source, target = self.arcs[arc + SOURCE], self.arcs[arc + TARGET]
            pushed = self.domains.lower[source] + self.arcs[arc + WEIGHT]
            if pushed > self.domains.lower[target]:
                if not self.domains.raise_to(target, pushed, arc << SOURCE_BITS | EDGE_PUSH):
                    return False
                self.depth[target] = 1
                self.anchor[target] = source
        return True

    def push_from(self, view: i64, cause: i64) -> bool:
        """Push along the arcs that leave a view whose bound has risen for this cause."""
        begin, end = self.first_arc[view], self.first_arc[view + 1]
        if begin == end:
            return True
        domains, arcs, lower = self.domains, self.arcs, self.domains.lower
        depth: i64 = 1
        anchor = view
        if cause & SOURCE_MASK == EDGE_PUSH:
            depth = self.depth[view] + 1
            if depth < _FIRST_ANCHOR_MOVE or depth & (depth - 1):
                anchor = self.anchor[view]
        bound = lower[view]
        for arc in range(begin, end, ARC_SIZE):
            target, guard = arcs[arc + TARGET], arcs[arc + GUARD]
            pushed = bound + arcs[arc + WEIGHT]
            # mypyc tests a helper's result for an error; in this one loop, even that shows.
            on, off = lower[guard], lower[guard ^ MIRROR_BIT]
            target_or_mirror = target ^ MIRROR_BIT ^ on  # the target if the arc is on, else its mirror
            if _changes_nothing(pushed, lower[target_or_mirror], on, off):
                continue
            if not on:
                domains.set_false(guard, arc << SOURCE_BITS | EDGE_REFUTED)
            elif target == anchor:
                return self._fail_on_cycle(arc)
            elif domains.raise_to(target, pushed, arc << SOURCE_BITS | EDGE_PUSH):
                self.depth[target] = depth
                self.anchor[target] = anchor
            else:
                return False
        return True

    def _fail_on_cycle(self, closing: i64) -> bool:
        """The chain of pushes has come back to one of its own views: its guards cannot all hold."""
        domains, arcs = self.domains, self.arcs
        hint = domains.begin_statement()
        arc, event = closing, domains.size
        domains.state(hint, arcs[arc + GUARD], 1)
        while arcs[arc + SOURCE] != arcs[closing + TARGET]:
            earlier = domains.latest[arcs[arc + SOURCE]]
            while earlier >= event:
                earlier = domains.trail[earlier + PREVIOUS]
            event = earlier
            arc = domains.trail[event + CAUSE] >> SOURCE_BITS
            domains.state(hint, arcs[arc + GUARD], 1)
        return domains.fail(hint << SOURCE_BITS | EDGE_CYCLE)

    def explain_push(self, arc: i64, value: i64) -> None:
        self.domains.because(self.arcs[arc + GUARD], 1)
        self.domains.because(self.arcs[arc + SOURCE], value - self.arcs[arc + WEIGHT])

    def explain_refutation(self, arc: i64, event: i64) -> None:
        """The target's upper bound is the older of the two; the source's bound is relaxed to just beat it."""
        domains = self.domains
        source, target, weight = self.arcs[arc + SOURCE], self.arcs[arc + TARGET], self.arcs[arc + WEIGHT]
        most = max(domains.upper_before(target, event), domains.root[source] + weight - 1)
        domains.because_at_most(target, most)
        domains.because(source, most - weight + 1)


def _changes_nothing(pushed: i64, bound: i64, on: i64, off: i64) -> bool:
    """These three cases in one sum, since branches between them would be mispredicted:

    on          pushed <= bound                 the target is high enough
    undecided   pushed <= mirror_value(bound)   the target can still get that high
    off         always
    """
    return pushed + (1 - 2 * on) * bound + on - off * INFINITY <= 1


def _accumulate(counts: vec[i64]) -> i64:
    total: i64 = 0
    for index in range(len(counts)):
        total += counts[index]
        counts[index] = total
    return total
