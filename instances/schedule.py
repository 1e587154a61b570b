"""A schedule: when and where each task runs."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import span_of_work
from dueline.instances.entities import NO_MACHINE, Machine, Mode, Task
from dueline.instances.errors import ModelError
from dueline.instances.json_values import given
from dueline.instances.model import Model
from dueline.instances.modes import duration_on, meet_needs
from dueline.instances.values import integer, name_of

Row = tuple[Any, ...]
"""(task, start, end, machine), and perhaps (mode, extras) after these."""

THE_VARIABLES = -1
"""Stands for the user's variables among the tasks that were consulted in a `watched` schedule."""


@attrs.frozen(repr=False)
class Slot:
    """One task in a schedule. It occupies [start, end).

    `mode` is the name of its mode, if it was given `modes`. `extras` are the machines that meet its `needs`.
    """

    task: Task
    start: int
    end: int
    machine: Machine | None
    mode: str | None = None
    extras: tuple[Machine, ...] = ()

    def __repr__(self) -> str:
        shown = given(mode=self.mode, extras=self.extras or None)
        fields = {"task": self.task, "start": self.start, "end": self.end, "machine": self.machine} | shown
        return f"Slot({', '.join(f'{key}={value!r}' for key, value in fields.items())})"

    @property
    def row(self) -> Row:
        """As `Schedule.from_rows` takes it."""
        return self.task, self.start, self.end, self.machine, self.mode, self.extras


class _Watch(NamedTuple):
    original: Schedule
    consulted: set[int]


@attrs.frozen(eq=False, repr=False)
class Schedule(Mapping[Task, Slot]):
    """Maps each task that runs, or its name, to its `Slot`. Skipped tasks are not in it.

    `starts`, `ends` and `machines` (machine indexes) are columns in the model's order of tasks; their
    entries for `skipped` tasks mean nothing. `modes` (names) and `extras` (machine indexes) are by task
    index, for the tasks that have any. `variables` holds the values of the user's variables, by name.
    """

    model: Model
    starts: list[int]
    ends: list[int]
    machines: list[int]
    skipped: frozenset[int] = frozenset()
    modes: Mapping[int, str] = attrs.field(factory=dict)
    extras: Mapping[int, tuple[int, ...]] = attrs.field(factory=dict)
    variables: Mapping[str, int] = attrs.field(factory=dict)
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
        cls, model: Model, rows: Iterable[Row], variables: Mapping[str, int] | None = None
    ) -> Schedule:
        """From (task, start, end, machine) rows; None takes the model's value. Other tasks are skipped.

        A row may go on with the name of the mode, and then the extras. They can be left out where the model
        leaves no doubt. `variables` gives the values of the model's variables, by name.
        """
        placed = ScheduleDraft(model)
        for task, start, end, machine, *more in rows:
            index = model.index_of(task)
            name = model.names[index]
            if index not in placed.missing:
                raise ModelError(f"task {name!r} is scheduled twice")
            host = None if machine is None else model.machine(machine).index
            start = integer(start, f"the start of task {name!r}")
            end = None if end is None else integer(end, f"the end of task {name!r}")
            placed.add(index, start, end, host, *_stated_details(model, name, more))
        return placed.schedule(dict(variables or {}))

    def carried_to(self, model: Model) -> Schedule:
        """This schedule for another model, matching things by name and dropping the rest."""
        if model is self.model and model.size == len(self.starts):
            return self
        rows = (_carried(slot, model) for slot in self.values() if model.has_task(slot.task.name))
        return Schedule.from_rows(model, rows, self.variables)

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
        extras = (
            tuple(self.model.machines[extra] for extra in self.extras[index]) if index in self.extras else ()
        )
        return Slot(
            Task(self.model, index),
            self.starts[index],
            self.ends[index],
            machine,
            self.modes.get(index),
            extras,
        )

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
            self._watch.consulted.update([THE_VARIABLES] if name == "variables" else range(self.model.size))
            return getattr(self._watch.original, name)


