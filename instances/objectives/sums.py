"""The terms that add up a weighted cost over tasks and jobs."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple, final

from dueline.instances.entities import NO_JOB, Job, TaskTable
from dueline.instances.objectives.term import EndTerm, Growth, Unit
from dueline.instances.timing import Timing


class Rates(NamedTuple):
    """What an item of weight 1 costs."""

    per_unit_late: int = 0
    per_unit_early: int = 0
    if_late: int = 0
    if_skipped: int = 0  # if none of its tasks runs


class Sum(EndTerm):
    rates: ClassVar[Rates]

    @final  # local search works it out for itself, from the rates
    def value(self, model: TaskTable, timing: Timing) -> int:
        ends, skipped = timing.ends, timing.skipped
        if not skipped and not model.jobs:  # there may be a million tasks, so none gets an item
            rows = zip(ends, self.task_dates(model), self.task_weights(model), strict=True)
            return self._total((end - due, weight) for end, due, weight in rows if due is not None)
        items = self.items(model)
        dropped = sum(item.weight for item in items if skipped.issuperset(item.tasks))
        return self.rates.if_skipped * dropped + self._total(
            (max(ends[task] for task in item.tasks if task not in skipped) - item.due, item.weight)
            for item in items
            if not skipped.issuperset(item.tasks)
        )

    def _total(self, latenesses_and_weights: Iterable[tuple[int, int]]) -> int:
        per_unit_late, per_unit_early, if_late, _ = self.rates
        return sum(
            weight * (per_unit_late * lateness + if_late if lateness > 0 else -per_unit_early * lateness)
            for lateness, weight in latenesses_and_weights
        )


class Tardiness(Sum):
    name = "tardiness"
    symbol = "sum {w}T_j"
    unit = Unit.WEIGHTED_TIME
    regular = True
    needs_due_dates = True
    rates = Rates(per_unit_late=1)


class LateTasks(Sum):
    name = "late-tasks"
    symbol = "sum {w}U_j"
    unit = Unit.WEIGHT
    regular = True
    needs_due_dates = True
    rates = Rates(if_late=1, if_skipped=1)


class Completion(Sum):
    """The end of each job, and of each task outside a job: its lateness against time 0."""

    name = "completion"
    symbol = "sum {w}C_j"
    unit = Unit.WEIGHTED_TIME
    regular = True
    rates = Rates(per_unit_late=1, per_unit_early=-1)

    def task_dates(self, model: TaskTable) -> list[int | None]:
        return [0 if job == NO_JOB else None for job in model.job_of]

    def job_dates(self, model: TaskTable) -> list[int | None]:
        return [0] * len(model.jobs)


class SkippedTasks(Sum):
    name = "skipped-tasks"
    symbol = "sum {w}skipped_j"
    unit = Unit.WEIGHT
    regular = True
    rates = Rates(if_skipped=1)

    def task_dates(self, model: TaskTable) -> list[int | None]:
        return [0 if task in model.optional else None for task in range(model.size)]

    def job_dates(self, model: TaskTable) -> list[int | None]:
        return [None] * len(model.jobs)


class Earliness(Sum):
    name = "earliness"
    symbol = "sum {w}E_j"
    unit = Unit.WEIGHTED_TIME
    regular = False
    needs_due_dates = True
    rates = Rates(per_unit_early=1)

    def task_weights(self, model: TaskTable) -> list[int]:
        return [model.earliness_weights.get(task, weight) for task, weight in enumerate(model.weights)]

    def job_weight(self, job: Job) -> int:
        return job.weight if job.earliness_weight is None else job.earliness_weight

    def growth(self, model: TaskTable) -> Growth:
        return Growth(per_unit=sum(self.task_weights(model)) + sum(map(self.job_weight, model.jobs)))


class FlowTime(Sum):
    """How long each job, and each task outside a job, stays: its lateness against its first release."""

    name = "flow-time"
    symbol = "sum {w}F_j"
    unit = Unit.WEIGHTED_TIME
    regular = True
    rates = Rates(per_unit_late=1)

    def task_dates(self, model: TaskTable) -> list[int | None]:
        return [time if job == NO_JOB else None for job, time in _arrivals(model)]

    def job_dates(self, model: TaskTable) -> list[int | None]:
        """A job with no release of its own arrives with the first of its tasks."""
        first: dict[int, int] = {}
        for owner, time in _arrivals(model) if model.jobs else ():
            first[owner] = min(time, first.get(owner, time))
        return [first.get(job.index) if job.release is None else job.release for job in model.jobs]

    def growth(self, model: TaskTable) -> Growth:
        """It may have begun before the earliest release, which is where the model's span does."""
        dates = (date for date in (*self.task_dates(model), *self.job_dates(model)) if date is not None)
        weight = super().growth(model).per_unit
        return Growth(weight * max(0, -min(dates, default=0)), weight)


def _arrivals(model: TaskTable) -> Iterable[tuple[int, int]]:
    """Each task's job, and the release that the task had before any replanning."""
    times = (model.arrivals.get(task, release) for task, release in enumerate(model.releases))
    return zip(model.job_of, times, strict=True)
