"""Schedules the sets of jobs that a search proposes, and finds rows against those that clash."""

from math import inf

from dueline.classic.late_jobs.edge_cuts import lifted_cut
from dueline.classic.late_jobs.energy import Cut, energy_row
from dueline.classic.late_jobs.idle_cuts import IdleCuts
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.overloads import overloads
from dueline.engine.vectors import INFINITY
from dueline.search.one_machine.arrays import order_or_core
from dueline.search.run import Run

_QUICK_NODES = 1000
_ROWS_PER_ROUND = 10
_TOLERANCE = 1e-3


class Separator:
    """Every row it gives is made in integers, and holds for every set of jobs that can be on time."""

    def __init__(self, run: Run, jobs: WeightedJobs) -> None:
        self.run, self.jobs = run, jobs
        self.columns = jobs.releases, jobs.durations, jobs.dues
        self.forwards = IdleCuts(*self.columns, run.limits)
        self.backwards = self.forwards.mirrored()
        self.intervals: set[tuple[int, int]] = set()

    def fresh_energy_rows(self, shares: list[float]) -> list[Cut]:
        """Of the O(n^2) dense energy rows, a few that these shares violate. None is given twice."""
        fresh = [span for span in self._fullest(shares, _TOLERANCE) if span not in self.intervals]
        self.intervals.update(fresh)
        return [energy_row(*self.columns, *span) for span in fresh]

    def round_down(self, shares: list[float]) -> None:
        """Schedule the jobs that are wholly on time, less the lightest of each core among them."""
        selected = [job for job, share in enumerate(shares) if share > 1 - _TOLERANCE]
        while core := self._schedule(selected, _QUICK_NODES)[1]:
            selected.remove(min(core, key=self.jobs.weights.__getitem__))

    def cuts(self, selected: list[int]) -> list[Cut]:
        """No cuts if the jobs can be on time. Otherwise the last one forbids a core of them outright."""
        settled, core = self._schedule(selected, _QUICK_NODES)
        if settled and not core:
            return []
        cuts = self._strong_cuts(selected, core or selected)
        if not settled:
            core = selected if cuts else self._schedule(selected, INFINITY)[1]
        return [*cuts, Cut(dict.fromkeys(core, 1), len(core) - 1)] if core else []

    def _strong_cuts(self, selected: list[int], suspects: list[int]) -> list[Cut]:
        """Of the first kind that the selected jobs violate: energy, idling, or edge-finding."""
        chosen = set(selected)
        spans = self._fullest([float(job in chosen) for job in range(self.jobs.size)], -inf)
        if cuts := [row for span in spans if (row := energy_row(*self.columns, *span)).forbids(selected)]:
            return cuts
        releases, _, dues = self.columns
        hull = min(releases[job] for job in suspects), max(dues[job] for job in suspects)
        begins, ends = map(set, zip(hull, *spans[:1], strict=True))
        cuts = [
            *(cut for begin in begins for cut in self.forwards.cuts(chosen, begin)),
            *(cut for end in ends for cut in self.backwards.cuts(chosen, -end)),
        ]
        if not cuts and (lifted := lifted_cut(*self.columns, set(suspects), self.run.limits.check)):
            cuts.append(lifted)
        return cuts

    def _fullest(self, shares: list[float], least_excess: float) -> list[tuple[int, int]]:
        """The most overloaded intervals, no two with the same end."""
        chosen: dict[int, int] = {}
        for excess, begin, end in sorted(overloads(self.jobs, shares, self.run.limits.check))[::-1]:
            if excess > least_excess and len(chosen) < _ROWS_PER_ROUND:
                chosen.setdefault(end, begin)
        return [(begin, end) for end, begin in chosen.items()]

    def _schedule(self, selected: list[int], nodes: int) -> tuple[bool, list[int]]:
        """Whether that many nodes settle the jobs, and a core if they clash. A schedule goes to the run."""
        if not selected:
            return True, []
        releases, durations, dues = ([column[job] for job in selected] for column in self.columns)
        order, core = order_or_core(releases, durations, dues, self.run.limits, nodes)
        if order is not None:
            self.jobs.offer(self.run, [selected[place] for place in order])
        return order is not None or core is not None, [selected[place] for place in core or []]
