"""Overload checking."""

from typing import final

from mypy_extensions import i64

from dueline.engine.propagator import MODERATE
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.disjunctive.theta_tree import ThetaTree


@final
class Overload(DisjunctiveRule):
    """Fail if some set S has est(S) + p(S) > lct(S). O(n log n) (Vilím, 2007). It is its own mirror."""

    def __init__(self, store: DomainStore, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, MODERATE)
        self.tree = ThetaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        snapshot.load()
        snapshot.sort_by_latest_end(self.by_latest_end)
        tree.clear(snapshot.size)
        for at in range(snapshot.size):
            rank: i64 = self.by_latest_end[at]
            snapshot.meter.spend(8)
            if snapshot.sure[rank]:
                tree.insert(rank, snapshot.est[rank], snapshot.length[rank])
                if tree.earliest_end() > snapshot.lct[rank]:
                    return self.overloaded(snapshot.est[tree.first_critical(1)], snapshot.lct[rank])
        return True
