"""The terms that take the worst of the tasks."""

from typing import final

from dueline.instances.entities import TaskTable
from dueline.instances.objectives.term import EndTerm, Growth, Unit
from dueline.instances.timing import Timing, running


class Maximum(EndTerm):
    """The largest end minus date. It is at least 0 when nothing that it counts is sure to run."""

    unit = Unit.TIME
    regular = True

    @final  # local search works it out for itself
    def value(self, model: TaskTable, timing: Timing) -> int:
        dues, ends = self.due_dates(model), timing.ends
        if not model.optional and not timing.skipped:
            return max((end - due for end, due in zip(ends, dues, strict=True) if due is not None), default=0)
        dated = {task: due for task, due in enumerate(dues) if due is not None}
        lateness = [ends[task] - due for task, due in dated.items() if task not in timing.skipped]
        return max(lateness + [0] * model.optional.issuperset(dated), default=0)


class MaxLateness(Maximum):
    name = "max-lateness"
    symbol = "L_max"
    needs_due_dates = True


class Makespan(Maximum):
    name = "makespan"
    symbol = "C_max"

    def task_dates(self, model: TaskTable) -> list[int | None]:
        return [0] * model.size

    def job_dates(self, model: TaskTable) -> list[int | None]:
        return [None] * len(model.jobs)


class MaxTardiness(EndTerm):
    """The largest weight times time past the due date."""

    name = "max-tardiness"
    symbol = "max {w}T_j"
    unit = Unit.WEIGHTED_TIME
    regular = True
    needs_due_dates = True

    def value(self, model: TaskTable, timing: Timing) -> int:
        ends = (
            (timing.ends[task], item) for item in self.items(model) for task in running(timing, item.tasks)
        )
        return max((item.weight * (end - item.due) for end, item in ends if end > item.due), default=0)

    def growth(self, model: TaskTable) -> Growth:
        return Growth(per_unit=max((*model.weights, *(job.weight for job in model.jobs)), default=0))
