"""Can every job meet its due date? The arguments are tried from the cheapest up."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.one_machine.conflict_search import ConflictSearch
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.guarded import GuardedDispatch
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, FitVerdict, Jobs, marked, picked
from dueline.search.one_machine.pivots import PivotSplit, pivots_of
from dueline.search.one_machine.prefix_search import MOST_JOBS, PrefixSearch
from dueline.search.one_machine.ranked import Ranked
from dueline.search.one_machine.store_search import StoreSearch

FIRST_BUDGET: Final = 60_000
"""Steps for each search of a first attempt. Later attempts multiply it by `BUDGET_GROWTH`."""
BUDGET_GROWTH: Final = 4

_STEPS_PER_JOB: Final = 240  # every search gets these on top, so that it can at least reach the last job
_GROWTH_ROUNDS: Final = 6


@final
class Feasibility:
    """`rules` are the disjunctive rules for the searches on the store."""

    def __init__(self, rules: frozenset[str], effort: Effort) -> None:
        self.rules = rules
        self.effort = effort

    def settle(self, jobs: Jobs) -> FitVerdict:
        """`decide` with ever larger budgets. The verdict is OPEN only at the node limit."""
        steps: i64 = FIRST_BUDGET
        while True:
            verdict = self.decide(jobs, steps)
            if verdict.kind != OPEN or not self.effort.allows(INFINITY):
                return verdict
            steps *= BUDGET_GROWTH

    def decide(self, jobs: Jobs, steps: i64) -> FitVerdict:
        """Give each of a bounded number of searches about this many steps."""
        tight = jobs.tightened()
        verdict = self._quickly(tight, steps)
        if verdict.kind == OPEN and self.effort.allows(INFINITY):
            verdict = self._from_critical_jobs(tight, verdict.jobs, steps)
        if verdict.kind == CLASHES:
            verdict.jobs = jobs.with_causes(verdict.jobs, tight)
        return verdict

    def _quickly(self, jobs: Jobs, steps: i64) -> FitVerdict:
        """The preemptive bound, guarded dispatch from either end, then the search that needs no store."""
        ranked = Ranked(jobs, self.effort)
        excess = ranked.preemptive_bound()
        if excess > 0:
            return FitVerdict(CLASHES, ranked.overloaded(), excess)
        order = GuardedDispatch(ranked, 0, self.effort).order()
        if jobs.lateness(order) <= 0:
            return FitVerdict(FITS, order)
        mirror = Ranked(jobs.mirrored(), self.effort)
        order = jobs.reflected(GuardedDispatch(mirror, 0, self.effort).order())
        if jobs.lateness(order) <= 0:
            return FitVerdict(FITS, order)
        return ConflictSearch(jobs, self.effort).run(steps + _STEPS_PER_JOB * jobs.size)

    def _from_critical_jobs(self, jobs: Jobs, trouble: vec[i64], steps: i64) -> FitVerdict:
        """Solve the jobs that gave trouble alone, and add to them until the rest fit around their order."""
        is_critical = filled(jobs.size, 0)
        count: i64 = 0
        for _ in range(_GROWTH_ROUNDS):
            for job in trouble:
                is_critical[job] = 1
            critical = marked(is_critical)
            if len(critical) == count or 4 * len(critical) > 3 * jobs.size:
                break
            count = len(critical)
            alone = self._thoroughly(jobs.subset(critical), steps)
            if alone.kind == OPEN:
                break
            if alone.kind == CLASHES:
                return FitVerdict(CLASHES, picked(critical, alone.jobs))
            planned = _following(jobs, picked(critical, alone.jobs))
            tight = planned.tightened()
            around = self._quickly(tight, steps)
            if around.kind == FITS:
                return around
            trouble = planned.with_causes(around.jobs, tight)
        return self._thoroughly(jobs, steps)

    def _thoroughly(self, jobs: Jobs, steps: i64) -> FitVerdict:
        """Subset sums, then three complete searches, each good where the others are not."""
        verdict = self._around_pivots(jobs, steps)
        if verdict.kind != OPEN or jobs.size * _STEPS_PER_JOB > steps:
            return verdict
        verdict = StoreSearch(jobs, False, self.rules, self.effort).find(steps)
        if verdict.kind == OPEN and jobs.size <= MOST_JOBS:
            verdict = PrefixSearch(jobs, 2 * steps, self.effort).run()
        if verdict.kind == OPEN:
            verdict = StoreSearch(jobs, True, self.rules, self.effort).find(steps)
        return verdict

    def _around_pivots(self, jobs: Jobs, steps: i64) -> FitVerdict:
        """Any one pivot may prove a clash. If none does, fill the bins between them from the left."""
        last_step = self.effort.meter.steps + 4 * (steps + _STEPS_PER_JOB * jobs.size)
        guess = jobs
        for pivot in pivots_of(jobs):
            if self.effort.meter.steps > last_step:
                break
            split = PivotSplit(jobs, pivot, self.effort)
            verdict = split.decide(steps)
            if verdict.kind == CLASHES:
                return verdict
            if guess is not jobs:
                split = PivotSplit(guess, pivot, self.effort)
                verdict = split.decide(steps)
            if verdict.kind == FITS:
                guess = split.narrowed(verdict.jobs)
        if guess is not jobs:
            verdict = self._quickly(guess.tightened(), steps)
            if verdict.kind == FITS:
                return verdict
        return FitVerdict(OPEN, vec[i64]())


def _following(jobs: Jobs, plan: vec[i64]) -> Jobs:
    """The windows that the jobs of the plan have if they run in its order."""
    release, due = jobs.release[:], jobs.due[:]
    last = len(plan) - 1
    for index in range(last):
        early, late = plan[index], plan[last - index]
        release[plan[index + 1]] = max(release[plan[index + 1]], release[early] + jobs.duration[early])
        due[plan[last - index - 1]] = min(due[plan[last - index - 1]], due[late] - jobs.duration[late])
    return jobs.with_windows(release, due)
