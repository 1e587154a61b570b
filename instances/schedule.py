"""A schedule: when and where each task runs."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import attrs

from dueline.instances.downtime import span_of_work
from dueline.instances.entities import NO_MACHINE, Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.modes import duration_on
from dueline.instances.values import integer


@attrs.frozen
class Slot:
    """One task in a schedule. It occupies [start, end)."""

    task: Task
    start: int
    end: int
    machine: Machine | None


class _Watch(NamedTuple):
    original: Schedule
    consulted: set[int]


@attrs.frozen(eq=False, repr=False)
class Schedule(Mapping[Task, Slot]):
    """Maps each task that runs, or its name, to its `Slot`. Skipped tasks are not in it.

    `starts`, `ends` and `machines` (machine indexes) are columns in the model's order of tasks; their
    entries for `skipped` tasks mean nothing.
    """

    model: Model
    starts: list[int]
    ends: list[int]
    machines: list[int]
    skipped: frozenset[int] = frozenset()
    _watch: _Watch | None = attrs.field(default=None, init=False)

    @classmethod
    def from_starts(cls, model: Model, starts: Iterable[int]) -> Schedule:
        """The schedule of a model whose tasks all run, each on its one machine and without a pause."""
        column = list(starts)
        return cls(model, column, list(map(operator.add, column, model.durations)), list(model.machine_of))

    @classmethod
    def from_order(cls, model: Model, order: Iterable[int]) -> Schedule:
        """One machine running the tasks at these indexes in turn, each as early as its release allows."""
        starts = [0] * model.size
        releases, durations = model.releases, model.durations
        time = min(releases, default=0)
        for task in order:
            starts[task] = time = max(time, releases[task])
            time += durations[task]
        return cls.from_starts(model, starts)

    @classmethod
    def from_rows(
        cls, model: Model, rows: Iterable[tuple[Task | str, int, int | None, Machine | str | None]]
    ) -> Schedule:
        """From (task, start, end, machine) rows; None takes the model's value. Other tasks are skipped."""
        starts, ends, machines = [0] * model.size, [0] * model.size, list(model.machine_of)
        missing = set(range(model.size))
        for task, start, end, machine in rows:
            index = model.index_of(task)
            name = model.names[index]
            if index not in missing:
                raise ModelError(f"task {name!r} is scheduled twice")
            missing.remove(index)
            if machine is not None:
                machines[index] = model.machine(machine).index
            starts[index] = integer(start, f"the start of task {name!r}")
            if end is None:
                end = end_from_start(model, index, machines[index], starts[index])
            ends[index] = integer(end, f"the end of task {name!r}")
        return cls(model, starts, ends, machines, frozenset(missing))

    def carried_to(self, model: Model) -> Schedule:
        """This schedule for another model, matching tasks and machines by name and dropping the rest."""
        if model is self.model and model.size == len(self.starts):
            return self
        hosts = {machine.name for machine in model.machines}
        return Schedule.from_rows(
            model,
            (
                (
                    s.task.name,
                    s.start,
                    s.end,
                    s.machine.name if s.machine and s.machine.name in hosts else None,
                )
                for s in self.values()
                if model.has_task(s.task.name)
            ),
        )

    def __getitem__(self, task: Task | str) -> Slot:
        try:
            index = self.model.index_of(task)
        except ModelError as error:
            raise KeyError(task) from error
        if self._watch is not None:
            self._watch.consulted.add(index)
            return self._watch.original[task]
        if index in self.skipped or index >= len(self.starts):
            raise KeyError(task)
        host = self.machines[index]
        machine = None if host == NO_MACHINE else self.model.machines[host]
        return Slot(Task(self.model, index), self.starts[index], self.ends[index], machine)

    def __iter__(self) -> Iterator[Task]:
        return (Task(self.model, index) for index in range(len(self.starts)) if index not in self.skipped)

    def __len__(self) -> int:
        return len(self.starts) - len(self.skipped)

    def __repr__(self) -> str:
        return f"Schedule({self.model.name!r}, tasks={len(self)})"

    if not TYPE_CHECKING:  # it would excuse every misspelt attribute

        def __getattr__(self, name):
            """A watched schedule's columns are left unset, so that a look at one of them comes here."""
            if name == "_watch":
                return None
            if self._watch is None:
                raise AttributeError(f"'Schedule' object has no attribute {name!r}")
            self._watch.consulted.update(range(self.model.size))
            return getattr(self._watch.original, name)


def end_from_start(model: Model, task: int, machine: int, start: int) -> int:
    """When the task at this index ends on that machine, its pauses included."""
    duration = duration_on(model, task, machine) or model.durations[task]
    breaks = model.breaks.get(machine) if task in model.pausing else None
    return start + ((breaks and span_of_work(breaks, start, duration)) or duration)


def watched(schedule: Schedule, consulted: set[int]) -> Schedule:
    """The same schedule, which adds to `consulted` each task whose slot or columns are looked at.

    It is a true `Schedule` and no stand-in, so a user's code takes the course that it takes on any other.
    """
    twin = object.__new__(Schedule)
    object.__setattr__(twin, "model", schedule.model)
    object.__setattr__(twin, "_watch", _Watch(schedule, consulted))
    return twin
