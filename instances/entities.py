"""The things a model is made of. `Model` creates them; they never change."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import attrs

from dueline.instances.names import Named

NO_MACHINE = -1
NO_JOB = -1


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
class Mode:
    """One way to run a task: on the machine at this index, or NO_MACHINE, and for this long."""

    machine: int
    duration: int


class TaskTable(Protocol):
    """The tasks of a `Model`, for the parts that a model is made of and so cannot import it."""

    names: list[str]
    durations: list[int]
    releases: list[int]
    dues: list[int | None]
    deadlines: list[int | None]
    weights: list[int]
    machine_of: list[int]
    job_of: list[int]
    multi_mode: dict[int, tuple[Mode, ...]]
    families: dict[int, str]
    optional: set[int]
    pausing: set[int]
    machines: Named[Machine]
    jobs: Named[Job]
    lineage: object

    @property
    def size(self) -> int: ...

    def modes_of(self, task: int) -> tuple[Mode, ...]: ...


@attrs.frozen(repr=False)
class Task:
    """A handle on one task of a model."""

    model: TaskTable = attrs.field(hash=False)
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
