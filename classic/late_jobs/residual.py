"""What is left to decide once some jobs are known to be on time, and others to be late."""

from collections.abc import Callable, Iterable
from math import gcd

from dueline.classic.late_jobs.energy import Cut
from dueline.classic.late_jobs.gomory import gomory_cut
from dueline.classic.late_jobs.knapsacks import MOST_LIMIT, Knapsacks
from dueline.classic.late_jobs.relaxation import KnapsackRelaxation

_FRACTIONAL = 0.01
_CUTS_PER_ROUND = 20


class Residual:
    """The relaxation over the `free` jobs, which it knows by their places in that list.

    Its rows hold for every set of them that can be on time beside the jobs `on_time`. Its methods take and
    give rows, shares and sets in the jobs' own numbers.
    """

    def __init__(
        self, weights: list[int], on_time: set[int], free: list[int], check: Callable[[], None]
    ) -> None:
        self.weights, self.on_time, self.free, self.check = weights, on_time, free, check
        self.secured = sum(weights[job] for job in on_time)
        self.knapsacks = Knapsacks([weights[job] for job in free], check)
        self.relaxation = KnapsackRelaxation(self.knapsacks)
        self.rows: list[Cut] = []  # those of the knapsacks, by place
        self.most_jobs = len(free)
        self.gomory_rows: set[int] = set()

    def add(self, cuts: Iterable[Cut]) -> None:
        for terms, limit in cuts:
            self.check()
            taken = sum(size for job, size in terms.items() if job in self.on_time)
            self._add(
                Cut({at: terms[job] for at, job in enumerate(self.free) if job in terms}, limit - taken)
            )

    def _add(self, cut: Cut) -> None:
        if cut.limit < 0:
            self.knapsacks.refute()
        elif sum(cut.terms.values()) > cut.limit:
            row = _tightened(cut)
            self.rows.append(row)
            self.knapsacks.add([row.terms.get(at, 0) for at in range(len(self.free))], row.limit)

    def cuts(self, indexes: Iterable[int]) -> list[Cut]:
        rows = (self.rows[index] for index in indexes)
        return [Cut({self.free[at]: size for at, size in terms.items()}, limit) for terms, limit in rows]

    def chosen(self, places: Iterable[int]) -> list[int]:
        return sorted([*self.on_time, *(self.free[at] for at in places)])

    def shares(self) -> list[float]:
        shares = [float(job in self.on_time) for job in range(len(self.weights))]
        for job, share in zip(self.free, self.relaxation.shares(), strict=True):
            shares[job] = share
        return shares

    def shrunk(self, needed: int) -> "Residual":
        """Without slack Gomory cuts, or the jobs that are settled if the free ones must weigh `needed`."""
        on_time, free = self.relaxation.verdicts(needed)
        rest = Residual(self.weights, set(self.chosen(on_time)), [self.free[at] for at in free], self.check)
        rest.add(self.cuts(index for index in range(len(self.rows)) if index not in self.gomory_rows))
        before, tight = len(rest.rows), self.relaxation.tableau.duals()
        rest.add(self.cuts(row.index for row, _ in tight if row.index in self.gomory_rows))
        rest.gomory_rows.update(range(before, len(rest.rows)))
        return rest

    def add_gomory_cuts(self) -> None:
        shares, before = self.relaxation.shares(), len(self.rows)
        fractional = [at for at, share in enumerate(shares) if _FRACTIONAL < share < 1 - _FRACTIONAL]
        for at in sorted(fractional, key=lambda at: abs(shares[at] - 0.5))[:_CUTS_PER_ROUND]:
            self.check()
            multiples = [(self.rows[row.index], by) for row, by in self.relaxation.tableau.combination(at)]
            self._add(gomory_cut(multiples, shares))
        self.gomory_rows.update(range(before, len(self.rows)))

    def add_count(self) -> None:
        """Limit the number of jobs, without which nearly equal weights leave a gap of most of a job."""
        count = Knapsacks([1] * len(self.free), self.check)
        count.rows = list(self.knapsacks.rows)
        most = KnapsackRelaxation(count).most_weight()
        if most < self.most_jobs:
            self.most_jobs = most
            self._add(Cut(dict.fromkeys(range(len(self.free)), 1), most))


def _tightened(cut: Cut) -> Cut:
    """The row in small numbers. No size need be more than all exceed the limit by, or than fills it."""
    excess = sum(cut.terms.values()) - cut.limit
    sizes = {job: min(size, excess) for job, size in cut.terms.items()}
    limit = sum(sizes.values()) - excess
    divisor = max(gcd(*sizes.values()), limit // MOST_LIMIT + 1)
    limit //= divisor
    return Cut(
        {job: min(size // divisor, limit + 1) for job, size in sizes.items() if size >= divisor}, limit
    )
