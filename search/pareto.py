"""Pareto fronts of the makespan against other criteria, and the sweep that finds one with the engine."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from operator import le

import attrs

from dueline.engine.limits import LimitReached, Limits, StopCause
from dueline.instances.derive import copy_of
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.schedule import Schedule
from dueline.instances.values import MAX_VALUE
from dueline.search.presolve import presolved
from dueline.search.run import Options, Run

Values = tuple[int, ...]
"""The makespan, then the other criteria."""
Caps = tuple[int, ...]
"""The most that each criterion other than the makespan may be."""

_SHARE_OF_ONE_SOLVE = 0.5


@attrs.frozen
class Point:
    """A schedule and its values, the makespan first. If `proved`, no schedule dominates it."""

    values: Values
    schedule: Schedule = attrs.field(repr=False, eq=False)
    proved: bool = True


@attrs.frozen(kw_only=True)
class Front:
    """The best trade-offs, by rising makespan. `labels` names the values of each point.

    If `complete`, every schedule is matched or beaten by a point on all criteria at once, and a front
    without points means that the model is infeasible. Otherwise `stopped_by` names the limit.
    """

    labels: tuple[str, ...]
    points: tuple[Point, ...]
    complete: bool
    algorithm: str = ""
    seconds: float = 0.0
    stopped_by: str | None = attrs.field(default=None, repr=False)


def _within(values: Sequence[int], caps: Sequence[int]) -> bool:
    return all(map(le, values, caps))


class Archive:
    """The points found so far that no other dominates."""

    def __init__(self) -> None:
        self.points: list[Point] = []

    def covers(self, values: Values) -> bool:
        return any(_within(point.values, values) for point in self.points)

    def add(self, point: Point) -> None:
        if point.proved or not self.covers(point.values):
            self.points = [*(old for old in self.points if not _within(point.values, old.values)), point]

    def best_within(self, caps: Caps) -> Point | None:
        fitting = (point for point in self.points if _within(point.values[1:], caps))
        return min(fitting, key=lambda point: point.values, default=None)


def ending_by(model: Model, times: Sequence[int | None]) -> Model:
    """A copy in which each task, if it runs, also ends by its entry of `times`."""
    copy = copy_of(model)
    for task, (time, deadline) in enumerate(zip(times, model.deadlines, strict=True)):
        if time is not None and time < (MAX_VALUE if deadline is None else deadline):
            copy.deadlines[task] = max(time, model.releases[task] - 1)  # any earlier is as impossible
    return copy


class ParetoSweep(ABC):
    """The exact front of any model, by repeated solves under caps on the criteria after the makespan.

    The lexicographically least schedule under some caps is on the front. Any other point under those caps
    is below it in some criterion, so each cap in turn is lowered to just under its value.

    A solve gets half the remaining time, so that one hard point does not hide the rest. The sweep is
    repeated, starting from what it has found, until no solve is cut short.
    """

    def __init__(self, model: Model, archive: Archive, limits: Limits, options: Options) -> None:
        self.model = model
        self.archive = archive
        self.limits = limits
        self.options = options
        self._settled: list[tuple[Caps, Point | None]] = []
        self._cut_short = 0

    @abstractmethod
    def labels(self) -> tuple[str, ...]: ...

    @abstractmethod
    def method(self, algorithm: str) -> tuple[str, Callable[[], None]]:
        """The name of the method that answers this request, and the call that fills the archive."""

    @abstractmethod
    def loosest_caps(self) -> Caps:
        """Caps that every schedule meets."""

    @abstractmethod
    def lowest_caps(self) -> Caps:
        """No schedule has a criterion below its entry."""

    @abstractmethod
    def measure(self, schedule: Schedule) -> Values: ...

    @abstractmethod
    def capped(self, caps: Caps) -> Model:
        """A copy of the model whose schedules are those that meet the caps."""

    @abstractmethod
    def polish(self, point: Point, caps: Caps) -> None:
        """Archive the lexicographically least schedule that has this point's makespan and meets the caps."""

    def ceilings(self, caps: Caps) -> dict[Goal, int]:
        """What of the caps the `capped` model does not say."""
        return {}

    def run(self) -> None:
        while True:
            before = self._cut_short
            self._sweep()
            if self._cut_short == before:
                return

    def _sweep(self) -> None:
        lowest = self.lowest_caps()
        queue = deque([self.loosest_caps()])
        seen = set(queue)
        while queue:
            self.limits.check()
            caps = queue.popleft()
            point = self._least_within(caps)
            for place, value in enumerate(() if point is None else point.values[1:]):
                lowered = (*caps[:place], value - 1, *caps[place + 1 :])
                if value > lowest[place] and lowered not in seen:
                    seen.add(lowered)
                    queue.append(lowered)

    def _least_within(self, caps: Caps) -> Point | None:
        for looser, known in self._settled:
            if _within(caps, looser) and (known is None or _within(known.values[1:], caps)):
                return known
        before = self._cut_short
        point = self.minimize(
            self.capped(caps), Objective.MAKESPAN, self.archive.best_within(caps), self.ceilings(caps)
        )
        if point is not None:
            self.polish(point, caps)
            point = self.archive.best_within(caps)
        if self._cut_short == before:
            self._settled.append((caps, point))
            if point is not None:
                self.archive.add(attrs.evolve(point, proved=True))
        return point

    def minimize(
        self, model: Model, objective: Goal, start: Point | None, ceilings: Mapping[Goal, int] | None = None
    ) -> Point | None:
        """The best schedule found for a capped model, beginning with one that it is known to have."""
        from dueline.search.portfolio.auto import solve_auto

        return self._solve(model, objective, start, solve_auto, ceilings or {})

    def find(self, model: Model) -> Point | None:
        """Any schedule of a capped model."""
        from dueline.search.portfolio.auto import find_any

        return self._solve(model, Objective.MAKESPAN, None, find_any, {})

    def _solve(
        self,
        model: Model,
        objective: Goal,
        start: Point | None,
        solver: Callable[[Run], None],
        ceilings: Mapping[Goal, int],
    ) -> Point | None:
        model.minimize(objective)
        run = Run(model, self.limits.share(_SHARE_OF_ONE_SOLVE), self.options, ceilings)
        if start is not None:
            run.offer(attrs.evolve(start.schedule, model=model))
        point = None
        try:
            presolved(solver)(run)
        except LimitReached as limit:
            if limit.cause is not StopCause.TIME_LIMIT:
                raise
            self._cut_short += 1
            self.limits.check()
        finally:
            if run.best is not None:
                schedule = attrs.evolve(run.best, model=self.model)
                point = Point(self.measure(schedule), schedule, proved=False)
                self.archive.add(point)
        return point
