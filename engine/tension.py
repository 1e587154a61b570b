"""The cheapest values for variables that are tied by differences, found as the dual of a cheapest flow."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import Domains
from dueline.engine.graphs import Adjacency
from dueline.engine.literals import TRUE
from dueline.engine.meter import Meter
from dueline.engine.vectors import INFINITY, Heap, Stack, filled, identity, sort_by

ORIGIN: Final = 0  # the node that stays at 0; node k has the variable `view[k]`
HARD: Final = 2 * INFINITY  # the price of an arc that must hold
_NONE: Final = -1
_UNREACHED: Final = 4 * INFINITY  # a cost may itself be a node, and range from -INFINITY to INFINITY

Arc = tuple[int, int, int, int, int]
"""(tail, head, weight, guard, price): if the guard is true, each unit by which head < tail + weight costs."""


@final
class Tension:
    """`solve` leaves the cheapest values in `value`, and the proof of that in `flow`.

    The flow is a circulation of at most its price on each arc, so any values cost at least the sum of
    flow times weight. Arcs 2k and 2k + 1 are the lower and the upper bound of node k. Each call starts from
    the last one's answer, and restores the balance along shortest paths.
    """

    def __init__(self, domains: Domains, meter: Meter, views: list[int], arcs: list[Arc]) -> None:
        """`views` has an entry for the origin too, which is not read."""
        self.domains = domains
        self.meter = meter
        self.view = vec[i64](views)
        size = len(views)
        bounds = [(a, b, 0, TRUE, HARD) for k in range(size) for a, b in ((ORIGIN, k), (k, ORIGIN))]
        self.tail, self.head = _column(bounds + arcs, 0), _column(bounds + arcs, 1)
        self.weight, self.guard = _column(bounds + arcs, 2), _column(bounds + arcs, 3)
        self.price = _column(bounds + arcs, 4)
        count = len(self.tail)
        self.leaving = Adjacency(size, self.tail, identity(count))
        self.entering = Adjacency(size, self.head, identity(count))
        self.flow = filled(count, 0)
        self.value, self.excess = filled(size, 0), filled(size, 0)
        self.order = identity(size)
        self.distance, self.way_in = filled(size, _UNREACHED), filled(size, _NONE)
        self.reached, self.heap = Stack(), Heap(2 * count + 1)

    def solve(self) -> i64:
        """The least cost within the current bounds, which the hard arcs must have been propagated on."""
        domains = self.domains
        for node in range(1, len(self.view)):
            low, high = domains.lower[self.view[node]], domains.upper(self.view[node])
            self.set_bounds(node, low, high)
            self.value[node] = min(max(self.value[node], low), high)
        self._meet_hard_arcs()
        return self.optimise()

    def set_bounds(self, node: i64, low: i64, high: i64) -> None:
        self.weight[2 * node] = low
        self.weight[2 * node + 1] = -high

    def optimise(self) -> i64:
        """The least cost, from values that meet the hard arcs."""
        for arc in range(len(self.flow)):
            if self.flow[arc] or self.price[arc] != HARD:
                self._set_flow(arc, self._fitting_flow(arc))
        for node in range(len(self.view)):
            while self.excess[node] > 0:
                self._drain(node)
        cost: i64 = 0
        for arc in range(len(self.flow)):
            if self.flow[arc]:
                cost -= self.flow[arc] * self._slack(arc)
        self.meter.spend(3 * len(self.flow))
        return cost

    def _slack(self, arc: i64) -> i64:
        return self.value[self.head[arc]] - self.value[self.tail[arc]] - self.weight[arc]

    def _fitting_flow(self, arc: i64) -> i64:
        slack = self._slack(arc)
        if slack > 0 or not self.domains.is_true(self.guard[arc]):
            return 0
        return self.price[arc] if slack < 0 else self.flow[arc]

    def _set_flow(self, arc: i64, flow: i64) -> None:
        self.excess[self.head[arc]] += flow - self.flow[arc]
        self.excess[self.tail[arc]] -= flow - self.flow[arc]
        self.flow[arc] = flow

    def _meet_hard_arcs(self) -> None:
        """Raise the values as far as needed. The upper bounds meet the arcs, so none of them is passed."""
        first, arcs, lower = self.leaving.first, self.leaving.nodes, self.domains.lower
        for node in range(len(self.view)):
            self.way_in[node] = self.weight[2 * node]  # by lower bound, most arcs point forwards
        sort_by(self.order, len(self.order), self.way_in)
        raised = True
        while raised:
            raised = False
            self.meter.spend(2 * len(arcs))
            for node in self.order:
                for at in range(first[node], first[node + 1]):
                    arc = arcs[at]
                    if lower[self.guard[arc]] > 0 and self._slack(arc) < 0 and self.price[arc] == HARD:
                        self.value[self.head[arc]] -= self._slack(arc)
                        raised = True

    def _drain(self, source: i64) -> None:
        """Send flow to the nearest node that lacks some, and move the values to make that path tight."""
        sink = self._nearest_deficit(source)
        amount = min(self.excess[source], -self.excess[sink])
        node = sink
        while node != source:
            arc = self.way_in[node]
            is_forward = self.head[arc] == node
            amount = min(amount, self.price[arc] - self.flow[arc] if is_forward else self.flow[arc])
            node = self.tail[arc] if is_forward else self.head[arc]
        node = sink
        while node != source:
            arc = self.way_in[node]
            is_forward = self.head[arc] == node
            self._set_flow(arc, self.flow[arc] + (amount if is_forward else -amount))
            node = self.tail[arc] if is_forward else self.head[arc]
        self._move_values(self.distance[sink])

    def _move_values(self, length: i64) -> None:
        while self.reached.size:
            node = self.reached.pop()
            self.value[node] += max(i64(0), length - self.distance[node])
            self.distance[node] = _UNREACHED
        drift = self.value[ORIGIN]
        for node in range(len(self.value) if drift else 0):
            self.value[node] -= drift

    def _nearest_deficit(self, source: i64) -> i64:
        """Dijkstra's method on the slacks. The arcs of the bounds join every node to every other."""
        heap = self.heap
        heap.size = 0
        self._reach(source, 0, _NONE)
        while True:
            distance = heap.keys[0]
            node = heap.pop()
            if self.excess[node] < 0:
                return node
            if distance == self.distance[node]:
                self._reach_from(node, distance)

    def _reach_from(self, node: i64, distance: i64) -> None:
        leaving, entering, lower = self.leaving, self.entering, self.domains.lower
        self.meter.spend(20 + 4 * (leaving.first[node + 1] - leaving.first[node]))
        for at in range(leaving.first[node], leaving.first[node + 1]):
            arc = leaving.nodes[at]
            if lower[self.guard[arc]] > 0 and self.flow[arc] < self.price[arc]:
                self._reach(self.head[arc], distance + self._slack(arc), arc)
        for at in range(entering.first[node], entering.first[node + 1]):
            arc = entering.nodes[at]
            if self.flow[arc]:
                self._reach(self.tail[arc], distance - self._slack(arc), arc)

    def _reach(self, node: i64, distance: i64, arc: i64) -> None:
        if distance < self.distance[node]:
            if self.distance[node] == _UNREACHED:
                self.reached.push(node)
            self.distance[node] = distance
            self.way_in[node] = arc
            self.heap.push(distance, node)


def _column(arcs: list[Arc], at: int) -> vec[i64]:
    return vec[i64]([arc[at] for arc in arcs])
