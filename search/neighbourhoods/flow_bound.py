"""The bound of the cheapest times, for a search that adds one edge after another and takes them back."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import EVENT_SIZE
from dueline.engine.domains import VIEW as EVENT_VIEW
from dueline.engine.edges import ARC_SIZE, GUARD, SOURCE, TARGET, WEIGHT
from dueline.engine.graphs import Adjacency
from dueline.engine.literals import mirror, mirror_value, variable_of
from dueline.engine.propagator import COSTLY, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.tension import HARD, ORIGIN
from dueline.engine.vectors import Stack, filled, identity
from dueline.propagators.timing_bound import TimingBound
from dueline.search.neighbourhoods.flow_tree import BOUND, NODE_SIZE, VALUE, VIEW, FlowTree

_NONE: Final = -1
_MOST_PIVOTS_PER_NODE: Final = 100
# What is noted with each saved tree.
_LEVEL: Final = 0
_SERIAL: Final = 1
_EVENTS: Final = 2
_NOTE_SIZE: Final = 3


@final
class FlowBound(BoundsPropagator):
    """It takes the place of a `TimingBound`, and reads the edges as the store has them indexed.

    An edge or a bound that the times break enters the tree of the network simplex method. The flow is a bound
    after every pivot, so a failure comes early. Each level saves its tree, so going back costs no pivot.
    Only under assumptions. The first times of each try are the `values`, by even view.
    """

    def __init__(self, store: DomainStore, replaced: TimingBound, values: vec[i64]) -> None:
        super().__init__(store.domains, replaced.tally, COSTLY)
        tension = replaced.tension
        self.source, self.total, self.constant = replaced.source, replaced.total, replaced.constant
        self.edges = store.edges
        self.meter = store.meter
        self.values = values
        self.view = filled(len(tension.view) * NODE_SIZE, 0)  # by node
        self.node = filled(len(store.domains.lower), _NONE)  # by even view
        for at in range(1, len(tension.view)):
            self.view[at * NODE_SIZE] = tension.view[at]
            self.node[tension.view[at]] = at * NODE_SIZE
        priced = [arc for arc in range(len(tension.price)) if tension.price[arc] != HARD]
        self.tail = vec[i64]([tension.tail[arc] * NODE_SIZE for arc in priced])
        self.head = vec[i64]([tension.head[arc] * NODE_SIZE for arc in priced])
        self.weight = vec[i64]([tension.weight[arc] for arc in priced])
        self.price = vec[i64]([tension.price[arc] for arc in priced])
        ends = vec[i64]([max(self.tail[at], self.head[at]) for at in range(len(priced))])  # one is the origin
        self.priced_at = Adjacency(len(self.view), ends, identity(len(priced)))
        self.tree = FlowTree(store.meter, len(tension.view), len(priced))
        self.notes = Stack()
        self.is_saved = False  # whether the tree is the last one saved
        self.waiting = filled(len(self.view) + 1, 0)  # a ring of the nodes that may break an arc
        self.first_waiting: i64 = 0
        self.last_waiting: i64 = 0
        self.is_waiting = filled(len(self.view), 0)
        # The arc on offer.
        self.gain: i64 = 0
        self.sender: i64 = 0
        self.receiver: i64 = 0

    def value_of(self, view: i64) -> i64:
        node = self.node[view]
        return self.domains.lower[view] if node == _NONE else self.tree.state[node + VALUE]

    def propagate(self) -> bool:
        domains, tree = self.domains, self.tree
        if self.solve() or not self._is_too_dear():
            return True
        hint = domains.begin_statement()
        self.meter.spend(len(self.view) >> 1)
        for node in range(i64(NODE_SIZE), len(self.view), NODE_SIZE):
            if tree.state[node + VIEW] >= 0 and tree.flow_of(node) > 0:
                domains.state(hint, tree.state[node + VIEW], tree.state[node + BOUND])
        return domains.raise_to(self.total, domains.upper(self.total) + 1, self.cause(hint))

    def solve(self) -> bool:
        """Whether the times are the cheapest ones, and within the total's upper bound."""
        self._catch_up()
        pivots = _MOST_PIVOTS_PER_NODE * len(self.view) // NODE_SIZE
        while self.first_waiting != self.last_waiting and pivots > 0 and not self._is_too_dear():
            node = self.waiting[self.first_waiting]
            self.first_waiting = self._after(self.first_waiting)
            self.is_waiting[node] = 0
            if self._find_arc(node):
                self.is_saved = False
                pivots = pivots - 1 if self.tree.pivot(self.sender, self.receiver, self.gain) else 0
                self._wake(node)
                for at in range(self.tree.moved.size):
                    self._wake(self.tree.moved.items[at])
        if self.first_waiting != self.last_waiting or self._is_too_dear():
            return False
        self._save()
        return True

    def _is_too_dear(self) -> bool:
        return self.constant + self.tree.worth > self.domains.upper(self.total)

    def _catch_up(self) -> None:
        """Go back to the last tree that is still true, and wake the nodes that later events concern."""
        domains, notes, edges = self.domains, self.notes, self.edges
        while notes.size and not self._still_holds(notes.size - _NOTE_SIZE):
            notes.size -= _NOTE_SIZE
            self.is_saved = False
        while self.first_waiting != self.last_waiting:
            self.is_waiting[self.waiting[self.first_waiting]] = 0
            self.first_waiting = self._after(self.first_waiting)
        if not notes.size:
            self._start()
            return
        if not self.is_saved:
            self.tree.restore(notes.size // _NOTE_SIZE - 1)
            self.is_saved = True
        for event in range(notes.items[notes.size - _NOTE_SIZE + _EVENTS], domains.size, EVENT_SIZE):
            view = domains.trail[event + EVENT_VIEW]
            value = self.value_of(variable_of(view))
            if (value if view == variable_of(view) else mirror_value(value)) < domains.lower[view]:
                self._wake(self.node[variable_of(view)])
            for at in range(edges.first_switched[view], edges.first_switched[view + 1]):
                self._wake(self.node[edges.arcs[edges.switched[at] + SOURCE]])

    def _still_holds(self, note: i64) -> bool:
        level = self.notes.items[note + _LEVEL]
        return (
            level <= self.domains.level
            and self.domains.serials.items[level] == self.notes.items[note + _SERIAL]
        )

    def _start(self) -> None:
        self.tree.clear()
        self.is_saved = False
        for node in range(i64(NODE_SIZE), len(self.view), NODE_SIZE):
            view = self.view[node]
            self.tree.state[node + VALUE] = min(
                max(self.values[view], self.domains.lower[view]), self.domains.upper(view)
            )
            self._wake(node)

    def _save(self) -> None:
        domains, notes = self.domains, self.notes
        if notes.size and notes.items[notes.size - _NOTE_SIZE + _LEVEL] == domains.level:
            notes.size -= _NOTE_SIZE
        else:
            self.is_saved = False
        if not self.is_saved:
            self.tree.save(notes.size // _NOTE_SIZE)
        self.is_saved = True
        notes.push_pair(domains.level, domains.serials.items[domains.level])
        notes.push(domains.size)

    def _after(self, place: i64) -> i64:
        return 0 if place + 1 == len(self.waiting) else place + 1

    def _wake(self, node: i64) -> None:
        if node > ORIGIN and not self.is_waiting[node]:
            self.is_waiting[node] = 1
            self.waiting[self.last_waiting] = node
            self.last_waiting = self._after(self.last_waiting)

    def _find_arc(self, node: i64) -> bool:
        """Offer the tree the node's arc that gains most, if any does."""
        view, value, lower = self.view[node], self.tree.state[node + VALUE], self.domains.lower
        self.gain = 0
        self._look_at_edges(node, view, value)
        self._look_at_edges(node, mirror(view), mirror_value(value))
        self._look_at_prices(node)
        if self.gain == 0 and self._beats(lower[view] - value, ORIGIN, node):
            self.tree.offer(HARD, True, view, lower[view])
        if self.gain == 0 and self._beats(lower[mirror(view)] - mirror_value(value), node, ORIGIN):
            self.tree.offer(HARD, True, mirror(view), lower[mirror(view)])
        return self.gain > 0

    def _look_at_edges(self, node: i64, view: i64, value: i64) -> None:
        """Those that leave the mirror view are the ones that arrive."""
        arcs, lower, state = self.edges.arcs, self.domains.lower, self.tree.state
        begin, end, is_mirror = (
            self.edges.first_arc[view],
            self.edges.first_arc[view + 1],
            view != variable_of(view),
        )
        self.meter.spend(12 + (end - begin >> 1))
        for arc in range(begin, end, ARC_SIZE):
            if lower[arcs[arc + GUARD]] <= 0:
                continue
            other = self.node[mirror(arcs[arc + TARGET]) if is_mirror else arcs[arc + TARGET]]
            if other != _NONE:
                there = mirror_value(state[other + VALUE]) if is_mirror else state[other + VALUE]
                gain = value + arcs[arc + WEIGHT] - there
                if self._beats(gain, other, node) if is_mirror else self._beats(gain, node, other):
                    self.tree.offer(HARD, True, arcs[arc + GUARD], 1)

    def _look_at_prices(self, node: i64) -> None:
        state = self.tree.state
        for at in range(self.priced_at.first[node], self.priced_at.first[node + 1]):
            arc = self.priced_at.nodes[at]
            tail, head, is_full = self.tail[arc], self.head[arc], self.tree.is_full(arc)
            slack = state[head + VALUE] - state[tail + VALUE] - self.weight[arc]
            if self._beats(slack, head, tail) if is_full else self._beats(-slack, tail, head):
                self.tree.offer(self.price[arc], not is_full, -1 - arc, 0)

    def _beats(self, gain: i64, sender: i64, receiver: i64) -> bool:
        if gain <= self.gain:
            return False
        self.gain, self.sender, self.receiver = gain, sender, receiver
        return True
