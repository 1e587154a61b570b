"""The things a model is made of. `Model` creates them; they never change."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from math import lcm
from typing import TYPE_CHECKING, Any, Protocol

import attrs

if TYPE_CHECKING:
    from dueline.instances.model import Model

NO_MACHINE = -1
NO_JOB = -1


class Objective(StrEnum):
    """What is minimised. The sums are weighted."""

    MAX_LATENESS = "max-lateness"
    MAKESPAN = "makespan"
    TARDINESS = "tardiness"
    LATE_TASKS = "late-tasks"
    COMPLETION = "completion"
    SKIPPED_TASKS = "skipped-tasks"

    @property
    def is_maximum(self) -> bool:
        return self in (Objective.MAX_LATENESS, Objective.MAKESPAN)

    @property
    def needs_due_dates(self) -> bool:
        return self in (Objective.MAX_LATENESS, Objective.TARDINESS, Objective.LATE_TASKS)


class Link(StrEnum):
    """Which point of the first task a precedence ties to which point of the second."""

    END_START = "end-start"
    START_START = "start-start"
    END_END = "end-end"
    START_END = "start-end"

    @property
    def from_end(self) -> bool:
        return self.startswith("end")

    @property
    def to_end(self) -> bool:
        return self.endswith("end")


@attrs.frozen(cache_hash=True)
class Machine:
    """Runs one task at a time. With `no_idle`, each task starts as soon as its setup is done."""

    name: str
    index: int = attrs.field(repr=False)
    no_idle: bool = False


@attrs.frozen
class Job:
    """A group of tasks that is complete when its last task ends. It puts no order on them."""

    name: str
    index: int = attrs.field(repr=False)
    release: int | None = None
    due: int | None = None
    deadline: int | None = None
    weight: int = 1


@attrs.frozen
class Resource:
    """A crew, a power supply: tasks hold part of its capacity from their start to their end."""

    name: str
    index: int = attrs.field(repr=False)
    capacity: int


@attrs.frozen
class Consumable:
    """A material that arrives in `deliveries` of (time, amount), and that tasks use up as they start."""

    name: str
    index: int = attrs.field(repr=False)
    deliveries: tuple[tuple[int, int], ...]


@attrs.frozen
class Precedence:
    """lag <= (point of task `after`) - (point of task `before`) <= max_lag. Tasks are given by index."""

    before: int
    after: int
    lag: int = 0
    max_lag: int | None = None
    link: Link = Link.END_START


@attrs.frozen
class Break:
    """A machine is down during [start, end), and again every `every` units from then on."""

    start: int
    end: int
    every: int | None = None

    def spans(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The occurrences that meet [start, end), whole."""
        if self.every is None:
            if self.start < end and start < self.end:
                yield self.start, self.end
            return
        passed = max(0, (start - self.end) // self.every + 1)
        for begin in range(self.start + passed * self.every, end, self.every):
            yield begin, begin + self.end - self.start


def common_period(breaks: Iterable[Break]) -> int:
    """The time after which all the repeating ones are in step again; 1 if there are none."""
    return lcm(*(pause.every or 1 for pause in breaks))


@attrs.frozen(repr=False)
class Task:
    """A handle on one task of a model."""

    model: Model = attrs.field(hash=False)
    index: int

    def __repr__(self) -> str:
        return f"Task({self.name!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Rules keep tasks as dictionary keys, so a task must be hashable as soon as it is unpickled.
        return Task, (self.model, self.index)

    @property
    def name(self) -> str:
        return self.model.names[self.index]

    @property
    def duration(self) -> int:
        """The duration; the shortest one if it depends on the machine."""
        return self.model.durations[self.index]

    @property
    def release(self) -> int:
        return self.model.releases[self.index]

    @property
    def due(self) -> int | None:
        return self.model.dues[self.index]

    @property
    def deadline(self) -> int | None:
        return self.model.deadlines[self.index]

    @property
    def weight(self) -> int:
        return self.model.weights[self.index]

    @property
    def machine(self) -> Machine | None:
        """The machine; None if the task needs none or has a choice."""
        machine = self.model.machine_of[self.index]
        return None if machine == NO_MACHINE else self.model.machines[machine]

    @property
    def job(self) -> Job | None:
        job = self.model.job_of[self.index]
        return None if job == NO_JOB else self.model.jobs[job]

    @property
    def family(self) -> str | None:
        return self.model.families.get(self.index)

    @property
    def optional(self) -> bool:
        return self.index in self.model.optional


class Rule(Protocol):
    """What a model needs of a user's propagator. `dueline.Propagator` is the class to derive from."""

    @property
    def name(self) -> str: ...

    @property
    def tasks(self) -> Sequence[Task]: ...

    def accepts(self, schedule: Any) -> bool: ...
