"""The exact branch and cut over the sets of jobs on time (Sadykov 2008; Lazarev 2019, chapter 4)."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from dueline.classic.late_jobs.energy import Cut
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.residual import Residual
from dueline.classic.late_jobs.separation import Separator
from dueline.classic.late_jobs.tree import Tree
from dueline.classic.pace import Pace
from dueline.search.run import Run

_FIRST_NODES = 500
_GOMORY_ROUNDS = 10
_SHARE_WORTH_A_RESTART = 5  # one in this many of the free jobs
_BYTES_PER_NODE = 250
_LEAST_EXCESS = 0.01


class Master:
    """Finds and proves the optimum. Only the `allowed` jobs may be on time in a better schedule.

    The root's profits settle more jobs with each better schedule, and the search then restarts on the rest.
    """

    def __init__(self, run: Run, jobs: WeightedJobs, allowed: Iterable[int]) -> None:
        self.run, self.jobs = run, jobs
        self.separator = Separator(run, jobs)
        self.lightest = list(accumulate(sorted(jobs.weights)))
        self.most_jobs = jobs.size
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
            if self.run.closed:
                return
            shares = self.residual.shares()
            rows = self.separator.fresh_energy_rows(shares) or self._fresh_count(sum(shares))
            if not rows:
                return
            self.residual.add(rows)

    def _fresh_count(self, count: float) -> list[Cut]:
        """A row against this many jobs, if even the lightest would weigh more than the run's bound allows."""
        assert self.run.lower is not None
        most = bisect_right(self.lightest, (self.jobs.all_late - self.run.lower) // self.jobs.weight_unit)
        if most + _LEAST_EXCESS > min(count, self.most_jobs):
            return []
        self.most_jobs = most
        return [Cut(dict.fromkeys(range(self.jobs.size), 1), most)]

    def _strengthen_root(self) -> None:
        self._shrink()
        for _ in range(_GOMORY_ROUNDS):
            self.residual.add_count()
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
        """Until the end, that many nodes, or a schedule or a bound good enough to restart for."""
        self._shrink()
        if self.run.closed:
            return
        tree, pace = Tree(self.residual.relaxation, self._needed(), self._examine), Pace(self.run.limits)
        size, counted, count = len(self.residual.free), self.run.nodes, sum(self.residual.shares())
        while not self.run.closed and (nodes is None or tree.nodes < nodes):
            needed = self._needed()
            tree.dive()
            self.run.nodes = counted + tree.nodes
            self._limit(tree.most_weight())
            if self.run.limits.megabytes is None:
                pace.reserve(len(tree.open) * (size + _BYTES_PER_NODE))
            if rows := self._fresh_count(count):
                self.residual.add(rows)
                return
            if self._needed() > needed and tree.settled_at_root() * _SHARE_WORTH_A_RESTART > size:
                return

    def _examine(self, places: list[int]) -> int:
        self.residual.add(self.separator.cuts(self.residual.chosen(places)))
        return self._needed()
