"""What the tasks hold of the shared resources, read off the values of the variables."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.literals import mirror, mirror_value
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, filled, identity, sort_by

_NONE: Final = -1

Way = tuple[int, int, list[int]]
"""(task, Boolean for running in one mode, demand on each resource in that mode)"""


@final
class Loads:
    """`read` fills in the tasks' `starts` and `ends`, their `order` by start, and their demands."""

    def __init__(
        self, store: DomainStore, times: list[tuple[int, int, int]], ways: list[Way], resources: i64
    ) -> None:
        """`times` has each task's (start view, end view, end offset)."""
        self.meter = store.meter
        self.count: i64 = len(times)
        self.resources = resources
        self.start_view = vec[i64]([row[0] for row in times])
        self.end_view = vec[i64]([row[1] for row in times])
        self.end_offset = vec[i64]([row[2] for row in times])
        self.way_task = vec[i64]([way[0] for way in ways])
        self.way_boolean = vec[i64]([way[1] for way in ways])
        self.demands = vec[i64]([demand for way in ways for demand in way[2]])
        self.starts = filled(self.count, 0)
        self.ends = filled(self.count, 0)
        self.way = filled(self.count, _NONE)
        self.order = identity(self.count)

    def read(self, values: vec[i64]) -> None:
        self.meter.spend((8 + self.resources) * self.count + len(self.way_task))
        for task in range(self.count):
            self.starts[task] = values[self.start_view[task]]
            self.ends[task] = values[self.end_view[task]] + self.end_offset[task]
            self.way[task] = _NONE
        for way in range(len(self.way_task)):
            task = self.way_task[way]
            if values[self.way_boolean[way]] > 0 and self.starts[task] < self.ends[task]:
                self.way[task] = way
        sort_by(self.order, self.count, self.starts)

    def demand(self, task: i64, resource: i64) -> i64:
        way = self.way[task]
        return 0 if way == _NONE else self.demands[way * self.resources + resource]


@final
class OverloadBrancher(Brancher):
    """Fixes a start only if its task takes part in the first overload that the lower bounds make.

    Where the resources alone call for fixed starts, it can stand in for a `fallback` that fixes them all.
    """

    def __init__(self, store: DomainStore, loads: Loads, capacities: list[int], fallback: Brancher) -> None:
        super().__init__(store)
        self.loads = loads
        self.capacities = vec[i64](capacities)
        self.fallback = fallback
        self.used = filled(len(capacities), 0)
        self.running = Stack()

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        resource = self._first_overload()
        if resource == _NONE:
            return NO_VIEW, 0
        domains, loads = self.domains, self.loads
        chosen: i64 = NO_VIEW
        for at in range(self.running.size):
            task = self.running.items[at]
            view = loads.start_view[task]
            is_open = loads.demand(task, resource) > 0 and domains.lower[view] < domains.upper(view)
            if is_open and (chosen == NO_VIEW or guide[view] < guide[chosen]):
                chosen = view
        if chosen == NO_VIEW:
            return self.fallback.choose(guide)
        return mirror(chosen), mirror_value(domains.lower[chosen])

    def on_backtrack(self, level: i64) -> None:
        self.fallback.on_backtrack(level)

    def _first_overload(self) -> i64:
        """The resource. The tasks of that moment are left in `running`."""
        loads, used = self.loads, self.used
        loads.read(self.domains.lower)
        self.running.size = 0
        for resource in range(loads.resources):
            used[resource] = 0
        overloaded: i64 = _NONE
        time: i64 = 0
        for task in loads.order:
            if overloaded != _NONE and loads.starts[task] > time:
                break
            if loads.way[task] != _NONE:
                time = loads.starts[task]
                self._release(time)
                self.running.push(task)
                for resource in range(loads.resources):
                    used[resource] += loads.demand(task, resource)
                    if overloaded == _NONE and used[resource] > self.capacities[resource]:
                        overloaded = resource
        return overloaded

    def _release(self, time: i64) -> None:
        loads, running = self.loads, self.running
        self.store.meter.spend(running.size + 3 * loads.resources)
        left: i64 = 0
        for at in range(running.size):
            task = running.items[at]
            if loads.ends[task] > time:
                running.items[left] = task
                left += 1
            else:
                for resource in range(loads.resources):
                    self.used[resource] -= loads.demand(task, resource)
        running.size = left
