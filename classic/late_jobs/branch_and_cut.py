"""Branch and cut over the sets of jobs on time (Sadykov 2008; Lazarev 2019, chapter 4)."""

from collections.abc import Collection

from dueline.classic.late_jobs.edge_cuts import lifted_cut
from dueline.classic.late_jobs.energy import Cut, energy_row
from dueline.classic.late_jobs.jobs import ENDLESS_NODES, Jobs
from dueline.classic.late_jobs.overloads import overloads
from dueline.instances.errors import InternalError
from dueline.reference.linear import LinearProgram, Row
from dueline.search.one_machine.arrays import order_or_core
from dueline.search.run import Run

_QUICK_NODES = 1000
_ROWS_PER_ROUND = 10
_MAX_COEFFICIENT = 1 << 17
_TOLERANCE = 1e-3


class Master:
    """A 0/1 variable for each job, with the energy rows that prove useful and the cuts found on the way.

    The caller knows that only the `allowed` jobs can be on time in a schedule better than the run's
    best. Every set that the integer solver proposes is scheduled, in integers, before it counts.
    """

    def __init__(self, run: Run, jobs: Jobs, allowed: Collection[int]) -> None:
        self.run, self.jobs = run, jobs
        self.columns = jobs.releases, jobs.durations, jobs.dues
        self.program = LinearProgram(run.limits)
        self.intervals: set[tuple[int, int]] = set()
        free = {*allowed, *(job for job, on_time in self._hint().items() if on_time)}
        for job, weight in enumerate(jobs.weights):
            self.program.add_variable(0, job in free, cost=-weight, integer=True)

    def branch_and_check(self) -> None:
        """One search tree, in which each integer point is checked as it is met."""
        self._tighten_root()
        if self.run.closed:
            return
        best = self.program.solve_integer(
            self._separate, on_bound=self._bound, hint=self._hint(), seed=self.run.options.seed
        )
        if best is None or round(-best.objective) != self.jobs.gain(self.run):
            raise InternalError("the integer solver's optimum is not the best set of jobs that it proposed")
        self.run.prove_optimal()

    def loop(self) -> None:
        """Solve the master afresh after every cut. The first point that is accepted is optimal."""
        self._tighten_root()
        while not self.run.closed:
            best = self.program.solve_integer(on_bound=self._bound, seed=self.run.options.seed)
            assert best is not None, "the empty set satisfies every row"
            self._bound(best.objective)
            for row in self._separate(best.values):
                self.program.add_row(*row)

    def _bound(self, cost: float) -> None:
        self.jobs.limit_gain_roughly(self.run, -cost)

    def _hint(self) -> dict[int, float]:
        assert self.run.best is not None
        ends, dues = self.run.best.ends, self.run.model.dues
        return {job: ends[task] <= (dues[task] or 0) for job, task in enumerate(self.jobs.tasks)}

    def _tighten_root(self) -> None:
        """Of the O(n^2) dense energy rows, add only those that the linear relaxation violates."""
        while (solution := self.program.solve_relaxation()) is not None:
            self._bound(solution.objective)
            fresh = [span for span in self._overloaded(solution.values) if span not in self.intervals]
            if not fresh:
                self._round_down(solution.values)
                return
            self.intervals.update(fresh)
            for span in fresh:
                self.program.add_row(*_row(energy_row(*self.columns, *span)))

    def _round_down(self, shares: list[float]) -> None:
        """Schedule the jobs that are wholly on time, less the lightest of each core among them."""
        selected = [job for job, share in enumerate(shares) if share > 1 - _TOLERANCE]
        while core := self._schedule(selected, _QUICK_NODES)[1]:
            selected.remove(min(core, key=self.jobs.weights.__getitem__))

    def _overloaded(self, shares: list[float]) -> list[tuple[int, int]]:
        """The most overloaded intervals, no two with the same end."""
        chosen: dict[int, int] = {}
        for excess, begin, end in sorted(overloads(self.jobs, shares, self.run.limits.check))[::-1]:
            if excess > _TOLERANCE and len(chosen) < _ROWS_PER_ROUND:
                chosen.setdefault(end, begin)
        return [(begin, end) for end, begin in chosen.items()]

    def _separate(self, values: list[float]) -> list[Row]:
        self.run.nodes += 1
        selected = [job for job, value in enumerate(values) if value > 0.5]
        return [_row(cut) for cut in self._cuts(selected)]

    def _cuts(self, selected: list[int]) -> list[Cut]:
        """No cuts if the jobs can be on time. Otherwise the last one forbids a core of them outright."""
        settled, core = self._schedule(selected, _QUICK_NODES)
        if settled and not core:
            return []
        chosen = set(selected)
        spans = self._overloaded([job in chosen for job in range(self.jobs.size)])
        cuts = [row for span in spans if (row := energy_row(*self.columns, *span)).forbids(selected)]
        if not cuts and (lifted := lifted_cut(*self.columns, chosen, self.run.limits.check)):
            cuts.append(lifted)
        if not settled:
            core = selected if cuts else self._schedule(selected, ENDLESS_NODES)[1]
        return [*cuts, Cut(dict.fromkeys(core, 1), len(core) - 1)] if core else []

    def _schedule(self, selected: list[int], nodes: int) -> tuple[bool, list[int]]:
        """Whether that many nodes settle the jobs, and a core if they clash. A schedule goes to the run."""
        if not selected:
            return True, []
        releases, durations, dues = ([column[job] for job in selected] for column in self.columns)
        order, core = order_or_core(releases, durations, dues, self.run.limits, nodes)
        if order is not None:
            self.jobs.offer(self.run, [selected[place] for place in order])
        return order is not None or core is not None, [selected[place] for place in core or []]


def _row(cut: Cut) -> Row:
    """Large coefficients are divided and rounded down: the cut stays valid, and suits floating point."""
    divisor = cut.limit // _MAX_COEFFICIENT + 1
    terms = {job: coefficient // divisor for job, coefficient in cut.terms.items() if coefficient >= divisor}
    return Row(terms, high=cut.limit // divisor)
