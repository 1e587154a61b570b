"""Not-Last; in mirrored time, Not-First."""

from typing import final

from mypy_extensions import i64

from dueline.engine.literals import mirror_value
from dueline.engine.propagator import LAST
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.disjunctive.theta_tree import ThetaTree


@final
class NotLast(DisjunctiveRule):
    """If est(S) + p(S) > lst(k), some task of S follows k, so k ends by the greatest lst in S.

    O(n log n) (Vilím, 2007). One pass takes the largest S and may prune less than the rule; the fixpoint
    is the same. A deduction notes est(S).
    """

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, LAST)
        self.tree = ThetaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)
        self.by_latest_start = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        snapshot.load()
        snapshot.sort_by_latest_end(self.by_latest_end)
        snapshot.sort_by_latest_start(self.by_latest_start)
        tree.clear(snapshot.size)
        inserted: i64 = 0
        last: i64 = -1  # the two ranks in the tree with the greatest lst
        second_last: i64 = -1
        for at in range(snapshot.size):
            rank = self.by_latest_end[at]
            snapshot.meter.spend(12)
            while inserted < snapshot.size:
                other = self.by_latest_start[inserted]
                if snapshot.lct[other] - snapshot.length[other] >= snapshot.lct[rank]:
                    break
                if snapshot.sure[other]:
                    tree.insert(other, snapshot.est[other], snapshot.length[other])
                    second_last, last = last, other
                inserted += 1
            suspect = snapshot.sure[rank] and tree.earliest_end() > snapshot.lct[rank] - snapshot.length[rank]
            if suspect and not self._keep_from_last(rank, second_last if last == rank else last):
                return False
        return True

    def _keep_from_last(self, rank: i64, latest: i64) -> bool:
        snapshot, tree, tasks = self.snapshot, self.tree, self.snapshot.activities
        held = tree.holds(rank)
        if held:
            tree.remove(rank)
        if tree.earliest_end() > snapshot.lct[rank] - snapshot.length[rank]:
            activity = snapshot.activity[rank]
            end = snapshot.lct[latest] - snapshot.length[latest]
            cause = self.note(activity, snapshot.est[tree.first_critical(1)], 0, 0)
            if not self.domains.raise_to(
                tasks.tail[activity], mirror_value(end) - tasks.tail_offset[activity], cause
            ):
                return False
        if held:
            tree.insert(rank, snapshot.est[rank], snapshot.length[rank])
        return True

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        snapshot, tasks = self.snapshot, self.snapshot.activities
        activity, begin = self.domains.notes.items[hint], self.domains.notes.items[hint + 1]
        end = mirror_value(value + tasks.tail_offset[activity])
        latest_start = snapshot.lct_before(activity, event) - tasks.length[activity]
        reached = begin
        empty = True
        for other in range(tasks.count):
            if (
                (empty or reached <= latest_start)
                and other != activity
                and snapshot.lct_before(other, event) - tasks.length[other] <= end
                and snapshot.est_before(other, event) >= begin
                and snapshot.present_before(other, event)
            ):
                empty = False
                reached += tasks.length[other]
                snapshot.because_present(other)
                snapshot.because_starts_from(other, begin)
                snapshot.because_ends_by(other, end + tasks.length[other])
        snapshot.because_present(activity)
        snapshot.because_ends_by(activity, reached - 1 + tasks.length[activity])
