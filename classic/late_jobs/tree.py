"""Branch and bound over which jobs are on time. Floating point steers it, and only integers prune it."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.late_jobs.knapsacks import FREE, LATE, ON_TIME, jobs_with
from dueline.classic.late_jobs.relaxation import KnapsackRelaxation

WHOLE: Final = 1e-6  # a share this near to 0 or 1 is taken for it

_NO_JOB: Final = -1
_RELIABLE: Final = 2  # the trials of a branch after which its mean loss stands in for another trial


@final
class _Node:
    def __init__(self, bound: i64, fates: bytes) -> None:
        self.bound = bound
        self.fates = fates


@final
class Tree:
    """Best bound first, and from each such node a dive.

    `examine` is given a set of jobs. It must schedule them, or prove that they clash and add rows that
    say so. It returns the weight that a set must now have to be of interest, as `needed` does at first.
    """

    def __init__(
        self, relaxation: KnapsackRelaxation, needed: i64, examine: Callable[[list[int]], int]
    ) -> None:
        self.relaxation = relaxation
        self.knapsacks = relaxation.knapsacks
        self.size = self.knapsacks.size
        self.examine = examine
        self.needed = self.knapsacks.money(needed)
        self.nodes: i64 = 0
        self.open: list[tuple[int, int, _Node]] = []
        # By 2 * job + fate: the bound lost per unit of share in its branches so far, and their number.
        self.losses = vec[float]([0.0] * (2 * self.size))
        self.trials = vec[i64]([0] * (2 * self.size))
        self.shares = vec[float]()  # at the node that is being split
        self.root_bound = relaxation.bound(self.knapsacks.all_free(), 0)
        self.root_profits = self.knapsacks.profits[:]
        self._keep(self.root_bound, self.knapsacks.all_free())

    def settled_at_root(self) -> int:
        """How many jobs the root's profits would settle by now."""
        return len([profit for profit in self.root_profits if abs(profit) > self.root_bound - self.needed])

    def most_weight(self) -> int:
        """No set that is still to be examined weighs more. Only between dives."""
        return int(self.open[0][2].bound >> self.knapsacks.shift) if self.open else -1

    def dive(self) -> None:
        node = heappop(self.open)[2]
        fates = vec[i64](list(node.fates))
        bound = min(node.bound, self._settle(fates))
        while bound >= self.needed:
            job = self._branching_job(fates, bound)
            if job == _NO_JOB:
                self._examine(jobs_with(ON_TIME, fates))
                return
            bound = min(bound, self._branch(fates, job, bound))

    def _keep(self, bound: i64, fates: vec[i64]) -> None:
        self.nodes += 1
        heappush(self.open, (-bound, -self.nodes, _Node(bound, bytes(list(fates)))))

    def _examine(self, jobs: list[int]) -> None:
        self.needed = self.knapsacks.money(self.examine(jobs))

    def _settle(self, fates: vec[i64]) -> i64:
        """The node's bound, once its relaxation is fractional or has no new set to offer."""
        examined: list[int] | None = None
        while True:
            bound = self.relaxation.bound(fates, self.needed)
            if bound < self.needed:
                return bound
            self.knapsacks.fix(fates, bound - self.needed)
            shares = self.relaxation.tableau.shares
            for job in range(self.size):
                if WHOLE < shares[job] < 1 - WHOLE:
                    return bound
            chosen = [int(job) for job in range(self.size) if shares[job] > 0.5]
            if chosen == examined:
                return bound
            examined = chosen
            self._examine(chosen)

    def _branching_job(self, fates: vec[i64], bound: i64) -> i64:
        """The fractional job whose branches promise to lose most; failing that, any free job."""
        shares = self.relaxation.tableau.shares[:]
        self.shares = shares
        best: i64 = _NO_JOB
        most = -1.0
        for job in range(self.size):
            if fates[job] == FREE:
                score = 0.0
                if WHOLE < shares[job] < 1 - WHOLE:
                    score = self._loss(fates, job, LATE, bound) * self._loss(fates, job, ON_TIME, bound)
                if score > most:
                    best, most = job, score
        return best

    def _loss(self, fates: vec[i64], job: i64, fate: i64, bound: i64) -> float:
        """What the bound is expected to lose by this branch (reliability branching)."""
        branch = 2 * job + fate
        if self.trials[branch] < _RELIABLE:
            fates[job] = fate
            self._learn(job, fate, bound, self.relaxation.bound(fates, self.needed))
            fates[job] = FREE
        mean = self.losses[branch] / float(self.trials[branch])
        return mean * abs(float(fate) - self.shares[job]) + float(bound) * 1e-12

    def _learn(self, job: i64, fate: i64, before: i64, after: i64) -> None:
        change = abs(float(fate) - self.shares[job])
        if change > WHOLE:
            lost = max(0, before - max(after, 2 * self.needed - before - self.knapsacks.money(1)))
            self.losses[2 * job + fate] += float(lost) / change
            self.trials[2 * job + fate] += 1

    def _branch(self, fates: vec[i64], job: i64, bound: i64) -> i64:
        """Keep one child for later, turn `fates` into the other, and return that one's bound."""
        fate: i64 = ON_TIME if self.shares[job] > 0.5 else LATE
        other = fates[:]
        other[job], fates[job] = ON_TIME - fate, fate
        aside = self.relaxation.bound(other, self.needed)
        self._learn(job, ON_TIME - fate, bound, aside)
        if aside >= self.needed:
            self.knapsacks.fix(other, aside - self.needed)
            self._keep(min(bound, aside), other)
        ahead = self._settle(fates)
        self._learn(job, fate, bound, ahead)
        self.nodes += 1
        return ahead
