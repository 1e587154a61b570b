"""A partial order schedule: who hands a resource's units on to whom (Policella et al., 2007)."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import TRUE
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, filled
from dueline.search.neighbourhoods.kept import FREE
from dueline.search.neighbourhoods.loads import Loads


@final
class Chains:
    """Edges that keep tasks in their order on shared resources, and still let them all move."""

    def __init__(self, store: DomainStore, loads: Loads) -> None:
        self.edges = store.edges
        self.meter = store.meter
        self.loads = loads
        self.holders = Stack()  # the tasks with `spare` units, which they have not handed on yet
        self.spare = filled(loads.count, 0)

    def link(self, values: vec[i64], freedom: vec[i64]) -> None:
        """Add the edges for the tasks that are not free, from a schedule that is given by even view."""
        loads = self.loads
        loads.read(values)
        for resource in range(loads.resources):
            self.holders.size = 0
            for task in loads.order:
                units = loads.demand(task, resource)
                if units and freedom[task] < FREE:
                    self._take(task, units)
                    self.spare[task] = units
                    self.holders.push(task)

    def _take(self, task: i64, units: i64) -> None:
        loads, holders = self.loads, self.holders
        while units > 0:
            at = self._last_ended(loads.starts[task])
            if at < 0:
                return
            earlier = holders.items[at]
            self.edges.add(loads.end_view[earlier], loads.start_view[task], loads.end_offset[earlier], TRUE)
            handed = min(units, self.spare[earlier])
            units -= handed
            self.spare[earlier] -= handed
            if not self.spare[earlier]:
                last = holders.pop()
                holders.items[at] = last

    def _last_ended(self, time: i64) -> i64:
        """The place among the holders; -1 if all still run at that time."""
        ends, holders = self.loads.ends, self.holders.items
        self.meter.spend(10 + 2 * self.holders.size)
        last: i64 = -1
        for at in range(self.holders.size):
            if ends[holders[at]] <= time and (last < 0 or ends[holders[at]] > ends[holders[last]]):
                last = at
        return last
