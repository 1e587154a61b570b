"""What every kind of constraint says of itself, and the collection in which a model keeps them.

All that reads a model as a whole asks the records: the checker, the horizon, the JSON format, copies and
parts, the words of a conflict, random models. So none of them names a kind.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from enum import IntEnum, auto
from random import Random
from typing import Any, ClassVar, NamedTuple, Protocol, Self, TypeVar

from dueline.instances.entities import Machine, Mode, Resource, Rule, Task, TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.names import Named
from dueline.instances.objectives import Goal
from dueline.instances.objectives.term import Growth
from dueline.instances.time_scale import TimeScale
from dueline.instances.timing import Timing

Place = Mapping[int, int] | range
"""For each task that is kept, its new index."""
Retime = Callable[[int], Any]
"""Turns a time into another."""


class Problem(TaskTable, Protocol):
    """A `Model`, as its constraints see it."""

    time_scale: TimeScale
    constraints: Constraints
    propagators: list[Rule]

    @property
    def objectives(self) -> tuple[Goal, ...]: ...

    @property
    def resources(self) -> Named[Resource]: ...

    @property
    def demands(self) -> list[dict[int, int]]: ...

    def index_of(self, task: Task | str) -> int: ...

    def has_task(self, name: str) -> bool: ...

    def machine(self, machine: Machine | str) -> Machine: ...

    def set_modes(self, task: int, modes: tuple[Mode, ...]) -> None: ...


class Dice(Protocol):
    """A random model in the making. Its times are drawn in steps, and then scaled by `step`."""

    random: Random
    tiny: bool  # whether it must stay small enough to enumerate
    size: int  # about how many tasks it will have
    longest: int  # of the durations, in steps
    span: int  # of the dates, in steps
    step: int
    origin: int

    @property
    def model(self) -> Problem: ...

    def chance(self, probability: float) -> bool: ...

    def length(self, low: int, high: int) -> int: ...

    def some(self, things: Sequence[Machine]) -> list[Machine]: ...


class Reach(NamedTuple):
    """A constraint's share of the horizon: how much later than without it an optimal schedule may end."""

    date: int | None = None  # the last that it names; after it, the constraint only repeats itself
    period: int = 1  # with which it repeats
    delay: int = 0  # the most by which it holds up the tasks, in all
    delay_per_task: int = 0
    is_open: bool = False  # whether it may hold them up any further, so that the above is only a first guess


NO_REACH = Reach()


class Capacity(NamedTuple):
    limit: int
    needs: dict[int, int]  # by task; one of length 0 needs nothing all the same


class Topic(IntEnum):
    """Where a constraint comes in a sentence, or in a list of violations."""

    DATES = auto()
    ORDER = auto()
    MACHINES = auto()
    OTHER = auto()


