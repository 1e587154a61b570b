"""The exact branch and cut over the sets of jobs on time (Sadykov 2008; Lazarev 2019, chapter 4)."""

from collections.abc import Iterable

from dueline.classic.late_jobs.energy import Cut
from dueline.classic.late_jobs.jobs import Jobs
from dueline.classic.late_jobs.residual import Residual
from dueline.classic.late_jobs.separation import Separator
from dueline.classic.late_jobs.tree import Tree
from dueline.classic.pace import Pace
from dueline.search.run import Run

_FIRST_NODES = 500
_GOMORY_ROUNDS = 10
_SHARE_WORTH_A_RESTART = 5  # one in this many of the free jobs
_BYTES_PER_NODE = 250


class Master:
    """Finds and proves the optimum. Only the `allowed` jobs may be on time in a better schedule.

    The root's profits settle more jobs with each better schedule, and the search then restarts on the rest.
    """

    def __init__(self, run: Run, jobs: Jobs, allowed: Iterable[int]) -> None:
        self.run, self.jobs = run, jobs
        self.separator = Separator(run, jobs)
        self.residual = Residual(jobs.weights, set(), list(allowed), run.limits.check)

    def bound_root(self) -> None:
        """Give the run the bound of the energy rows, and a schedule near their optimum."""
        self._relax()
        if not self.run.closed:
            self.separator.round_down(self.residual.shares())

    def rows(self) -> list[Cut]:
        return self.residual.cuts(range(len(self.residual.rows)))

    def solve(self) -> None:
        """Most instances fall to a short search, which also finds the schedule that makes cuts worthwhile."""
        self.bound_root()
        self._search(_FIRST_NODES)
        while not self.run.closed:
            self._strengthen_root()
            self._search(None)

    def _needed(self) -> int:
        """The weight that the free jobs must add to beat the best schedule."""
        return self.jobs.gain(self.run) + 1 - self.residual.secured

    def _limit(self, most: int) -> None:
        self.jobs.limit_gain(self.run, self.residual.secured + most if most >= 0 else 0)

    def _relax(self) -> None:
        """Solve the root, with the energy rows that it violates."""
        while True:
            self._limit(self.residual.relaxation.most_weight())
            rows = [] if self.run.closed else self.separator.fresh_energy_rows(self.residual.shares())
            if not rows:
                return
            self.residual.add(rows)

    def _strengthen_root(self) -> None:
        self._shrink()
        self.residual.add_count()
        for _ in range(_GOMORY_ROUNDS):
            self._relax()
            if self.run.closed:
                return
            self.residual.add_gomory_cuts()

    def _shrink(self) -> None:
        self._relax()
        if not self.run.closed:
            self.residual = self.residual.shrunk(self._needed())
            self._relax()

    def _search(self, nodes: int | None) -> None:
        """Until the end, that many nodes, or a schedule good enough to restart for."""
        self._shrink()
        if self.run.closed:
            return
        tree, pace = Tree(self.residual.relaxation, self._needed(), self._examine), Pace(self.run.limits)
        size, counted = len(self.residual.free), self.run.nodes
        while not self.run.closed and (nodes is None or tree.nodes < nodes):
            needed = self._needed()
            tree.dive()
            self.run.nodes = counted + tree.nodes
            self._limit(tree.most_weight())
            if self.run.limits.megabytes is None:
                pace.reserve(len(tree.open) * (size + _BYTES_PER_NODE))
            if self._needed() > needed and tree.settled_at_root() * _SHARE_WORTH_A_RESTART > size:
                return

    def _examine(self, places: list[int]) -> int:
        self.residual.add(self.separator.cuts(self.residual.chosen(places)))
        return self._needed()
