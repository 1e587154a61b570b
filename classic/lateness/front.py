"""The makespan against the maximum lateness."""

from collections.abc import Callable

from dueline.classic.lateness.bisection import front_orders
from dueline.classic.lateness.jobs import LatenessJobs, machine_refusal, undated_refusal
from dueline.classic.lateness.special import DECISIONS, special_class
from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, objective_value, task_due_dates
from dueline.instances.schedule import Schedule
from dueline.instances.values import MAX_VALUE
from dueline.search.pareto import Caps, ParetoSweep, Point, Values, ending_by

_CRITERIA = (Objective.MAKESPAN, Objective.MAX_LATENESS)
_ANY_LATENESS = 2 * MAX_VALUE


class LatenessSweep(ParetoSweep):
    """A cap on lateness is a deadline for each task that has a due date."""

    def labels(self) -> tuple[str, ...]:
        return tuple(criterion.value for criterion in _CRITERIA)

    def method(self, algorithm: str) -> tuple[str, Callable[[], None]]:
        plain = algorithm == "auto" and not (machine_refusal(self.model) or undated_refusal(self.model))
        name = special_class(self.model) if plain else None
        return ("engine", self.run) if name is None else (name, lambda: self._descend(name))

    def _descend(self, name: str) -> None:
        jobs, pace = LatenessJobs.of(self.model), Pace(self.limits)
        for order in front_orders(jobs, DECISIONS[name](jobs, pace), pace):
            self.archive.add(Point(jobs.values(order), Schedule.from_order(self.model, order)))

    def loosest_caps(self) -> Caps:
        return (_ANY_LATENESS,)

    def lowest_caps(self) -> Caps:
        model = self.model
        sure = (
            model.releases[task] + model.durations[task] - due
            for task, due in enumerate(task_due_dates(model, Objective.MAX_LATENESS))
            if due is not None and task not in model.optional
        )
        return (max(sure, default=0),)  # a maximum over nothing that is sure to run is at least 0

    def measure(self, schedule: Schedule) -> Values:
        return tuple(objective_value(schedule, criterion) for criterion in _CRITERIA)

    def capped(self, caps: Caps) -> Model:
        dues = task_due_dates(self.model, Objective.MAX_LATENESS)
        return ending_by(self.model, [None if due is None else due + caps[0] for due in dues])

    def polish(self, point: Point, caps: Caps) -> None:
        self.minimize(ending_by(self.model, [point.values[0]] * self.model.size), _CRITERIA[1], point)