class Constraint(ABC):
    """A record of one constraint. It names tasks and machines by index, and only ever forbids schedules.

    A kind must write the abstract methods. The others say what it implies and tolerates, for searches to make
    use of; their defaults promise nothing.
    """

    __slots__ = ()

    noun: ClassVar[str]  # completes "the model has ..."
    section: ClassVar[str]  # its key in JSON; empty if it has none
    precedes_tasks: ClassVar[bool] = False  # whether tasks refer to it, so that it is read before them
    topic: ClassVar[Topic] = Topic.OTHER
    sees_jobs: ClassVar[bool] = True  # whether it may matter to it which job a task is in
    monotone: ClassVar[bool] = False  # whether leaving out a task can never cost the others their schedule

    @abstractmethod
    def violations(self, model: Problem, timing: Timing) -> Iterable[str]:
        """What it means: the ways in which a schedule breaks it, in the user's units."""

    @abstractmethod
    def reach(self, model: Problem) -> Reach: ...

    @abstractmethod
    def restricted(self, place: Place) -> Self | None:
        """For a model with only some of the tasks; None if it goes with those left out."""

    @abstractmethod
    def words(self, model: Problem) -> Iterable[str]:
        """Phrases that complete "these tasks cannot be scheduled together, given ..."."""

    @abstractmethod
    def entries(self, model: Problem) -> Iterable[Any]:
        """What stands for it in its section of the JSON format."""

    @classmethod
    @abstractmethod
    def load(cls, model: Problem, entry: Any) -> None:
        """Add what one of those entries says to the model, or raise `ModelError`."""

    @classmethod
    @abstractmethod
    def draw(cls, dice: Dice) -> None:
        """Add some of this kind to a random model. It has its tasks, unless the kind `precedes_tasks`."""

    def in_part(self, model: Problem, place: Place) -> Self | None:
        """As `restricted`, for a kind that must look at the tasks left out to ask no more than it did."""
        return self.restricted(place)

    def features(self, model: Problem) -> Iterable[str]:
        """Algorithms list the features that they honour, and refuse a model with any other."""
        return (self.noun,)

    def count(self, model: Problem) -> int:
        """Roughly how many things `violations` looks at."""
        return 1

    def refuse_overflow(self, model: Problem) -> None:  # noqa: B027
        """Raise `ModelError` if a solver could not compute with it."""

    def implied(self) -> Iterable[Constraint]:
        """Records of simpler kinds, such as precedences, that hold because of it."""
        return ()

    def growths(self) -> Iterable[Growth]:
        """How large each sum can get that a solver computes for it from times."""
        return ()

    def disjunctive_sets(self) -> Iterable[Sequence[int]]:
        """Sets of tasks of which, because of it, no two run at once."""
        return ()

    def capacities(self, model: Problem) -> Iterable[Capacity]:
        """Amounts that, because of it, the tasks running at one time do not exceed."""
        return ()

    def shared_machines(self) -> Iterable[int]:
        """The machines that it lets run several tasks at once. It alone then says which may overlap there."""
        return ()

    def start_windows(self) -> Iterable[tuple[int, int, int]]:
        """(task, earliest, latest) for the tasks that, because of it, must start within these times."""
        return ()

    def stretched(self, model: Problem) -> Iterable[tuple[int, Mode]]:
        """The (task, mode) pairs whose length it may make exceed the mode's own. It checks those lengths."""
        return ()

    def machines(self, model: Problem) -> Iterable[int]:
        """The machines that it may tell apart from others that are alike."""
        return range(len(model.machines))

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        """What it adds to the tasks' own entries in JSON: (task, key, value)."""
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self | None:
        """With each length and each date changed; None if that would not change its schedules alike."""
        return None

    def mirrored(self, model: Problem) -> Self | None:
        """With time running backwards; None if it has no mirror image."""
        return None

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        """What it says, in a form that does not depend on how it was said. `hosts` label the machines."""
        return (self,)


class TabularConstraint(Constraint):
    """A kind that says something of many tasks or machines. A model has one record, which grows in place."""

    __slots__ = ()

    @abstractmethod
    def __bool__(self) -> bool:
        """Whether anything has been entered."""

    @abstractmethod
    def restricted(self, place: Place) -> Self:
        """It shares no container with this one."""

    def extensions(self) -> list[object]:
        """What it says beyond what its kind could in release 1.0; empty if nothing."""
        return []

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        """Phrases that complete "this machine with ...", if so many tasks can use it."""
        return ()


Kind = TypeVar("Kind", bound=Constraint)
TableKind = TypeVar("TableKind", bound=TabularConstraint)


