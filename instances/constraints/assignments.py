"""Tasks that must get the same machine, or different ones."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    Dice,
    Place,
    Problem,
    Topic,
)
from dueline.instances.entities import NO_MACHINE, Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given
from dueline.instances.modes import machines_of
from dueline.instances.phrases import listed, named
from dueline.instances.relation import Relation, as_list, listed_tasks
from dueline.instances.timing import Timing, held_by, running


@attrs.frozen
class _Assignment(Relation):
    """It compares the own machines of the tasks that run, or else all that they hold `among` some."""

    tasks: tuple[int, ...]
    among: tuple[int, ...] | None = None

    topic = Topic.MACHINES

    @classmethod
    def of(cls, model: Problem, tasks: Iterable[Task | str], among: Iterable[Machine | str] | None) -> Self:
        group = listed_tasks(model, tasks)
        if among is None:
            return cls(group)
        hosts = tuple(dict.fromkeys(model.machine(host).index for host in as_list(among, "machines")))
        if not hosts:
            raise ModelError("among= needs at least one machine")
        return cls(group, hosts)

    def compared(self, timing: Timing) -> dict[int, set[int]]:
        """By task that runs, the machines that count."""
        tasks = running(timing, self.tasks)
        if self.among is None:
            return {task: {timing.machines[task]} - {NO_MACHINE} for task in tasks}
        return {task: set(held_by(timing, task)).intersection(self.among) for task in tasks}

    def restricted(self, place: Place) -> Self | None:
        kept = tuple(place[task] for task in self.tasks if task in place)
        return type(self)(kept, self.among) if len(kept) > 1 else None

    def entries(self, model: Problem) -> Iterator[Any]:
        among = self.among and [model.machines[host].name for host in self.among]
        yield given(tasks=[model.names[task] for task in self.tasks], among=among)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("tasks",), ("among",))
        model.constraints.add(cls.of(model, record["tasks"], record.get("among")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model, random = dice.model, dice.random
        choosing = sorted(model.multi_mode) if dice.chance(0.9) else range(model.size)
        if len(choosing) > 1 and model.machines:
            group = random.sample(choosing, min(len(choosing), random.choice((2, 2, 3))))
            among = tuple(host.index for host in dice.some(model.machines)) if dice.chance(0.5) else None
            model.constraints.add(cls(tuple(group), among))

    def count(self, model: Problem) -> int:
        return len(self.tasks)

    def machines(self, model: Problem) -> Iterable[int]:
        return self.among or {host for task in self.tasks for host in machines_of(model, task)} - {NO_MACHINE}

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [(frozenset(self.tasks), self.among and frozenset(hosts[host] for host in self.among))]

    def _for_whom(self, model: Problem) -> str:
        among = f" among {_hosts(model, self.among)}" if self.among else ""
        return f"{among} for {named(model, self.tasks)}"


@attrs.frozen
class SameMachine(_Assignment):
    noun = Feature.SAME_MACHINE
    section = "same_machines"

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        compared = self.compared(timing)
        first = next(iter(compared), 0)
        for task, held in compared.items():
            if held != compared[first]:
                one, other = model.names[first], model.names[task]
                found = f"{one} has {_hosts(model, compared[first])} and {other} has {_hosts(model, held)}"
                yield f"{one} and {other} must have the same machine, but {found}"

    def words(self, model: Problem) -> Iterator[str]:
        yield f"the same machine{self._for_whom(model)}"


@attrs.frozen
class DifferentMachines(_Assignment):
    noun = Feature.DIFFERENT_MACHINES
    section = "different_machines"

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        users: dict[int, list[int]] = {}
        for task, held in self.compared(timing).items():
            for host in held:
                users.setdefault(host, []).append(task)
        for host, tasks in sorted(users.items()):
            if len(tasks) > 1:
                yield f"{named(model, tasks)} must have different machines, but share {_hosts(model, [host])}"

    def words(self, model: Problem) -> Iterator[str]:
        yield f"different machines{self._for_whom(model)}"


def _hosts(model: Problem, machines: Iterable[int]) -> str:
    return listed([model.machines[host].name for host in sorted(machines)]) or "none"
