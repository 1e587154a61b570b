"""Several heuristics that take turns on one run. Work is counted, never timed, so it all repeats itself."""

from collections.abc import Callable
from typing import Protocol

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.engine.vectors import INFINITY
from dueline.instances.schedule import Schedule
from dueline.search.local.dispatch import first_schedule
from dueline.search.local.earnings import Earnings
from dueline.search.run import Run

_NANOSECONDS_PER_SLICE = 1_000_000
_LONGEST_TURN = 5 * MILLISECOND
_NO_SCHEDULE = INFINITY // 2  # a search that has none yet has a value beyond this


class LocalSearch(Protocol):
    """It keeps its own best schedule. One that minds several objectives counts its `improvements`."""

    def value(self) -> int:
        """The first objective of that schedule."""

    def schedule(self) -> Schedule: ...

    def adopt(self, schedule: Schedule) -> None:
        """Go on from a feasible schedule found elsewhere."""

    def advance(self, work: int, goal: int) -> int:
        """Search for about `work` nanoseconds, or until the value is `goal`; return the work counted."""


class Panelist:
    """One search, built at its first turn. `virtual_time` adds up its work, divided by its share."""

    def __init__(self, build: Callable[[], LocalSearch | None], floor: float) -> None:
        self.build = build
        self.search: LocalSearch | None = None
        self.earnings = Earnings(floor)
        self.head_start = 0  # work that it gets before those after it in the panel, and outside the books
        self.virtual_time = 0.0
        self.known: Schedule | None = None  # the run's best when the search last saw it
        self.reported = 0

    def take_turn(self, run: Run, search: LocalSearch, work: int) -> int:
        """Search for about `work` steps, and offer the run any better schedule; return the work."""
        if run.best is not None and run.best is not self.known:
            search.adopt(run.best)
        goal = -INFINITY if run.lower is None or len(run.objectives) > 1 else max(run.lower, -INFINITY)
        budget = left = max(1000 * work // MICROSECOND, 1)  # moves are priced more finely than in steps
        try:
            while left > 0 and search.value() > goal:
                run.limits.check()
                left -= search.advance(min(left, _NANOSECONDS_PER_SLICE), goal)
        finally:
            self._report(run, search)
        return max(work, (budget - left) * MICROSECOND // 1000)

    def _report(self, run: Run, search: LocalSearch) -> None:
        improvements = getattr(search, "improvements", 0)
        most = _NO_SCHEDULE if run.upper is None else run.upper
        may_win_a_tie = len(run.objectives) > 1 and improvements > self.reported
        if search.value() < most or (search.value() == most and may_win_a_tie):
            run.offer(search.schedule(), search.value())
        self.reported, self.known = improvements, run.best


class Improver:
    """The search with the least virtual time goes next."""

    def __init__(self, run: Run, make_panel: Callable[[], list[Panelist]]) -> None:
        self.run = run
        self._make_panel = make_panel
        self.panel: list[Panelist] = []
        self._work = 0
        self._budget = 0

    def step(self, work: int) -> None:
        """Search for about `work` steps. A turn that overruns is paid for by the next step."""
        run = self.run
        if run.best is None and not self.panel:
            first_schedule(run)
        if run.closed:
            return
        self.panel = self.panel or self._make_panel()
        self._budget += work
        while self._budget > 0 and not run.closed:
            run.limits.check()
            self._turn(min(self.panel, key=lambda one: (one.head_start <= 0, one.virtual_time)))

    def _turn(self, one: Panelist) -> None:
        run, before = self.run, self.run.upper
        one.search = one.search or one.build()
        if one.search is None:
            self.panel.remove(one)
            return
        work = one.take_turn(
            run, one.search, min(self._budget, one.head_start or _LONGEST_TURN, _LONGEST_TURN)
        )
        self._budget -= work
        if one.head_start:
            one.head_start = max(0, one.head_start - work)
        else:
            gain = 0 if before is None or run.upper is None else before - run.upper
            one.earnings.record(gain, work, self._work)
            one.virtual_time += work / one.earnings.share([other.earnings for other in self.panel])
        self._work += work