class Constraints:
    """A model's records, by kind. It refuses a kind that is not among `kinds`, whose order it keeps."""

    def __init__(self, kinds: Sequence[type[Constraint]]) -> None:
        self.kinds = kinds
        self._records: dict[type[Constraint], list[Any]] = {}
        self.views: dict[type[Constraint], Any] = {}  # those handed out, which must hear of additions

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"views": {}}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constraints) and list(self) == list(other)

    def __iter__(self) -> Iterator[Constraint]:
        for _, records in self.by_kind():
            yield from records

    def by_kind(self) -> Iterator[tuple[type[Constraint], list[Constraint]]]:
        """The kinds that the model uses."""
        return iter([(kind, records) for kind, records in self._records.items() if records and records[0]])

    def of(self, kind: type[Kind]) -> list[Kind]:
        """The list itself, in the order of adding."""
        if kind not in self._records:
            if kind not in self.kinds:
                raise ModelError(f"unknown kind of constraint {kind.__name__}")
            self._records = self._with(kind, [])
        return self._records[kind]

    def _with(self, kind: type[Constraint], records: list[Any]) -> dict[type[Constraint], list[Any]]:
        lists = self._records | {kind: records}
        return {one: lists[one] for one in self.kinds if one in lists}

    def table(self, kind: type[TableKind]) -> TableKind:
        records = self._records.get(kind) or self.of(kind)
        if not records:
            records.append(kind())
        table: TableKind = records[0]
        return table

    def add(self, record: Constraint) -> None:
        self.of(type(record)).append(record)
        if type(record) in self.views:
            self.views[type(record)].catch_up()

    def with_records(self, kind: type[Kind], records: list[Kind]) -> Constraints:
        """With this very list for one kind. The lists of the other kinds are shared."""
        new = Constraints(self.kinds)
        new._records = self._with(kind, records)
        new.views = {other: view for other, view in self.views.items() if other is not kind}
        return new

    def changed(self, change: Callable[[Constraint], Constraint | None]) -> Constraints:
        """Each record as `change` makes it, without those for which that is None."""
        new = Constraints(self.kinds)
        for kind, records in self.by_kind():
            new._records[kind] = [record for record in map(change, records) if record is not None]
        return new

    def copy(self, size: int) -> Constraints:
        """For a copy of a model of this size. Only tables can change, so other records are shared."""
        new = Constraints(self.kinds)
        for kind, records in self.by_kind():
            is_table = issubclass(kind, TabularConstraint)
            new._records[kind] = [records[0].restricted(range(size))] if is_table else records.copy()
        return new


def distinct_tasks(model: Problem, tasks: Iterable[Task | str]) -> tuple[int, ...]:
    group = tuple(map(model.index_of, tasks))
    if len(set(group)) < len(group):
        twice = next(index for index in group if group.count(index) > 1)
        raise ModelError(f"task {model.names[twice]!r} is listed twice")
    return group


def stated_or_implied(model: Problem, kind: type[Kind]) -> Sequence[Kind]:
    """The model's records of this kind, and those that its other records imply."""
    others = (one for record in _answering(model, "implied") for one in record.implied())
    implied = [one for one in others if isinstance(one, kind)]
    return model.constraints.of(kind) + implied if implied else model.constraints.of(kind)


def disjunctive_sets(model: Problem) -> list[Sequence[int]]:
    """The sets of tasks that run one at a time although they need not share a machine."""
    return [tasks for record in _answering(model, "disjunctive_sets") for tasks in record.disjunctive_sets()]


def shared_machines(model: Problem) -> set[int]:
    """Those that need not run one task at a time. Whatever counts on that must leave them out."""
    return {
        machine for record in _answering(model, "shared_machines") for machine in record.shared_machines()
    }


def capacities(model: Problem) -> list[Capacity]:
    return [capacity for record in _answering(model, "capacities") for capacity in record.capacities(model)]


def start_windows(model: Problem) -> dict[int, tuple[int, int]]:
    """By task, the earliest and the latest start that the constraints allow, where they name any."""
    windows: dict[int, tuple[int, int]] = {}
    for record in _answering(model, "start_windows"):
        for task, earliest, latest in record.start_windows():
            opens, closes = windows.get(task, (earliest, latest))
            windows[task] = max(opens, earliest), min(closes, latest)
    return windows


def growths(model: Problem) -> set[Growth]:
    return {growth for record in _answering(model, "growths") for growth in record.growths()}


def stretched_modes(model: Problem) -> set[tuple[int, Mode]]:
    """The (task, mode) pairs in which a task may last longer than the mode says."""
    return {pair for record in _answering(model, "stretched") for pair in record.stretched(model)}


def extensions(model: Problem) -> list[object]:
    firsts = (records[0] for _, records in model.constraints.by_kind())
    return [part for table in firsts if isinstance(table, TabularConstraint) for part in table.extensions()]


def _answering(model: Problem, question: str) -> Iterator[Constraint]:
    """The records whose kind has its own answer. This spares a walk through a million others."""
    for kind, records in model.constraints.by_kind():
        if getattr(kind, question) is not getattr(Constraint, question):
            yield from records
