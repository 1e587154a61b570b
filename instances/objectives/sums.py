"""The terms that add up a weighted cost over tasks and jobs."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple, final

from dueline.instances.entities import NO_JOB, Job, TaskTable
from dueline.instances.objectives.term import EndTerm, Unit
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
            rows = zip(ends, self.task_dates(model), model.weights, strict=True)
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

    def job_date(self, job: Job) -> int | None:
        return 0


class SkippedTasks(Sum):
    name = "skipped-tasks"
    symbol = "sum {w}skipped_j"
    unit = Unit.WEIGHT
    regular = True
    rates = Rates(if_skipped=1)

    def task_dates(self, model: TaskTable) -> list[int | None]:
        return [0 if task in model.optional else None for task in range(model.size)]

    def job_date(self, job: Job) -> int | None:
        return None
