"""Balanced trees that keep the earliest end of a changing set of tasks (Vilím, 2007).

Leaves are ranks in order of earliest start. A node holds the total length of the tasks under it, and the
earliest time by which they could all end if they could be interrupted.
"""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled


def _leaves_for(count: i64) -> i64:
    leaves: i64 = 1
    while leaves < count:
        leaves *= 2
    return leaves


@final
class ThetaTree:
    def __init__(self, capacity: i64) -> None:
        self.leaves = _leaves_for(capacity)
        self.work = filled(2 * self.leaves, 0)
        self.end = filled(2 * self.leaves, -INFINITY)

    def clear(self, count: i64) -> None:
        self.leaves = _leaves_for(count)
        for node in range(2 * self.leaves):
            self.work[node] = 0
            self.end[node] = -INFINITY

    def insert(self, rank: i64, est: i64, length: i64) -> None:
        works, ends = self.work, self.end
        node = self.leaves + rank
        work, end = length, est + length
        while True:
            works[node] = work
            ends[node] = end
            if node == 1:
                return
            sibling = node ^ 1
            end = max(end, ends[sibling] + work) if node & 1 else max(ends[sibling], end + works[sibling])
            work += works[sibling]
            node >>= 1

    def remove(self, rank: i64) -> None:
        self.insert(rank, -INFINITY, 0)

    def holds(self, rank: i64) -> bool:
        return self.end[self.leaves + rank] > -INFINITY

    def earliest_end(self) -> i64:
        return self.end[1]

    def first_critical(self, node: i64) -> i64:
        """The last rank under this node from which running the rest back to back gives its earliest end."""
        while node < self.leaves:
            node = 2 * node + 1 if self.end[node] == self.end[2 * node + 1] else 2 * node
        return node - self.leaves


@final
class ThetaLambdaTree:
    """A `ThetaTree` that also knows the most that any one grey task would add."""

    def __init__(self, capacity: i64) -> None:
        self.theta = ThetaTree(capacity)
        self.grey_work = filled(len(self.theta.work), 0)
        self.grey_end = filled(len(self.theta.work), -INFINITY)

    def clear(self, count: i64) -> None:
        self.theta.clear(count)
        for node in range(2 * self.theta.leaves):
            self.grey_work[node] = 0
            self.grey_end[node] = -INFINITY

    def set_leaf(self, rank: i64, est: i64, length: i64, grey: bool) -> None:
        """Leaves the nodes above out of date."""
        node = self.theta.leaves + rank
        self.theta.work[node] = 0 if grey else length
        self.theta.end[node] = -INFINITY if grey else est + length
        self.grey_work[node] = length
        self.grey_end[node] = est + length

    def refresh_all(self) -> None:
        for node in range(self.theta.leaves - 1, i64(0), -1):
            self._refresh(node)

    def make_grey(self, rank: i64, est: i64, length: i64) -> None:
        self.set_leaf(rank, est, length, True)
        node = (self.theta.leaves + rank) >> 1
        while node:
            self._refresh(node)
            node >>= 1

    def remove(self, rank: i64) -> None:
        self.make_grey(rank, -INFINITY, 0)

    def _refresh(self, node: i64) -> None:
        theta, left, right = self.theta, 2 * node, 2 * node + 1
        left_work, right_work = theta.work[left], theta.work[right]
        left_end, right_grey = theta.end[left], self.grey_work[right]
        end = max(theta.end[right], left_end + right_work)
        grey_work = max(self.grey_work[left] + right_work, left_work + right_grey)
        grey_end = max(self.grey_end[right], max(left_end + right_grey, self.grey_end[left] + right_work))
        theta.work[node] = left_work + right_work
        theta.end[node] = end
        self.grey_work[node] = grey_work
        self.grey_end[node] = grey_end

    def culprit(self) -> tuple[i64, i64]:
        """The grey rank that lifts `grey_end[1]` above the earliest end, and the first of its block."""
        theta = self.theta
        node: i64 = 1
        while node < theta.leaves:
            left, right = 2 * node, 2 * node + 1
            if self.grey_end[node] == self.grey_end[right]:
                node = right
            elif self.grey_end[node] == theta.end[left] + self.grey_work[right]:
                return self._longest_grey(right), theta.first_critical(left)
            else:
                node = left
        return node - theta.leaves, node - theta.leaves

    def _longest_grey(self, node: i64) -> i64:
        while node < self.theta.leaves:
            left = 2 * node
            node = (
                left if self.grey_work[node] == self.grey_work[left] + self.theta.work[left + 1] else left + 1
            )
        return node - self.theta.leaves
