"""Solves one cut-out: for the objective first, and then for the pressure."""

from dueline.engine.literals import at_most
from dueline.engine.meter import MICROSECOND
from dueline.instances.objectives import objective_value
from dueline.search.encoding.encoding import Encoding
from dueline.search.neighbourhoods.cutouts.costs import CostCutter, PartGoal
from dueline.search.neighbourhoods.cutouts.cut import Cutout
from dueline.search.neighbourhoods.cutouts.pressure import Pressure
from dueline.search.neighbourhoods.descent import Slices, descend
from dueline.search.neighbourhoods.frame import lean_run
from dueline.search.run import Run

_STEPS_PER_TASK = 3 * MICROSECOND  # to read a solution


class CutSolver:
    """`best` is the part's best schedule so far. `rises` is by how much that changes each of the `goals`.

    The goals are the run's objective and then those with ceilings, each of which may rise by its `room`.
    """

    def __init__(
        self, run: Run, cut: Cutout, costs: CostCutter, rooms: list[int], pressure: Pressure
    ) -> None:
        self.goals = [costs.goal_for(cut, goal) for goal in (run.objective, *run.ceilings)]
        self.second = PartGoal(((pressure, 1),))
        cut.model.stated_objectives = (self.goals[0],)
        self.start = self.best = cut.current()
        self.values = [objective_value(self.start, goal) for goal in self.goals]
        side = run.side_run(cut.model)
        side.ceilings = {
            goal: value + room for goal, value, room in zip(self.goals, self.values, rooms, strict=True)
        }
        del side.ceilings[self.goals[0]]
        side.ceilings[self.second] = (cut.closes - cut.opens) * sum(weight for _, weight in pressure.weights)
        self.encoding = Encoding(lean_run(side))

    @property
    def rises(self) -> list[int]:
        pairs = zip(self.goals, self.values, strict=True)
        return [objective_value(self.best, goal) - value for goal, value in pairs]

    def solve(self, work: int) -> Slices[bool]:
        """Each of the two gets so much work. Says whether that was enough for both."""
        encoding, exhausted = self.encoding, True
        encoding.store.require_at_most(encoding.cost, self.values[0])
        for goal, view in ((self.goals[0], encoding.cost), (self.second, encoding.capped[self.second])):
            if not encoding.store.propagate():
                return True
            encoding.steer_to(self.best)
            encoding.solver.assume([at_most(view, objective_value(self.best, goal) - 1)], lasting=False)
            exhausted &= yield from descend(encoding.solver, view, work, self._take)
            encoding.solver.forget_all()
            encoding.store.require_at_most(view, objective_value(self.best, goal))
        return exhausted

    def _take(self) -> None:
        self.best = self.encoding.tasks.schedule()
        self.encoding.store.meter.spend(_STEPS_PER_TASK * self.encoding.model.size)
