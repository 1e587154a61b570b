"""The jobs of a one-machine model whose order decides its total tardiness."""

from collections.abc import Iterable

import attrs

from dueline.classic.pace import Pace
from dueline.engine.limits import Limits
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule
from dueline.search.run import Run

PROBLEM = "1||sum T_j"


def refusal(model: Model, *more: Feature) -> str | None:
    """Tasks with no due date or no weight cost nothing. The others must all weigh the same."""
    allowed = (Feature.ZERO_DURATIONS, Feature.UNDATED_TASKS, Feature.WEIGHTS, *more)
    reason = outside_class(model, [Objective.TARDINESS], allowed)
    if reason is None and len({model.weights[task] for task in counted(model)}) > 1:
        return "the model has different weights"
    return reason


def counted(model: Model) -> list[int]:
    return [task for task, due in enumerate(model.dues) if due is not None and model.weights[task]]


@attrs.frozen
class TardinessJobs:
    """The tasks that count and take time, by due date and then duration, with their release as time 0.

    The tasks of length 0 run in `front` of them, and those that cost nothing after them. An order costs the
    model `weight` times the sum of its tardiness and `unavoidable`.
    """

    model: Model
    tasks: list[int]
    durations: list[int]
    dues: list[int]
    front: list[int]
    weight: int
    unavoidable: int

    @classmethod
    def of(cls, model: Model, limits: Limits | None = None, *, clamped: bool = False) -> "TardinessJobs":
        """`clamped` moves the due dates into the span of the jobs, which changes all costs alike."""
        pace = Pace(limits)
        p, origin, tasks = model.durations, model.releases[0], counted(model)
        weight = model.weights[tasks[0]] if tasks else 0
        dues = [0 if due is None else due - origin for due in pace.over(model.dues)]
        front = [task for task in tasks if not p[task]]
        unavoidable = sum(-dues[task] for task in (tasks if clamped else front) if dues[task] < 0)
        if clamped:
            span = sum(p[task] for task in tasks)
            dues = [min(max(due, 0), span) for due in pace.over(dues)]
        tasks = pace.sorted([task for task in tasks if p[task]], lambda task: (dues[task], p[task]))
        return cls(model, tasks, [p[t] for t in tasks], [dues[t] for t in tasks], front, weight, unavoidable)

    @property
    def size(self) -> int:
        return len(self.tasks)

    def cost(self, order: Iterable[int], start: int = 0) -> int:
        total = 0
        for job in order:
            start += self.durations[job]
            if start > self.dues[job]:
                total += start - self.dues[job]
        return total

    def offer(self, run: Run, order: list[int]) -> None:
        tasks = self.front + [self.tasks[job] for job in order]
        tasks += sorted(set(range(self.model.size)).difference(tasks))
        value = self.weight * (self.cost(order) + self.unavoidable)
        run.offer(Schedule.from_order(self.model, tasks), value)

    def offer_optimum(self, run: Run, order: list[int]) -> None:
        self.offer(run, order)
        self.raise_bound(run, self.cost(order))

    def raise_bound(self, run: Run, cost: int) -> None:
        run.raise_bound(self.weight * (cost + self.unavoidable))

    def best_cost(self, run: Run) -> int:
        """No less than the optimum: the cost that would match the run's best schedule."""
        assert run.upper is not None
        return run.upper // self.weight - self.unavoidable
