"""The front of the makespan against the resources' peaks, for any model."""

from collections.abc import Callable

import attrs

from dueline.classic.admission import require
from dueline.classic.peaks import overlap_graphs
from dueline.classic.peaks.loads import peaks_of
from dueline.instances.constraints.resources import Resources
from dueline.instances.derive import copy_of
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, objective_value
from dueline.instances.schedule import Schedule
from dueline.search.pareto import Caps, ParetoSweep, Point, Values, ending_by


class PeakSweep(ParetoSweep):
    """A cap on a peak is a capacity. The engine minimises no peak, so each is found by bisection."""

    def labels(self) -> tuple[str, ...]:
        return (Objective.MAKESPAN.value, *(resource.name for resource in self.model.resources))

    def method(self, algorithm: str) -> tuple[str, Callable[[], None]]:
        if algorithm != "interval-graphs":
            return "engine", self.run
        require(overlap_graphs.refusal(self.model), overlap_graphs.PROBLEM)
        return algorithm, lambda: overlap_graphs.fill_front(self.model, self.archive, self.limits)

    def loosest_caps(self) -> Caps:
        return tuple(map(self.model.constraints.table(Resources).greatest_capacity, self.model.resources))

    def lowest_caps(self) -> Caps:
        durations, optional = self.model.durations, self.model.optional
        return tuple(
            max(
                (amount for task, amount in use.items() if durations[task] and task not in optional),
                default=0,
            )
            for use in self.model.demands
        )

    def measure(self, schedule: Schedule) -> Values:
        return (objective_value(schedule, Objective.MAKESPAN), *peaks_of(schedule))

    def capped(self, caps: Caps) -> Model:
        model = copy_of(self.model)
        model.resources[:] = [
            attrs.evolve(old, capacity=min(old.capacity, caps[old.index])) for old in model.resources
        ]
        for resource, changes in model.constraints.table(Resources).changes.items():
            changes[:] = [old._replace(capacity=min(old.capacity, caps[resource])) for old in changes]
        return model

    def polish(self, point: Point, caps: Caps) -> None:
        ends = [point.values[0]] * self.model.size
        for place, low in enumerate(self.lowest_caps()):
            while low < point.values[1 + place]:
                middle = (low + point.values[1 + place]) // 2
                trial = (*point.values[1 : 1 + place], middle, *caps[place + 1 :])
                found = self.find(ending_by(self.capped(trial), ends))
                if found is None:
                    low = middle + 1
                else:
                    point = found
