"""Overload checking."""

from typing import final

from mypy_extensions import i64

from dueline.engine.filter import MODERATE
from dueline.engine.store import Store
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.rule import DisjunctiveRule
from dueline.propagators.disjunctive.theta_tree import ThetaTree


@final
class Overload(DisjunctiveRule):
    """Fail if some set S has est(S) + p(S) > lct(S). O(n log n) (Vilím, 2007). It is its own mirror."""

    def __init__(self, store: Store, activities: Activities, name: str) -> None:
        super().__init__(store, activities, name, MODERATE)
        self.tree = ThetaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        line, tree = self.line, self.tree
        line.load()
        line.sort_by_latest_end(self.by_latest_end)
        tree.clear(line.size)
        for at in range(line.size):
            rank: i64 = self.by_latest_end[at]
            line.meter.spend(8)
            if line.sure[rank]:
                tree.insert(rank, line.est[rank], line.length[rank])
                if tree.earliest_end() > line.lct[rank]:
                    return self.overloaded(line.est[tree.first_critical(1)], line.lct[rank])
        return True
