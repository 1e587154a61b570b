"""The things a model is made of. `Model` creates them; they never change."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import attrs

from dueline.instances.names import Named

NO_MACHINE = -1
NO_JOB = -1


@attrs.frozen(cache_hash=True)
class Machine:
    """Runs one task at a time. With `no_idle`, each task starts as soon as its setup is done.

    With `batch` it runs tasks of one family together, as long as their sizes come to no more than that.
    """

    name: str
    index: int = attrs.field(repr=False)
    no_idle: bool = False
    batch: int | None = attrs.field(default=None, repr=False)  # stored fingerprints hold the repr


@attrs.frozen
class Job:
    """A group of tasks that is complete when its last task ends. It puts no order on them."""

    name: str
    index: int = attrs.field(repr=False)
    release: int | None = None
    due: int | None = None
    deadline: int | None = None
    weight: int = 1
    earliness_weight: int | None = attrs.field(default=None, repr=False)  # stored journals rest on the repr


@attrs.frozen
class Resource:
    """A crew, a power supply: tasks hold part of its capacity from their start to their end."""

    name: str
    index: int = attrs.field(repr=False)
    capacity: int


@attrs.frozen
class Consumable:
    """A material that arrives in `deliveries` of (time, amount), and that tasks use up as they start.

    Tasks may also produce it as they end. Its store holds at most `ceiling`, if there is one.
    """

    name: str
    index: int = attrs.field(repr=False)
    deliveries: tuple[tuple[int, int], ...]
    ceiling: int | None = attrs.field(default=None, repr=False)  # stored fingerprints hold the repr


class Need(NamedTuple):
    """So many of the machines at these indexes. No machine meets two needs of one task."""

    machines: tuple[int, ...]
    count: int  # type: ignore[assignment]

    @property
    def is_open(self) -> bool:
        """Whether there is a choice."""
        return self.count < len(self.machines)


class Mode(NamedTuple):
    """One way to run a task: on the machine at this index, or NO_MACHINE, and for at least this long.

    The modes of a task have different names, or no names and different machines. Amounts are (index of the
    resource or consumable, amount), and come on top of the task's own.
    """

    machine: int
    duration: int
    leeway: int | None = 0  # how much longer its work may last; None if there is no limit
    idles: bool = False  # whether it may stay on after its work, and keep all that it holds
    needs: tuple[Need, ...] = ()  # further machines, held as its own is
    demands: tuple[tuple[int, int], ...] = ()
    consumes: tuple[tuple[int, int], ...] = ()
    produces: tuple[tuple[int, int], ...] = ()
    cost: int = 0
    name: str | None = None

    @property
    def is_plain(self) -> bool:
        """Whether a machine and a duration say it all."""
        return self[2:] == _NOTHING_MORE

    @property
    def is_elastic(self) -> bool:
        return self.leeway != 0 or self.idles

    @property
    def works(self) -> bool:
        """Whether it may have work to keep out of breaks. One that idles does no more than its least."""
        return bool(self.duration) or not (self.idles or self.leeway == 0)

    @property
    def greatest_length(self) -> int | None:
        """Pauses apart. None if there is no limit."""
        return None if self.leeway is None or self.idles else self.duration + self.leeway

    @property
    def candidates(self) -> tuple[int, ...]:
        """The machines that may meet its needs."""
        return tuple(dict.fromkeys(machine for need in self.needs for machine in need.machines))

    @property
    def sure_machines(self) -> tuple[int, ...]:
        """Those that it holds whatever is chosen: its own, and those of the needs that leave no choice."""
        further = (machine for need in self.needs if not need.is_open for machine in need.machines)
        return tuple(machine for machine in (self.machine, *further) if machine != NO_MACHINE)


_NOTHING_MORE = Mode(NO_MACHINE, 0)[2:]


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
    detailed: set[int]
    families: dict[int, str]
    earliness_weights: dict[int, int]
    arrivals: dict[int, int]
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
        """The duration; the shortest one if it depends on the mode or may vary."""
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
