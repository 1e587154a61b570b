"""Solves one cut-out."""

from abc import ABC, abstractmethod
from functools import partial

from dueline.engine.literals import at_most
from dueline.engine.meter import MICROSECOND
from dueline.instances.objectives import Goal, objective_value
from dueline.instances.values import MAX_SUM_BITS
from dueline.search.encoding.encoding import Encoding
from dueline.search.neighbourhoods.cutouts.costs import PartGoal
from dueline.search.neighbourhoods.cutouts.cut import Cutout
from dueline.search.neighbourhoods.cutouts.pressure import Pressure
from dueline.search.neighbourhoods.descent import Slices, descend
from dueline.search.neighbourhoods.frame import Frame, lean_run
from dueline.search.run import Run

_STEPS_PER_TASK = 3 * MICROSECOND  # to read a solution


class CutSolver(ABC):
    """`best` is the part's best schedule so far. The `goals` are its objective, then those with ceilings."""

    encoding: Encoding

    def __init__(self, cut: Cutout, goals: list[Goal]) -> None:
        self.goals = goals
        cut.model.stated_objectives = (goals[0],)
        self.start = self.best = cut.current()
        self.values = [objective_value(self.start, goal) for goal in goals]

    @property
    def rises(self) -> list[int]:
        """By how much the best schedule changes each goal."""
        pairs = zip(self.goals, self.values, strict=True)
        return [objective_value(self.best, goal) - value for goal, value in pairs]

    @abstractmethod
    def solve(self, work: int) -> Slices[bool]:
        """Says whether this much work was enough to see all."""

    def _spend_on_a_solution(self) -> None:
        self.encoding.store.meter.spend(_STEPS_PER_TASK * self.encoding.model.size)


class PressingSolver(CutSolver):
    """For the objective first, and then for the pressure. Each goal with a ceiling may rise by its `room`."""

    def __init__(
        self, run: Run, cut: Cutout, goals: list[Goal], rooms: list[int], pressure: Pressure
    ) -> None:
        super().__init__(cut, goals)
        self.second = PartGoal(((pressure, 1),))
        side = run.side_run(cut.model)
        capped = zip(goals[1:], self.values[1:], rooms[1:], strict=True)
        side.ceilings = {goal: value + room for goal, value, room in capped} | {
            self.second: 1 << MAX_SUM_BITS
        }
        self.encoding = Encoding(lean_run(side))

    def solve(self, work: int) -> Slices[bool]:
        encoding, exhausted = self.encoding, True
        encoding.store.require_at_most(encoding.cost, self.values[0])
        for goal, view in ((self.goals[0], encoding.cost), (self.second, encoding.capped[self.second])):
            if not encoding.store.propagate():
                return True
            encoding.steer_to(self.best)
            encoding.solver.assume([at_most(view, objective_value(self.best, goal) - 1)], lasting=False)
            exhausted &= yield from descend(encoding.solver, view, work // 2, partial(self._take, view))
            encoding.solver.forget_all()
            encoding.store.require_at_most(view, objective_value(self.best, goal))
        return exhausted

    def _take(self, view: int) -> int:
        self.best = self.encoding.tasks.schedule()
        self._spend_on_a_solution()
        return int(self.encoding.store.domains.lower[view])


class FlowSolver(CutSolver):
    """For a cut whose times the cheapest flow gives. It wants no pressure, since waiting pays."""

    def __init__(self, run: Run, cut: Cutout, goals: list[Goal]) -> None:
        super().__init__(cut, goals)
        self.frame = Frame(run.side_run(cut.model))
        self.encoding, self.closes = self.frame.encoding, cut.closes

    def solve(self, work: int) -> Slices[bool]:
        frame = self.frame
        frame.steer_to(self.start, self.values[0])
        frame.keep(self.start)
        if not frame.enter(list(range(len(self.start.starts))), [], self.values[0] - 1, self.closes):
            return True
        return (yield from descend(frame.solver, self.encoding.cost, work, self._take))

    def _take(self) -> int:
        found = self.frame.solution()
        self._spend_on_a_solution()
        if (value := self.frame.cost_of(found)) <= self.values[0]:
            self.best = found
        return value
