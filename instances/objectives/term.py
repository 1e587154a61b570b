"""What an objective is made of: terms, each of which knows its value and whether it is regular."""

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import ClassVar, NamedTuple

import attrs

from dueline.instances.entities import NO_JOB, Job, TaskTable
from dueline.instances.timing import Timing


class Unit(Enum):
    """What a value is measured in. It tells how to show one, and how large one can grow."""

    TIME = auto()
    WEIGHT = auto()
    WEIGHTED_TIME = auto()


@attrs.frozen
class Term(ABC):
    """One cost of a schedule.

    A term is `regular` if it is never better for a task to end later. Only then may a search take each task
    as early as it can go, or a bound rest on the earliest ends.
    """

    name: ClassVar[str]
    symbol: ClassVar[str]  # in the three-field notation, with {w} where weights would stand
    unit: ClassVar[Unit]
    regular: ClassVar[bool]
    needs_due_dates: ClassVar[bool] = False

    @abstractmethod
    def value(self, model: TaskTable, timing: Timing) -> int: ...

    def regular_from(self, model: TaskTable) -> int:
        """For a term that is not regular, the time after which it is. The horizon must reach beyond it."""
        raise NotImplementedError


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

    def job_date(self, job: Job) -> int | None:
        return job.due

    def regular_from(self, model: TaskTable) -> int:
        return max((item.due for item in self.items(model)), default=0)

    def items(self, model: TaskTable) -> list[Item]:
        weights = model.weights
        items = [
            Item((t,), due, weights[t]) for t, due in enumerate(self.task_dates(model)) if due is not None
        ]
        dated = [(job, due) for job in model.jobs if (due := self.job_date(job)) is not None]
        members: list[list[int]] = [[] for _ in range(len(model.jobs) + 1)]  # the last is NO_JOB
        for task, owner in enumerate(model.job_of if dated else ()):
            members[owner].append(task)
        return items + [Item(tuple(members[j.index]), due, j.weight) for j, due in dated if members[j.index]]

    def due_dates(self, model: TaskTable) -> list[int | None]:
        """For each task, the earlier of its own date and its job's. Not to be changed: it may be a column."""
        own, of_job = self.task_dates(model), [self.job_date(job) for job in model.jobs]
        if of_job.count(None) == len(of_job):
            return own
        shared = (None if job == NO_JOB else of_job[job] for job in model.job_of)
        return [
            min((due for due in pair if due is not None), default=None)
            for pair in zip(own, shared, strict=True)
        ]
