"""What an objective is made of: terms, each of which knows its value and whether it is regular."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from enum import Enum, auto
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Self

import attrs

from dueline.instances.entities import NO_JOB, Job, TaskTable
from dueline.instances.json_values import Record
from dueline.instances.timing import Timing


class Unit(Enum):
    """What a value is measured in. It tells how to show one, and how large one can grow."""

    TIME = auto()
    WEIGHT = auto()
    WEIGHTED_TIME = auto()
    NUMBER = auto()  # the user's own, such as money

    @property
    def is_length(self) -> bool:
        return self in (Unit.TIME, Unit.WEIGHTED_TIME)

    @property
    def is_weighted(self) -> bool:
        return self in (Unit.WEIGHT, Unit.WEIGHTED_TIME)

    def step(self, tick: Fraction, weight_tick: Fraction) -> Fraction:
        """What 1 of it in the model is to the user."""
        return Fraction(tick if self.is_length else 1) * (weight_tick if self.is_weighted else 1)


class Growth(NamedTuple):
    """A value's size is at most `fixed`, plus `per_unit` for each unit of time that the model spans."""

    fixed: int = 0
    per_unit: int = 0


@attrs.frozen
class Term(ABC):
    """One cost of a schedule. One that carries data also writes `restricted`, `data` and `load`."""

    name: ClassVar[str]
    symbol: ClassVar[str]  # in the three-field notation, with {w} where weights would stand
    unit: ClassVar[Unit]
    needs_due_dates: ClassVar[bool] = False

    def __str__(self) -> str:
        return self.name

    @property
    @abstractmethod
    def regular(self) -> bool:
        """Whether it is never better for a task to end later.

        Only then may a search take each task as early as it can go, or a bound rest on the earliest ends.
        """

    @abstractmethod
    def value(self, model: TaskTable, timing: Timing) -> int: ...

    def regular_from(self, model: TaskTable) -> int:
        """For a term that is not regular, the time after which it is. The horizon must reach beyond it."""
        raise NotImplementedError

    def growth(self, model: TaskTable) -> Growth:
        """The default suits a term that counts each task and each job at most once, by its weight."""
        weight = total_weight(model) if self.unit.is_weighted else 1
        return Growth(per_unit=weight) if self.unit.is_length else Growth(fixed=weight)

    def least(self, model: TaskTable) -> int | None:
        """A value that no schedule is below, if one is plain to see."""
        return None

    def restricted(self, place: Mapping[int, int]) -> Self:
        """For a model with only some of the tasks, at these new indexes."""
        return self

    def data(self, model: Any) -> Record:
        """What JSON must hold of it besides its name."""
        return {}

    @classmethod
    def load(cls, model: Any, data: Record) -> Self:
        """The term that has this `data`, or a `ModelError`."""
        raise NotImplementedError


def total_weight(model: TaskTable) -> int:
    return sum(model.weights) + sum(job.weight for job in model.jobs)


class Item(NamedTuple):
    """Something that a term counts: a task or a job. It ends when the last of its tasks does."""

    tasks: tuple[int, ...]
    due: int
    weight: int


class EndTerm(Term):
    """A term that looks only at how the ends of tasks and jobs lie to their dates, and at what is skipped.

    By default it counts every task and every job that has a due date.
    """

    def task_dates(self, model: TaskTable) -> list[int | None]:
        """The date that each task's end is measured against; None if the task is not counted by itself."""
        return model.dues

    def job_dates(self, model: TaskTable) -> list[int | None]:
        return [job.due for job in model.jobs]

    def task_weights(self, model: TaskTable) -> list[int]:
        return model.weights

    def job_weight(self, job: Job) -> int:
        return job.weight

    def regular_from(self, model: TaskTable) -> int:
        return max((item.due for item in self.items(model)), default=0)

    def items(self, model: TaskTable) -> list[Item]:
        weights = self.task_weights(model)
        items = [
            Item((t,), due, weights[t]) for t, due in enumerate(self.task_dates(model)) if due is not None
        ]
        dated = [
            (job, due) for job, due in zip(model.jobs, self.job_dates(model), strict=True) if due is not None
        ]
        members: list[list[int]] = [[] for _ in range(len(model.jobs) + 1)]  # the last is NO_JOB
        for task, owner in enumerate(model.job_of if dated else ()):
            members[owner].append(task)
        of_jobs = (Item(tuple(members[job.index]), due, self.job_weight(job)) for job, due in dated)
        return items + [item for item in of_jobs if item.tasks]

    def due_dates(self, model: TaskTable) -> list[int | None]:
        """For each task, the earlier of its own date and its job's. Not to be changed: it may be a column."""
        own, of_job = self.task_dates(model), self.job_dates(model)
        if of_job.count(None) == len(of_job):
            return own
        shared = (None if job == NO_JOB else of_job[job] for job in model.job_of)
        return [
            min((due for due in pair if due is not None), default=None)
            for pair in zip(own, shared, strict=True)
        ]
