"""The front of the makespan against any objective, which is capped as one of higher priority would be."""

from collections.abc import Callable

from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.derive import copy_of
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective, objective_value
from dueline.instances.schedule import Schedule
from dueline.search.pareto import Archive, Caps, ParetoSweep, Point, Values, ending_by
from dueline.search.run import Options


class CostSweep(ParetoSweep):
    def __init__(self, model: Model, goal: Goal, limits: Limits, options: Options) -> None:
        super().__init__(model, Archive(), limits, options)
        self.goal = goal

    def labels(self) -> tuple[str, ...]:
        return str(Objective.MAKESPAN), str(self.goal)

    def method(self, algorithm: str) -> tuple[str, Callable[[], None]]:
        return "engine", self.run

    def loosest_caps(self) -> Caps:
        return (INFINITY,)

    def lowest_caps(self) -> Caps:
        return (-INFINITY,)

    def measure(self, schedule: Schedule) -> Values:
        return objective_value(schedule, Objective.MAKESPAN), objective_value(schedule, self.goal)

    def capped(self, caps: Caps) -> Model:
        return copy_of(self.model)

    def ceilings(self, caps: Caps) -> dict[Goal, int]:
        return {} if caps == self.loosest_caps() else {self.goal: caps[0]}

    def polish(self, point: Point, caps: Caps) -> None:
        self.minimize(ending_by(self.model, [point.values[0]] * self.model.size), self.goal, point)
