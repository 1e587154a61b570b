"""A variable that is at least the difference of two others: an edge whose weight varies."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.edges import ARC_SIZE, GUARD, TARGET, WEIGHT
from dueline.engine.literals import mirror, mirror_value
from dueline.engine.propagator import CHEAP, BoundsPropagator, Deduction, Repeat, in_ratio
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, Heap, Stack, filled

_NONE: Final = -1
# A varying arc is the offset of a record. Its weight is minus the upper bound of its gap.
_HEAD: Final = 0
_GAP: Final = 1
_NEXT: Final = 2  # from the same view

_TERMS: Final = 3  # of a gap's inequality. A hint is the term that was moved, or this plus a statement


@final
class Paths:
    """Longest paths along the edges that are on, and along the gaps.

    The lower bounds keep every edge, so each arc has some slack, and the longest path is the one with the
    least in all. Dijkstra's search finds it, and visits only the views that a push would reach (Cotton and
    Maler 2006).
    """

    def __init__(self, store: DomainStore) -> None:
        self.store = store
        self.domains = store.domains
        self.varying = Stack()
        self.first_varying = Stack()  # by view
        self.heap = Heap(0)
        self.searches: i64 = 0
        # By view: the last search that reached it, with what slack, from where, and by an arc of what weight.
        self.stamp = self.slack = self.parent = self.weight = filled(0, 0)
        self.switch = filled(0, 0)  # the view whose lower bound gives that arc: a guard, or a gap's mirror

    def add(self, source: i64, target: i64, gap: i64) -> None:
        while self.first_varying.size <= source:
            self.first_varying.push(_NONE)
        arc = self.varying.size
        self.varying.push_pair(target, gap)
        self.varying.push(self.first_varying.items[source])
        self.first_varying.items[source] = arc

    def longest(self, source: i64, target: i64, to_beat: i64) -> i64:
        """The length of a path that is longer than `to_beat`; -INFINITY if none is found."""
        lower = self.domains.lower
        most_slack = lower[target] - lower[source] - to_beat - 1
        if most_slack < 0:
            return -INFINITY
        self._begin(source)
        heap = self.heap
        while heap.size:
            slack = heap.keys[0]
            view = heap.pop()
            if view == target:
                return self._length(source, target)
            if slack == self.slack[view]:
                self._scan(view, most_slack)
        return -INFINITY

    def state(self, hint: i64, source: i64, target: i64) -> None:
        """Add what keeps the path just found to a statement."""
        while target != source:
            self.domains.state(hint, self.switch[target], self.domains.lower[self.switch[target]])
            target = self.parent[target]

    def _begin(self, source: i64) -> None:
        views, arcs = len(self.domains.lower), len(self.store.edges.arcs) // ARC_SIZE + self.varying.size
        if len(self.stamp) < views or len(self.heap.keys) <= arcs:
            self.stamp, self.slack, self.parent = filled(views, 0), filled(views, 0), filled(views, 0)
            self.weight, self.switch, self.heap = filled(views, 0), filled(views, 0), Heap(arcs + 1)
        self.searches += 1
        self.stamp[source], self.slack[source] = self.searches, 0
        self.heap.size = 0
        self.heap.push(0, source)

    def _scan(self, view: i64, most_slack: i64) -> None:
        domains, edges = self.domains, self.store.edges
        arcs, begin, end = edges.arcs, edges.first_arc[view], edges.first_arc[view + 1]
        self.store.meter.spend(15 + (end - begin >> 2))
        for arc in range(begin, end, ARC_SIZE):
            if domains.is_true(arcs[arc + GUARD]):
                self._reach(view, arcs[arc + TARGET], arcs[arc + WEIGHT], arcs[arc + GUARD], most_slack)
        varying = self.varying.items
        at = self.first_varying.items[view] if view < self.first_varying.size else _NONE
        while at != _NONE:
            gap = varying[at + _GAP]
            self._reach(view, varying[at + _HEAD], -domains.upper(gap), mirror(gap), most_slack)
            at = varying[at + _NEXT]

    def _reach(self, view: i64, head: i64, weight: i64, switch: i64, most_slack: i64) -> None:
        """A gap that has yet to push counts as having no slack."""
        lower = self.domains.lower
        slack = self.slack[view] + max(0, lower[head] - lower[view] - weight)
        if slack <= most_slack and (self.stamp[head] != self.searches or slack < self.slack[head]):
            self.stamp[head], self.slack[head] = self.searches, slack
            self.parent[head], self.weight[head], self.switch[head] = view, weight, switch
            self.heap.push(slack, head)

    def _length(self, source: i64, target: i64) -> i64:
        """Capped, since the lengths of arcs that have yet to push need not add up to a time."""
        length: i64 = 0
        while target != source:
            length = min(INFINITY, length + self.weight[target])
            target = self.parent[target]
        return length


@final
class GapRule(BoundsPropagator):
    """gap >= later - earlier.

    Before it pushes `earlier`, it looks for a path from there to `later` that is longer than the gap allows.
    So a positive cycle fails at once, whatever the horizon, and for a reason that names no time.
    """

    def __init__(self, paths: Paths, later: i64, earlier: i64, gap: i64) -> None:
        super().__init__(paths.domains, paths.store.tally("gaps"), CHEAP)
        self.may_repeat = True
        self.paths = paths
        self.later, self.earlier, self.gap = later, earlier, gap
        self.is_fresh = True
        paths.add(later, earlier, gap)
        paths.add(mirror(earlier), mirror(later), gap)

    def views(self) -> list[int]:
        return [self.later, mirror(self.earlier), mirror(self.gap)]

    def propagate(self) -> bool:
        domains, lower = self.domains, self.domains.lower
        later, earlier, gap = self.later, self.earlier, self.gap
        self.paths.store.meter.spend(15)
        # Only the first call is worth the wider search for a path that merely raises the gap.
        to_beat = lower[gap] if self.is_fresh else domains.upper(gap)
        self.is_fresh = False
        length = self.paths.longest(earlier, later, to_beat)
        if length > to_beat and not self._stretch(length):
            return False
        return (
            domains.raise_to(gap, lower[later] - domains.upper(earlier), self.cause(0))
            and domains.raise_to(earlier, lower[later] - domains.upper(gap), self.cause(1))
            and domains.lower_to(later, domains.upper(earlier) + domains.upper(gap), self.cause(2))
        )

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        return in_ratio(1, 1) if step.hint < _TERMS else None

    def _stretch(self, length: i64) -> bool:
        domains = self.domains
        hint = domains.begin_statement()
        self.paths.state(hint, self.earlier, self.later)
        if length <= domains.upper(self.gap):
            return domains.raise_to(self.gap, length, self.cause(_TERMS + hint))
        domains.state(hint, mirror(self.gap), mirror_value(length - 1))
        return domains.fail(self.cause(_TERMS + hint))

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """Of the two other bounds, that of a time is relaxed as far as the conclusion allows."""
        domains = self.domains
        if hint >= _TERMS:
            domains.recall_statement(hint - _TERMS)
        elif hint == 0:
            most = domains.upper_before(self.earlier, event)
            domains.because_at_most(self.earlier, most)
            domains.because(self.later, value + most)
        else:
            most = domains.upper_before(self.gap, event)
            domains.because_at_most(self.gap, most)
            domains.because(self.later if hint == 1 else mirror(self.earlier), value + most)


@final
class GapBrancher(Brancher):
    """Fixes each gap as near as it can to what the lower bounds have, so as to move no task for nothing."""

    def __init__(self, store: DomainStore, gaps: list[GapRule]) -> None:
        super().__init__(store)
        self.gaps = gaps
        self.fixed: i64 = 0

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        domains, lower = self.domains, self.domains.lower
        while self.fixed < len(self.gaps):
            rule = self.gaps[self.fixed]
            most = domains.upper(rule.gap)
            if lower[rule.gap] < most:
                wanted = max(lower[rule.gap], lower[rule.later] - lower[rule.earlier])
                return (mirror(rule.gap), mirror_value(wanted)) if wanted < most else (rule.gap, most)
            self.fixed += 1
        return NO_VIEW, 0

    def on_backtrack(self, level: i64) -> None:
        self.fixed = 0