def _carried(slot: Slot, model: Model) -> Row:
    place_of, name = model.machines.place_of, slot.task.name
    host = slot.machine.name if slot.machine and place_of(slot.machine.name) is not None else None
    if slot.mode is None and not slot.extras:
        return name, slot.start, slot.end, host
    is_known = any(mode.name == slot.mode for mode in model.modes_of(model.index_of(name)))
    extras = [extra.name for extra in slot.extras if place_of(extra.name) is not None]
    return name, slot.start, slot.end, host, slot.mode if is_known else None, extras


def _stated_details(model: Model, task: str, more: list[Any]) -> tuple[str | None, tuple[int, ...]]:
    if not more:
        return None, ()
    if len(more) > 2:
        raise ModelError(f"the row of task {task!r} has more than task, start, end, machine, mode and extras")
    mode, extras = (*more, None)[:2]
    extras = [extras] if isinstance(extras, str | Machine) else () if extras is None else extras
    name = None if mode is None else name_of(mode, f"the mode of task {task!r}")
    return name, tuple(model.machine(extra).index for extra in extras)


class ScheduleDraft:
    """A schedule in the making, from rows that may leave out what the model settles."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.missing = set(range(model.size))
        self.starts, self.ends, self.machines = [0] * model.size, [0] * model.size, list(model.machine_of)
        self.modes: dict[int, str] = {}
        self.extras: dict[int, tuple[int, ...]] = {}

    def add(
        self,
        task: int,
        start: int,
        end: int | None,
        host: int | None,
        mode: str | None,
        held: tuple[int, ...],
    ) -> None:
        model = self.model
        self.missing.remove(task)
        machine = self.machines[task] if host is None else host
        if task in model.detailed:
            length = None if end is None else end - start
            machine, mode, held = _details(model, task, machine, length, mode, held)
        if mode is not None:
            self.modes[task] = mode
        if held:
            self.extras[task] = held
        if end is None:
            end = end_from_start(model, task, machine, start, mode, held)
        self.starts[task], self.ends[task], self.machines[task] = start, end, machine

    def schedule(self, variables: Mapping[str, int]) -> Schedule:
        columns = self.starts, self.ends, self.machines
        return Schedule(self.model, *columns, frozenset(self.missing), self.modes, self.extras, variables)


def _details(
    model: Model, task: int, machine: int, length: int | None, name: str | None, held: tuple[int, ...]
) -> tuple[int, str | None, tuple[int, ...]]:
    """A row's machine, mode and extras. What it leaves out is filled in, if only one mode fits."""
    fitting = [mode for mode in model.modes_of(task) if name in (None, mode.name)]
    tests: tuple[Callable[[Mode], bool], ...] = (
        lambda mode: mode.machine == machine,
        lambda mode: meet_needs(held, mode.needs) if held else not any(need.is_open for need in mode.needs),
        lambda mode: (
            length is None or mode.duration == length or (mode.is_elastic and mode.duration < length)
        ),
    )
    for test in tests:
        fitting = list(filter(test, fitting)) or fitting
    if len(fitting) != 1:
        return machine, name, held
    (mode,) = fitting
    sure = tuple(extra for extra in mode.sure_machines if extra != mode.machine)
    return mode.machine if machine == NO_MACHINE else machine, mode.name, held or sure


def end_from_start(
    model: Model, task: int, machine: int, start: int, mode: str | None = None, extras: tuple[int, ...] = ()
) -> int:
    """When the task at this index ends on that machine at the earliest, its pauses included."""
    way = Mode(machine, duration_on(model, task, machine) or model.durations[task])
    if task in model.detailed:
        named = (one for one in model.multi_mode[task] if one.name == mode)
        way = next((one for one in named if mode is not None or one.machine == machine), way)
    if task not in model.pausing or not way.duration:
        return start + way.duration
    table = model.constraints.table(Breaks)
    breaks = table.joined(table.owners(model, task, way, extras))
    return start + ((breaks and span_of_work(breaks, start, way.duration)) or way.duration)


def watched(schedule: Schedule, consulted: set[int]) -> Schedule:
    """The same schedule, which adds to `consulted` each task whose slot or columns are looked at.

    It is a true `Schedule` and no stand-in, so a user's code takes the course that it takes on any other.
    """
    twin = object.__new__(Schedule)
    object.__setattr__(twin, "model", schedule.model)
    object.__setattr__(twin, "_watch", _Watch(schedule, consulted))
    return twin
