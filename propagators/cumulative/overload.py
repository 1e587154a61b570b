"""Overload checking for a shared resource."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.propagator import LAST, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.theta_tree import ThetaTree
from dueline.propagators.snapshot import Snapshot
from dueline.propagators.switches import RESOURCE_OVERLOAD


@final
class ResourceOverload(BoundsPropagator):
    """Fail if the tasks inside a window need more than its length times the capacity.

    O(n log n) (Wolf and Schrader, 2005). It runs only down to `deepest_level`: it decides many a bound
    on the objective at once, but rarely repays its cost inside the search.
    """

    def __init__(
        self, store: DomainStore, activities: Activities, demand: vec[i64], capacity: i64, deepest_level: i64
    ) -> None:
        super().__init__(store.domains, store.tally(RESOURCE_OVERLOAD), LAST)
        self.snapshot = Snapshot(store.domains, store.meter, activities)
        self.redundant = True
        self.demand = demand
        self.capacity = capacity
        self.deepest_level = deepest_level
        self.tree = ThetaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        snapshot, tree = self.snapshot, self.tree
        if self.domains.level > self.deepest_level:
            return True
        snapshot.load()
        snapshot.sort_by_latest_end(self.by_latest_end)
        tree.clear(snapshot.size)
        for at in range(snapshot.size):
            rank = self.by_latest_end[at]
            if snapshot.sure[rank]:
                tree.insert(rank, self.capacity * snapshot.est[rank], self._energy(snapshot.activity[rank]))
                if tree.earliest_end() > self.capacity * snapshot.lct[rank]:
                    self.domains.notes.push_pair(snapshot.est[tree.first_critical(1)], snapshot.lct[rank])
                    return self.domains.fail(self.cause(self.domains.notes.size - 2))
        return True

    def _energy(self, activity: i64) -> i64:
        return self.demand[activity] * self.snapshot.activities.length[activity]

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        snapshot = self.snapshot
        begin, end = self.domains.notes.items[hint], self.domains.notes.items[hint + 1]
        room = self.capacity * (end - begin)
        for activity in range(snapshot.activities.count):
            inside = (
                snapshot.est_before(activity, event) >= begin and snapshot.lct_before(activity, event) <= end
            )
            if room >= 0 and inside and snapshot.present_before(activity, event):
                room -= self._energy(activity)
                snapshot.because_present(activity)
                snapshot.because_starts_from(activity, begin)
                snapshot.because_ends_by(activity, end)
