"""Detectable precedences: a task starts after all the tasks that are known to come before it."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.propagator import MODERATE
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.disjunctive.theta_tree import ThetaTree


class PredecessorRule(DisjunctiveRule):
    """If all of S come before k, then k starts no earlier than est(S) + p(S). A deduction notes est(S)."""

    def because_members_end_after(self, time: i64, begin: i64) -> None:
        """Keep just enough `members`, all starting from `begin`, to last until `time`; give their starts."""
        snapshot, members, length = self.snapshot, self.members, self.snapshot.activities.length
        slack = begin - time
        for at in range(members.size):
            slack += length[members.items[at]]
        kept: i64 = 0
        for at in range(members.size):
            member = members.items[at]
            # One member must stay, or nothing ties the task to `begin`.
            if length[member] <= slack and (kept > 0 or at + 1 < members.size):
                slack -= length[member]
            else:
                members.items[kept] = member
                kept += 1
        members.size = kept
        for at in range(kept):
            snapshot.because_present(members.items[at])
            snapshot.because_starts_from(members.items[at], begin - slack)


@final
class DetectablePrecedences(PredecessorRule):
    """j comes before k if ect(k) > lst(j). O(n log n) (Vilím, 2007).

    Once all starts are fixed it finds any overlap, a task of length 0 inside another too.
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, MODERATE)
        self.redundant = False
        self.tree = ThetaTree(activities.count)
        self.by_earliest_end = filled(activities.count, 0)
        self.by_latest_start = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        snapshot.load()
        snapshot.sort_by_earliest_end(self.by_earliest_end)
        snapshot.sort_by_latest_start(self.by_latest_start)
        tree.clear(snapshot.size)
        inserted: i64 = 0
        for at in range(snapshot.size):
            rank = self.by_earliest_end[at]
            snapshot.meter.spend(12)
            while inserted < snapshot.size:
                other = self.by_latest_start[inserted]
                if snapshot.lct[other] - snapshot.length[other] >= snapshot.est[rank] + snapshot.length[rank]:
                    break
                if snapshot.sure[other]:
                    tree.insert(other, snapshot.est[other], snapshot.length[other])
                inserted += 1
            if tree.earliest_end() > snapshot.est[rank] and not self._delay_behind_tree(rank):
                return False
        return True

    def _delay_behind_tree(self, rank: i64) -> bool:
        snapshot, tree = self.snapshot, self.tree
        held = tree.holds(rank)
        if held:
            tree.remove(rank)
        start = tree.earliest_end()
        if start > snapshot.est[rank] and not self.delay(
            rank, start, snapshot.est[tree.first_critical(1)], 0, 0
        ):
            return False
        if held:
            tree.insert(rank, snapshot.est[rank], snapshot.length[rank])
        return True

    def explain_delay(
        self, activity: i64, start: i64, begin: i64, end: i64, inner_begin: i64, event: i64
    ) -> None:
        snapshot, members, length = self.snapshot, self.members, self.snapshot.activities.length
        ect = snapshot.est_before(activity, event) + length[activity]
        members.size = 0
        for other in range(snapshot.activities.count):
            if (
                other != activity
                and snapshot.lct_before(other, event) - length[other] < ect
                and snapshot.est_before(other, event) >= begin
                and snapshot.present_before(other, event)
            ):
                members.push(other)
        self.because_members_end_after(start, begin)
        latest_start: i64 = -INFINITY
        for at in range(members.size):
            latest_start = max(
                latest_start, snapshot.lct_before(members.items[at], event) - length[members.items[at]]
            )
        for at in range(members.size):
            snapshot.because_ends_by(members.items[at], latest_start + length[members.items[at]])
        snapshot.because_starts_from(activity, latest_start + 1 - length[activity])


@final
class DecidedPrecedences(PredecessorRule):
    """j comes before k if the Boolean `follows[k * n + j]` is true. O(n²).

    The edges set that Boolean for every detectable precedence, so this prunes at least as much, and its
    reasons name orders rather than times.
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str, follows: vec[i64]) -> None:
        super().__init__(store, activities, name, MODERATE)
        self.follows = follows

    def propagate(self) -> bool:
        snapshot, lower, follows = self.snapshot, self.domains.lower, self.follows
        snapshot.load()
        activity, est, length, sure = snapshot.activity, snapshot.est, snapshot.length, snapshot.sure
        all_end: i64 = -INFINITY
        for rank in range(snapshot.size):
            # The edges have already put every predecessor at an earlier start.
            if all_end > est[rank]:
                row = activity[rank] * snapshot.activities.count
                end = est[0]
                for other in range(rank):
                    before = -(
                        lower[follows[row + activity[other]]] & sure[other]
                    )  # a mask, to spare a branch
                    end += (max(est[other] - end, 0) + length[other]) & before
                if end > est[rank] and not self.delay(rank, end, self._opening(rank, end), 0, 0):
                    return False
            all_end = max(all_end, est[rank]) + length[rank]
        snapshot.meter.spend(snapshot.size * snapshot.size >> 1)
        return True

    def _opening(self, rank: i64, end: i64) -> i64:
        """The latest start from which the task's predecessors, back to back, last until `end`."""
        snapshot = self.snapshot
        row = snapshot.activity[rank] * snapshot.activities.count
        for other in range(rank - 1, i64(-1), -1):
            if snapshot.sure[other] and self.domains.is_true(self.follows[row + snapshot.activity[other]]):
                end -= snapshot.length[other]
                if snapshot.est[other] >= end:
                    break
        return end

    def explain_delay(
        self, activity: i64, start: i64, begin: i64, end: i64, inner_begin: i64, event: i64
    ) -> None:
        snapshot, members = self.snapshot, self.members
        row = activity * snapshot.activities.count
        members.size = 0
        for other in range(snapshot.activities.count):
            if (
                self.domains.bound_before(self.follows[row + other], event) > 0
                and snapshot.est_before(other, event) >= begin
                and snapshot.present_before(other, event)
            ):
                members.push(other)
        self.because_members_end_after(start, begin)
        for at in range(members.size):
            self.domains.because(self.follows[row + members.items[at]], 1)
