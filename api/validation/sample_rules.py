"""Custom rules for the campaign to add, each awkward for a search in its own way."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from random import Random
from typing import TYPE_CHECKING

import attrs

from dueline.instances.entities import Task
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.propagators.user.propagator import Propagator
from dueline.propagators.user.rule_store import Store
from dueline.validation.group_rules import Closing, Relay, Staggered
from dueline.validation.probing_rules import PROBES, Probing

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


_ON_PAIRS: dict[str, Callable[[Task, Task, int], Propagator]] = {
    "gap": Gap,
    "grid": Grid,
    "apart": Apart,
    "rinse": Rinse,
}
_PROBING = {f"probe-{probe}": partial(Probing, probe) for probe in PROBES}
_ON_GROUPS: dict[str, Callable[[list[Task], int], Propagator]] = {
    "relay": Relay,
    "closing": Closing,
    "staggered": Staggered,
}
_LARGEST_GROUP = 8


@attrs.frozen
class SampleRule:
    """Adds one of the rules to a model when called. It names its tasks, so it outlasts shrinking."""

    kind: str
    first: str
    second: str
    size: int
    others: tuple[str, ...] = ()

    def __call__(self, model: Model) -> None:
        tasks = [model.task(name) for name in (self.first, self.second, *self.others) if model.has_task(name)]
        if len(tasks) < 2:
            return
        if self.kind in _ON_GROUPS:
            model.add_propagator(_ON_GROUPS[self.kind](tasks, self.size))
        else:
            model.add_propagator((_ON_PAIRS | _PROBING)[self.kind](tasks[0], tasks[1], self.size))


@attrs.frozen
class SampleRules:
    """Adds several when called."""

    rules: tuple[SampleRule, ...]

    def __call__(self, model: Model) -> None:
        for rule in self.rules:
            rule(model)


def sample_rule(model: Model, random: Random) -> SampleRule | None:
    """A rule on two of the model's tasks, if it has two."""
    if model.size < 2:
        return None
    kind, (first, second) = random.choice(list(_ON_PAIRS)), random.sample(model.names, 2)
    size = 10**6 if kind == "gap" and random.random() < 0.2 else random.randint(1, 5)
    return SampleRule(kind, first, second, size)


def sample_rules(model: Model, random: Random) -> SampleRule | SampleRules | None:
    """A rule on two tasks, a rule on many, or probing rules on many pairs."""
    if model.size < 2:
        return None
    return random.choice((sample_rule, _group_rule, _probing_rules))(model, random)


def _group_rule(model: Model, random: Random) -> SampleRule:
    first, second, *others = random.sample(model.names, min(model.size, random.randint(3, _LARGEST_GROUP)))
    return SampleRule(random.choice(list(_ON_GROUPS)), first, second, random.randint(0, 3), tuple(others))


def _probing_rules(model: Model, random: Random) -> SampleRules:
    """On the model's precedences if it has any, since pairs drawn blindly would often close a cycle."""
    order = random.sample(range(model.size), model.size)
    pairs = [(arc.before, arc.after) for arc in model.precedences if arc.before != arc.after]
    pairs = pairs or list(zip(order[::2], order[1::2], strict=False))
    kind, size, names = random.choice(list(_PROBING)), random.randint(0, 3), model.names
    chosen = random.sample(pairs, random.randint(1, len(pairs)))
    return SampleRules(tuple(SampleRule(kind, names[first], names[second], size) for first, second in chosen))
