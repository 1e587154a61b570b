"""Carlier's rule as a brancher, for any model that has machines."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.domains import EVENT_SIZE, VIEW
from dueline.engine.graphs import Adjacency
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack
from dueline.propagators.activities import Activities
from dueline.search.branching.names import CARLIER
from dueline.search.branching.relaxed_machine import RelaxedMachine


@final
class CarlierBrancher(Brancher):
    """Dispatches each machine alone within its tasks' windows, and branches on the one that is latest.

    The rule is complete only for one machine and nothing else. When every machine fits alone, or both
    branches are closed already, the next brancher decides.
    """

    def __init__(self, store: DomainStore, machines: list[Activities]) -> None:
        super().__init__(store)
        self.machines = [RelaxedMachine(store, tasks) for tasks in machines]
        self.readers = _readers(len(store.domains.lower), machines)
        self.next_event: i64 = 0  # the first that the machines have not been told of
        self.tally = store.tally(CARLIER)
        self.levels = Stack()  # those that this brancher's decisions have opened
        # A true branch orders one more pair of tasks. Any more are moving tasks round a circle of lags.
        self.most_levels: i64 = sum([tasks.count * (tasks.count - 1) // 2 for tasks in machines])

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        if self.levels.size >= self.most_levels:
            return NO_VIEW, 0
        critical = self._critical_machine()
        if critical is None:
            return NO_VIEW, 0
        self.store.thorough = True
        return critical.decision()

    def _critical_machine(self) -> RelaxedMachine | None:
        """The one whose schedule misses a window by most; None if all fit."""
        domains, readers = self.domains, self.readers
        for event in range(self.next_event, domains.size, EVENT_SIZE):
            view = domains.trail[event + VIEW]
            for at in range(readers.first[view], readers.first[view + 1]):
                self.machines[readers.nodes[at]].changed = True
        self.next_event = domains.size
        critical: RelaxedMachine | None = None
        worst: i64 = 0
        for machine in self.machines:
            machine.catch_up()
            if machine.lateness > worst:
                critical, worst = machine, machine.lateness
        return critical

    def on_outcome(self, consistent: bool) -> None:
        self.levels.push(self.domains.level)
        self.tally.calls += 1
        if not consistent:
            self.tally.failures += 1

    def on_backtrack(self, level: i64) -> None:
        levels = self.levels
        while levels.size and levels.items[levels.size - 1] > level:
            levels.pop()
        self.next_event = min(self.next_event, self.domains.end_of_level(level))
        for machine in self.machines:
            machine.changed = True


def _readers(views: i64, machines: list[Activities]) -> Adjacency:
    """By view, the machines whose windows depend on it."""
    read, readers = vec[i64](), vec[i64]()
    for machine in range(len(machines)):
        for view in machines[machine].views():
            read = append(read, view)
            readers = append(readers, machine)
    return Adjacency(views, read, readers)
