"""Custom rules for the campaign to add, each awkward for a search in its own way."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import TYPE_CHECKING

import attrs

from dueline.instances.entities import Task
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.propagators.user.propagator import Propagator
from dueline.propagators.user.rule_store import Store

if TYPE_CHECKING:
    from dueline.reference.variables import CpSatModel


class _OnTwoTasks(Propagator):
    def __init__(self, first: Task, second: Task, size: int) -> None:
        super().__init__([first, second])
        self.first, self.second, self.size = first, second, size


class Gap(_OnTwoTasks):
    """`second` starts at least `size` after `first` ends, which may be far beyond the model's horizon."""

    def propagate(self, store: Store) -> None:
        store.set_earliest_start(self.second, store.earliest_end(self.first) + self.size)
        store.set_latest_end(self.first, store.latest_start(self.second) - self.size)

    def to_cp_sat(self, cp: CpSatModel) -> None:
        cp.model.add(cp.start(self.second) >= cp.end(self.first) + self.size)


class Grid(_OnTwoTasks):
    """Both start at multiples of `size`, so that the earliest start is seldom the right one."""

    def propagate(self, store: Store) -> None:
        for task in self.tasks:
            earliest = store.earliest_start(task)
            store.set_earliest_start(task, earliest + -earliest % self.size)

    def satisfied(self, schedule: Schedule) -> bool:
        return all(schedule[task].start % self.size == 0 for task in self.tasks)

    def to_cp_sat(self, cp: CpSatModel) -> None:
        for task in self.tasks:
            ticks = cp.model.new_int_var(cp.origin // self.size, cp.horizon // self.size, "")
            cp.model.add(cp.start(task) == self.size * ticks)


class Apart(_OnTwoTasks):
    """The two ends are at least `size` apart. It prunes nothing, and only rejects finished schedules."""

    def propagate(self, store: Store) -> None:
        ends = [store.earliest_end(task) for task in self.tasks]
        if ends == [store.latest_end(task) for task in self.tasks] and abs(ends[0] - ends[1]) < self.size:
            store.fail()

    def to_cp_sat(self, cp: CpSatModel) -> None:
        ahead = cp.model.new_bool_var("")
        cp.model.add(cp.end(self.first) + self.size <= cp.end(self.second)).only_enforce_if(ahead)
        cp.model.add(cp.end(self.second) + self.size <= cp.end(self.first)).only_enforce_if(~ahead)


class Rinse(_OnTwoTasks):
    """If both run on one machine, `second` starts at least `size` after `first` ends. It prunes machines."""

    handles_optional = True

    def propagate(self, store: Store) -> None:
        for machine in store.model.machines:
            if store.must_run(self.first, machine):
                ready = store.earliest_end(self.first) + self.size
                if store.must_run(self.second, machine):
                    store.set_earliest_start(self.second, ready)
                elif store.may_run(self.second, machine) and store.latest_start(self.second) < ready:
                    store.forbid(self.second, machine)

    def to_cp_sat(self, cp: CpSatModel) -> None:
        for machine in cp.problem.machines:
            both = [cp.runs_on(task, machine) for task in self.tasks]
            cp.model.add(cp.start(self.second) >= cp.end(self.first) + self.size).only_enforce_if(both)


_RULES: dict[str, Callable[[Task, Task, int], Propagator]] = {
    "gap": Gap,
    "grid": Grid,
    "apart": Apart,
    "rinse": Rinse,
}


@attrs.frozen
class SampleRule:
    """Adds one of the rules to a model when called. It names its tasks, so it outlasts shrinking."""

    kind: str
    first: str
    second: str
    size: int

    def __call__(self, model: Model) -> None:
        model.add_propagator(_RULES[self.kind](model.task(self.first), model.task(self.second), self.size))


def sample_rule(model: Model, random: Random) -> SampleRule | None:
    """A rule on two of the model's tasks, if it has two."""
    if model.size < 2:
        return None
    kind, (first, second) = random.choice(list(_RULES)), random.sample(model.names, 2)
    size = 10**6 if kind == "gap" and random.random() < 0.2 else random.randint(1, 5)
    return SampleRule(kind, first, second, size)
