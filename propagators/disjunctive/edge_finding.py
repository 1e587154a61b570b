"""Edge-Finding: a task that cannot run before or among a set of tasks runs after all of them."""

from typing import final

from mypy_extensions import i64

from dueline.engine.propagator import COSTLY
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.disjunctive.theta_tree import ThetaLambdaTree


class EdgeFinding(DisjunctiveRule):
    """If est(S + k) + p(S) + p(k) > lct(S), then k starts no earlier than est(T) + p(T), for any T in S.

    It also fails on an overload. A deduction notes the window [begin, end] of S, and est(T).
    """

    def explain_delay(
        self, activity: i64, start: i64, begin: i64, end: i64, inner_begin: i64, event: i64
    ) -> None:
        snapshot, members, length = self.snapshot, self.members, self.snapshot.activities.length
        work = self.gather(activity, begin, end, event)
        slack = begin + work + length[activity] - end - 1
        inner_work: i64 = 0
        for at in range(0, members.size, 2):
            if members.items[at + 1] >= inner_begin:
                inner_work += length[members.items[at]]
        for at in range(0, members.size, 2):
            member = members.items[at]
            if members.items[at + 1] < inner_begin and length[member] <= slack:
                slack -= length[member]
                members.items[at] = -1
        for at in range(0, members.size, 2):
            member = members.items[at]
            if member >= 0:
                inner = members.items[at + 1] >= inner_begin
                snapshot.because_present(member)
                snapshot.because_starts_from(member, max(begin, start - inner_work) if inner else begin)
                snapshot.because_ends_by(member, end + slack)
        snapshot.because_starts_from(activity, begin)


@final
class QuadraticEdgeFinding(EdgeFinding):
    """Two scans for each deadline, O(n²) (Nuijten, 1994; Lazarev, 2019, algorithm 3.3)."""

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, COSTLY)
        self.end_from = filled(
            activities.count, 0
        )  # by rank: the earliest end of the inside tasks from it on
        self.deadline = filled(activities.count, 0)  # lct; infinite for a task that may be absent

    def propagate(self) -> bool:
        snapshot, deadline = self.snapshot, self.deadline
        snapshot.load()
        longest: i64 = 0
        for rank in range(snapshot.size):
            deadline[rank] = snapshot.lct[rank] if snapshot.sure[rank] else INFINITY
            longest = max(longest, snapshot.length[rank])
        for rank in range(snapshot.size):
            end = deadline[rank]
            if end < INFINITY:
                work = self._scan_down(end)
                if self.end_from[0] > end:
                    return self.overloaded(self._opening(0), end)
                if self.end_from[0] + longest > end and not self._scan_up(end, work):
                    return False
        return True

    def _scan_down(self, end: i64) -> i64:
        """Fill `end_from` for the tasks that must end by `end`, and return their total length."""
        est, length, deadline, end_from = (
            self.snapshot.est,
            self.snapshot.length,
            self.deadline,
            self.end_from,
        )
        work: i64 = 0
        earliest_end: i64 = -INFINITY
        for rank in range(self.snapshot.size - 1, i64(-1), -1):
            outside = (end - deadline[rank]) >> 63  # a mask, to spare a branch
            work += length[rank] & ~outside
            earliest_end = max(earliest_end, est[rank] + work + (outside & -2 * INFINITY))
            end_from[rank] = earliest_end
        self.snapshot.meter.spend(self.snapshot.size)
        return work

    def _scan_up(self, end: i64, work: i64) -> bool:
        est, length, deadline, end_from = (
            self.snapshot.est,
            self.snapshot.length,
            self.deadline,
            self.end_from,
        )
        block_end: i64 = -INFINITY  # the latest end of a block that opens before the current rank
        block_begin: i64 = 0
        for rank in range(self.snapshot.size):
            if est[rank] >= end_from[0]:
                break
            if deadline[rank] <= end:
                if est[rank] + work >= block_end:
                    block_end = est[rank] + work
                    block_begin = est[rank]
                work -= length[rank]
            elif block_end + length[rank] > end:
                if not self.delay(rank, end_from[0], block_begin, end, self._opening(0)):
                    return False
            elif est[rank] + work + length[rank] > end and end_from[rank] > est[rank]:
                if not self.delay(rank, end_from[rank], est[rank], end, self._opening(rank)):
                    return False
        self.snapshot.meter.spend(self.snapshot.size)
        return True

    def _opening(self, rank: i64) -> i64:
        """The start of the last block that ends at `end_from[rank]`; by bisection, as `end_from` falls."""
        low, high = rank, self.snapshot.size - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.end_from[middle] == self.end_from[rank]:
                low = middle
            else:
                high = middle - 1
        return self.snapshot.est[low]


@final
class TreeEdgeFinding(EdgeFinding):
    """With a theta-lambda tree, O(n log n) (Vilím, 2007)."""

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, COSTLY)
        self.tree = ThetaLambdaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        snapshot.load()
        snapshot.sort_by_latest_end(self.by_latest_end)
        tree.clear(snapshot.size)
        for rank in range(snapshot.size):
            tree.set_leaf(rank, snapshot.est[rank], snapshot.length[rank], not snapshot.sure[rank])
        tree.refresh_all()
        for at in range(snapshot.size - 1, i64(-1), -1):
            rank = self.by_latest_end[at]
            snapshot.meter.spend(30)
            if snapshot.sure[rank]:
                if not self._place_greys_after(snapshot.lct[rank]):
                    return False
                tree.make_grey(rank, snapshot.est[rank], snapshot.length[rank])
        return True

    def _place_greys_after(self, end: i64) -> bool:
        snapshot, tree, theta = self.snapshot, self.tree, self.tree.theta
        if theta.earliest_end() > end:
            return self.overloaded(snapshot.est[theta.first_critical(1)], end)
        while tree.grey_end[1] > end:
            rank, opener = tree.culprit()
            if theta.earliest_end() > snapshot.est[rank]:
                inner_begin = snapshot.est[theta.first_critical(1)]
                if not self.delay(
                    rank, theta.earliest_end(), min(snapshot.est[opener], inner_begin), end, inner_begin
                ):
                    return False
            tree.remove(rank)
        return True
