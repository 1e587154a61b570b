"""Machines on which no job overtakes another, as in a permutation flow shop."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    NO_REACH,
    Constraint,
    Dice,
    Place,
    Problem,
    Reach,
    Retime,
    shared_machines,
)
from dueline.instances.entities import NO_JOB, Machine
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import typed
from dueline.instances.phrases import listed
from dueline.instances.timing import Timing, sequences, stay

Stays = dict[int, tuple[int, int]]
"""By machine, when a job's first task there starts and when its last one ends."""


@attrs.frozen
class SameOrder(Constraint):
    """Of any two jobs one goes first: on each of the machines, its tasks end before the other's start."""

    hosts: tuple[int, ...]

    noun = Feature.SAME_ORDER
    section = "same_orders"
    monotone = True

    @classmethod
    def on(cls, model: Problem, machines: Iterable[Machine | str]) -> Self:
        if isinstance(machines, str | Machine):
            raise ModelError(f"one order of the jobs takes a list of machines, not {machines!r}")
        return cls(tuple(dict.fromkeys(model.machine(machine).index for machine in machines)))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        stays: dict[int, Stays] = {}
        shared = shared_machines(model)
        for machine, tasks in sequences(timing, self.hosts).items():
            for task in tasks:
                own = stays.setdefault(model.job_of[task], {})
                comes, leaves = stay(timing, task, machine in shared)
                begin, end = own.get(machine, (comes, leaves))
                own[machine] = begin, max(end, leaves)
        stays.pop(NO_JOB, None)
        for first, second, machines in overtakings(stays):
            hosts = listed([model.machines[host].name for host in machines])
            yield f"jobs {model.jobs[first].name} and {model.jobs[second].name} change places on {hosts}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self:
        return self

    def words(self, model: Problem) -> Iterator[str]:
        if len(set(model.job_of) - {NO_JOB}) > 1:
            yield f"one order of the jobs on {listed([model.machines[host].name for host in self.hosts])}"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield [model.machines[host].name for host in self.hosts]

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.add(cls.on(model, typed(entry, list, "a list of machines")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        machines = dice.model.machines
        if machines and dice.model.jobs:
            dice.model.constraints.add(
                cls.on(dice.model, machines if dice.chance(0.7) else dice.some(machines))
            )

    def count(self, model: Problem) -> int:
        return 6 * model.size

    def machines(self, model: Problem) -> Iterable[int]:
        return self.hosts

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def mirrored(self, model: Problem) -> Self:
        return self

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [frozenset(hosts[host] for host in self.hosts)]


def overtakings(stays: dict[int, Stays]) -> Iterator[tuple[int, int, list[int]]]:
    """The pairs of which neither goes first everywhere, each with the machines that show it."""
    for first, second in () if _are_in_line(stays) else combinations(sorted(stays), 2):
        trailing = _first_not_before(stays[first], stays[second])
        leading = _first_not_before(stays[second], stays[first])
        if trailing is not None and leading is not None:
            yield first, second, sorted({leading, trailing})


def _are_in_line(stays: dict[int, Stays]) -> bool:
    """Whether sorting finds one order for all. That spares most good schedules a look at every pair."""
    line = sorted(stays.values(), key=lambda own: sorted(own.items()))
    visits = ([own[machine] for own in line if machine in own] for machine in set().union(*line))
    return all(end <= begin for there in visits for (_, end), (begin, _) in pairwise(there))


def _first_not_before(one: Stays, other: Stays) -> int | None:
    """A machine on which the one job has not ended when the other starts."""
    return next((host for host, (_, end) in one.items() if host in other and end > other[host][0]), None)
