"""Machines that take corresponding tasks in one order."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    Dice,
    Place,
    Problem,
    Topic,
    distinct_tasks,
    shared_machines,
)
from dueline.instances.constraints.same_order import Stays, overtakings
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.modes import tasks_by_machine
from dueline.instances.phrases import listed
from dueline.instances.relation import Relation, as_list
from dueline.instances.timing import Timing, held_by, stay

Row = tuple[int | None, ...]
"""A machine's task at each position; None where it has none."""


@attrs.frozen
class SameSequence(Relation):
    """Of any two positions one goes first, on each machine that is held by both its tasks there."""

    hosts: tuple[int, ...]
    rows: tuple[Row, ...]

    noun = Feature.SAME_SEQUENCE
    section = "same_sequences"
    topic = Topic.ORDER

    @classmethod
    def of(cls, model: Problem, tasks: Mapping[Any, Iterable[Task | str | None]]) -> Self:
        if not isinstance(tasks, Mapping):
            raise ModelError(f"one sequence takes a mapping from machines to lists of tasks, not {tasks!r}")
        rows = {model.machine(host).index: _row(model, row) for host, row in tasks.items()}
        if len(rows) < len(tasks):
            raise ModelError("a machine is listed twice in one sequence")
        if len(lengths := sorted({len(row) for row in rows.values()})) > 1:
            found = listed(list(map(str, lengths)))
            raise ModelError(
                f"the lists of one sequence have {found} tasks; put None where a machine has none"
            )
        return cls(tuple(rows), tuple(rows.values()))

    def visits(self) -> Iterator[tuple[int, int, int]]:
        """(machine, position, task)"""
        for host, row in zip(self.hosts, self.rows, strict=True):
            yield from ((host, position, task) for position, task in enumerate(row) if task is not None)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        stays: dict[int, Stays] = {}
        names, shared = {}, shared_machines(model)
        for host, position, task in self.visits():
            if task not in timing.skipped and host in held_by(timing, task):
                stays.setdefault(position, {})[host] = stay(timing, task, host in shared)
                names[host, position] = model.names[task]
        for first, second, hosts in overtakings(stays):
            pairs = (f"{names[m, first]} and {names[m, second]} on {model.machines[m].name}" for m in hosts)
            yield f"these must keep one order, but do not: {'; '.join(pairs)}"

    def restricted(self, place: Place) -> Self | None:
        rows = tuple(
            tuple(place[t] if t is not None and t in place else None for t in row) for row in self.rows
        )
        return type(self)(self.hosts, rows) if any(len(row) - row.count(None) > 1 for row in rows) else None

    def words(self, model: Problem) -> Iterator[str]:
        yield f"one order of the tasks on {listed([model.machines[host].name for host in self.hosts])}"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield {
            model.machines[host].name: [None if task is None else model.names[task] for task in row]
            for host, row in zip(self.hosts, self.rows, strict=True)
        }

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.add(cls.of(model, entry))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        hosted = enumerate(tasks_by_machine(dice.model))
        lines = {host: [task for task, _ in line] for host, line in hosted if len(line) > 1}
        if len(lines) > 1:
            hosts = dice.random.sample(sorted(lines), dice.random.randint(2, len(lines)))
            size = min(len(lines[host]) for host in hosts) + dice.chance(0.3)
            rows = (
                tuple(dice.random.sample([*lines[m], None][: max(size, len(lines[m]))], size)) for m in hosts
            )
            dice.model.constraints.add(cls(tuple(hosts), tuple(rows)))

    def count(self, model: Problem) -> int:
        return 6 * sum(map(len, self.rows))

    def machines(self, model: Problem) -> Iterable[int]:
        return self.hosts


def _row(model: Problem, tasks: Any) -> Row:
    stated = as_list(tasks, "tasks")
    indexes = iter(distinct_tasks(model, (task for task in stated if task is not None)))
    return tuple(None if task is None else next(indexes) for task in stated)
