"""One machine with releases and due dates, as three columns."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from dueline.classic.admission import require
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, task_due_dates

PROBLEM = "1|r_j|L_max"
Order = list[int]

# What only an objective reads is no obstacle to the functions here, which bring their own.
_HARMLESS = frozenset(
    {Feature.RELEASES, Feature.UNDATED_TASKS, Feature.WEIGHTS, Feature.JOB_COSTS, Feature.SEVERAL_OBJECTIVES}
)


class LatenessJobs(NamedTuple):
    """Durations are positive. An order is timed greedily: each job starts as early as it can."""

    releases: list[int]
    durations: list[int]
    dues: list[int]

    @classmethod
    def of(cls, model: Model) -> "LatenessJobs":
        """The columns of a model known to be in the class. A missing due date counts as 0."""
        dues = task_due_dates(model, Objective.MAX_LATENESS)
        return cls(model.releases, model.durations, [due or 0 for due in dues])

    @classmethod
    def checked(cls, model: Model) -> "LatenessJobs":
        """The columns of a model, whatever its objective; `UnsupportedError` if it is outside the class."""
        require(machine_refusal(model) or undated_refusal(model), PROBLEM)
        return cls.of(model)

    @property
    def size(self) -> int:
        return len(self.durations)

    def slacks(self) -> list[int]:
        return [due - release - duration for release, duration, due in zip(*self, strict=True)]

    def by_release(self) -> Order:
        return sorted(range(self.size), key=self.releases.__getitem__)

    def by_due_date(self) -> Order:
        return sorted(range(self.size), key=self.dues.__getitem__)

    def latenesses(self, order: Iterable[int]) -> list[int]:
        releases, durations, dues = self
        time = min(releases)
        values = []
        for job in order:
            time = max(time, releases[job]) + durations[job]
            values.append(time - dues[job])
        return values

    def values(self, order: Order) -> tuple[int, int]:
        """The makespan and the maximum lateness of an order."""
        values = self.latenesses(order)
        return values[-1] + self.dues[order[-1]], max(values)


Decision = Callable[[int], Order | None]
"""Given a most allowed lateness, an order of least makespan that keeps to it, or None."""


def machine_refusal(model: Model, also: Collection[Feature] = ()) -> str | None:
    """Why the model is more than tasks with releases on one machine, whatever its objective."""
    if not model.size:
        return "the model has no tasks"
    return outside_class(model, tuple(Objective), _HARMLESS.union(also))


def undated_refusal(model: Model) -> str | None:
    dues = task_due_dates(model, Objective.MAX_LATENESS)
    return f"task {model.names[dues.index(None)]!r} has no due date" if None in dues else None


def refusal(model: Model) -> str | None:
    """Why the model is not 1|r_j|L_max."""
    if model.objectives != (Objective.MAX_LATENESS,):
        return outside_class(model, [Objective.MAX_LATENESS], ())
    return machine_refusal(model) or undated_refusal(model)
