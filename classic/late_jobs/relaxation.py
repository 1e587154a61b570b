"""The linear relaxation of a set of knapsack rows, of which only the violated ones enter the tableau."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.late_jobs.knapsacks import FREE, ON_TIME, Knapsack, Knapsacks, jobs_with
from dueline.classic.late_jobs.simplex import TOLERANCE, Tableau

_PIVOTS_BETWEEN_FRESH_STARTS: Final = 5000  # rounding errors pile up in a tableau
_ROWS_PER_ROUND: Final = 8
_MOST_ROUNDS: Final = 500


@final
class KnapsackRelaxation:
    def __init__(self, knapsacks: Knapsacks) -> None:
        self.knapsacks = knapsacks
        self.tableau = Tableau(knapsacks)

    def bound(self, fates: vec[i64], needed: i64) -> i64:
        """An exact bound, in the knapsacks' money, which is improved no further once it is below `needed`."""
        if self.tableau.pivots > _PIVOTS_BETWEEN_FRESH_STARTS:
            tight = self.tableau.duals()
            self.tableau = Tableau(self.knapsacks)
            for row, _ in tight:
                self.tableau.add(row)
        tableau = self.tableau
        tableau.drop_slack_rows()
        tableau.restrict(fates)
        bound: i64 = 0
        for _round in range(_MOST_ROUNDS):
            tableau.solve()
            bound = self.knapsacks.bound(tableau.duals(), fates)
            violated = self._violated() if bound >= needed else []
            if not violated:
                break
            for _, index in sorted(violated)[:_ROWS_PER_ROUND]:
                row = self.knapsacks.rows[index]
                if row.overfilled_by(fates):
                    return -1
                tableau.add(row)
        return bound

    def most_weight(self) -> int:
        """No set that fits weighs more; -1 if none fits."""
        return int(self.bound(self.knapsacks.all_free(), 0) >> self.knapsacks.shift)

    def verdicts(self, weight: i64) -> tuple[list[int], list[int]]:
        """The jobs that every set of this weight or more must hold, and the others that it may."""
        fates = self.knapsacks.all_free()
        self.knapsacks.fix(fates, self.bound(fates, 0) - self.knapsacks.money(weight))
        return jobs_with(ON_TIME, fates), jobs_with(FREE, fates)

    def shares(self) -> list[float]:
        return list(self.tableau.shares)

    def _violated(self) -> list[tuple[float, int]]:
        """The slack of each violated row, as a fraction of its limit, and its index."""
        found = []
        for row in self.knapsacks.rows:
            slack = _slack(row, self.tableau.shares)
            if slack < -10 * TOLERANCE:
                found.append((slack, int(row.index)))
            self.knapsacks.spend(len(row.jobs))
        return found


def _slack(row: Knapsack, shares: vec[float]) -> float:
    slack, sizes = float(row.limit), row.sizes
    for job in row.jobs:
        slack -= float(sizes[job]) * shares[job]
    return slack / float(row.limit + 1)
