"""The spanning tree of the network simplex method, for the flow that is dual to the cheapest times."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.literals import TRUE
from dueline.engine.meter import Meter
from dueline.engine.tension import HARD, ORIGIN
from dueline.engine.vectors import Stack, enlarged, filled

# A node is the offset of a record, with the arc that ties it to its parent. That arc has no slack.
VALUE: Final = 0
PARENT: Final = 1
ROOM_UP: Final = 2  # how much more can flow to the parent
ROOM_DOWN: Final = 3
FLOW_IS_UP: Final = 4  # 1 if the arc leads to the parent
VIEW: Final = 5  # with BOUND, the literal that makes a hard arc hold; for a priced one, -1 - its number
BOUND: Final = 6
_CHILD: Final = 7
_SIBLING: Final = 8
NODE_SIZE: Final = 9

_NONE: Final = -1


@final
class FlowTree:
    """Outside the tree a hard arc has no flow, and so needs no record. A priced one is empty or full.

    `state` has the nodes, then for each priced arc whether it is full, and last the flow's `worth`.
    """

    def __init__(self, meter: Meter, nodes: i64, priced: i64) -> None:
        self.meter = meter
        self.first_priced = nodes * NODE_SIZE
        self.size = self.first_priced + priced + 1
        self.state = filled(self.size, 0)
        self.saved = filled(0, 0)
        self.mark = filled(self.first_priced, 0)
        self.stamp: i64 = 0
        self.arc = filled(NODE_SIZE, 0)  # the one that enters, as the record of its tail
        self.moved = Stack()  # the nodes whose values the last pivot has changed

    @property
    def worth(self) -> i64:
        return self.state[self.size - 1]

    def clear(self) -> None:
        """No flow. Each node hangs from the origin by an arc that can carry none, so any values will do."""
        for at in range(self.size):
            self.state[at] = 0
        for node in range(0, self.first_priced, NODE_SIZE):
            self.state[node + VIEW] = TRUE
            self.state[node + _CHILD] = _NONE

    def save(self, slot: i64) -> None:
        if len(self.saved) < (slot + 1) * self.size:
            self.saved = enlarged(self.saved, (slot + 1) * self.size)
        state, saved, begin = self.state, self.saved, slot * self.size
        self.meter.spend(self.size >> 1)
        for at in range(self.size):
            saved[begin + at] = state[at]

    def restore(self, slot: i64) -> None:
        state, saved, begin = self.state, self.saved, slot * self.size
        self.meter.spend(self.size >> 1)
        for at in range(self.size):
            state[at] = saved[begin + at]

    def flow_of(self, node: i64) -> i64:
        return self.state[node + (ROOM_DOWN if self.state[node + FLOW_IS_UP] else ROOM_UP)]

    def is_full(self, priced: i64) -> bool:
        return self.state[self.first_priced + priced] > 0

    def offer(self, room: i64, is_forward: bool, view: i64, bound: i64) -> None:
        """Describe the arc of the next pivot. Unless the flow goes forward along it, it is full."""
        arc = self.arc
        arc[ROOM_UP], arc[ROOM_DOWN], arc[FLOW_IS_UP] = room, 0, 1 if is_forward else 0
        arc[VIEW], arc[BOUND] = view, bound

    def pivot(self, source: i64, target: i64, gain: i64) -> bool:
        """Send flow over the arc on offer, which gains so much a unit, and back through the tree.

        Of the arcs that limit it the last from the apex leaves, which guards against cycling (Cunningham,
        1976). False if none does.
        """
        state, apex = self.state, self._apex(source, target)
        amount, leaving, is_on_source_side = self.arc[ROOM_UP], i64(_NONE), False
        node = source
        while node != apex:
            if state[node + ROOM_DOWN] < amount:
                amount, leaving, is_on_source_side = state[node + ROOM_DOWN], node, True
            node = state[node + PARENT]
        node = target
        while node != apex:
            if state[node + ROOM_UP] <= amount:
                amount, leaving, is_on_source_side = state[node + ROOM_UP], node, False
            node = state[node + PARENT]
        if amount > HARD >> 1:
            return False
        self._send_up(source, apex, -amount)
        self._send_up(target, apex, amount)
        self.arc[ROOM_UP] -= amount
        self.arc[ROOM_DOWN] += amount
        state[self.size - 1] += amount * gain
        self.moved.size = 0
        if leaving != _NONE and is_on_source_side:
            self._hang(source, target, leaving)
            self._shift(source, -gain)
        elif leaving != _NONE:
            self._turn_arc()
            self._hang(target, source, leaving)
            self._shift(target, gain)
        self._let_arc_go()
        return True

    def _apex(self, one: i64, other: i64) -> i64:
        self.stamp += 1
        steps: i64 = 30
        while one != ORIGIN:
            self.mark[one] = self.stamp
            one = self.state[one + PARENT]
            steps += 5
        while other != ORIGIN and self.mark[other] != self.stamp:
            other = self.state[other + PARENT]
            steps += 5
        self.meter.spend(steps)
        return other

    def _send_up(self, node: i64, apex: i64, amount: i64) -> None:
        state = self.state
        while node != apex:
            state[node + ROOM_UP] -= amount
            state[node + ROOM_DOWN] += amount
            node = state[node + PARENT]

    def _turn_arc(self) -> None:
        """Make it the record of its other end."""
        arc = self.arc
        room = arc[ROOM_UP]
        arc[ROOM_UP] = arc[ROOM_DOWN]
        arc[ROOM_DOWN] = room
        arc[FLOW_IS_UP] ^= 1

    def _hang(self, node: i64, parent: i64, leaving: i64) -> None:
        """Tie the node to the parent by `arc`, and turn the path up to `leaving`, whose arc is left there."""
        state, arc = self.state, self.arc
        while True:
            above = state[node + PARENT]
            self._unlink(node)
            for field in range(i64(ROOM_UP), BOUND + 1):
                old = state[node + field]
                state[node + field] = arc[field]
                arc[field] = old
            state[node + PARENT] = parent
            state[node + _SIBLING] = state[parent + _CHILD]
            state[parent + _CHILD] = node
            if node == leaving:
                return
            self._turn_arc()
            parent = node
            node = above

    def _unlink(self, node: i64) -> None:
        """The origin never moves, so nobody follows the list of its children."""
        state = self.state
        if state[node + PARENT] != ORIGIN:
            link = state[node + PARENT] + _CHILD
            while state[link] != node:
                link = state[link] + _SIBLING
            state[link] = state[node + _SIBLING]

    def _shift(self, top: i64, by: i64) -> None:
        state, moved = self.state, self.moved
        moved.push(top)
        at: i64 = 0
        while at < moved.size:
            node = moved.items[at]
            at += 1
            state[node + VALUE] += by
            child = state[node + _CHILD]
            while child != _NONE:
                moved.push(child)
                child = state[child + _SIBLING]
        self.meter.spend(6 * moved.size)

    def _let_arc_go(self) -> None:
        arc = self.arc
        if arc[VIEW] < 0:
            self.state[self.first_priced - 1 - arc[VIEW]] = (
                arc[ROOM_DOWN] if arc[FLOW_IS_UP] else arc[ROOM_UP]
            )
