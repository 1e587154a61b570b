"""Overload checking for a shared resource."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.filter import LAST, Filter
from dueline.engine.store import Store
from dueline.engine.vectors import filled
from dueline.propagators.activities import Activities
from dueline.propagators.disjunctive.theta_tree import ThetaTree
from dueline.propagators.switches import RESOURCE_OVERLOAD
from dueline.propagators.timeline import Timeline


@final
class ResourceOverload(Filter):
    """Fail if the tasks inside a window need more than its length times the capacity.

    O(n log n) (Wolf and Schrader, 2005). It runs only down to `deepest_level`: it decides many a bound
    on the objective at once, but rarely repays its cost inside the search.
    """

    def __init__(
        self, store: Store, activities: Activities, demand: vec[i64], capacity: i64, deepest_level: i64
    ) -> None:
        super().__init__(store.domains, store.tally(RESOURCE_OVERLOAD), LAST)
        self.line = Timeline(store.domains, store.meter, activities)
        self.redundant = True
        self.demand = demand
        self.capacity = capacity
        self.deepest_level = deepest_level
        self.tree = ThetaTree(activities.count)
        self.by_latest_end = filled(activities.count, 0)

    def propagate(self) -> bool:
        line, tree = self.line, self.tree
        if self.domains.level > self.deepest_level:
            return True
        line.load()
        line.sort_by_latest_end(self.by_latest_end)
        tree.clear(line.size)
        for at in range(line.size):
            rank = self.by_latest_end[at]
            if line.sure[rank]:
                tree.insert(rank, self.capacity * line.est[rank], self._energy(line.activity[rank]))
                if tree.earliest_end() > self.capacity * line.lct[rank]:
                    self.domains.notes.push_pair(line.est[tree.first_critical(1)], line.lct[rank])
                    return self.domains.fail(self.cause(self.domains.notes.size - 2))
        return True

    def _energy(self, activity: i64) -> i64:
        return self.demand[activity] * self.line.activities.length[activity]

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        line = self.line
        begin, end = self.domains.notes.items[hint], self.domains.notes.items[hint + 1]
        room = self.capacity * (end - begin)
        for activity in range(line.activities.count):
            inside = line.est_before(activity, event) >= begin and line.lct_before(activity, event) <= end
            if room >= 0 and inside and line.present_before(activity, event):
                room -= self._energy(activity)
                line.because_present(activity)
                line.because_starts_from(activity, begin)
                line.because_ends_by(activity, end)
