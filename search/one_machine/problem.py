"""An optimisation problem, and the bounds on its optimum that a search narrows."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.one_machine.jobs import Jobs, picked


@final
class OneMachineProblem:
    """Minimise the maximum lateness of `jobs`, each ending by its hard `deadline`, which may be INFINITY."""

    def __init__(self, jobs: Jobs, deadline: vec[i64]) -> None:
        self.jobs = jobs
        self.deadline = deadline
        self.has_deadlines = False
        self.horizon = horizon_of(jobs.release, jobs.duration)
        self.ceiling: i64 = -INFINITY  # no order that meets the deadlines is later than this
        for job in range(jobs.size):
            self.has_deadlines = self.has_deadlines or deadline[job] < self.horizon
            self.ceiling = max(self.ceiling, min(deadline[job], self.horizon) - jobs.due[job])

    def subset(self, members: vec[i64]) -> OneMachineProblem:
        return OneMachineProblem(self.jobs.subset(members), picked(self.deadline, members))

    def windows(self, lateness: i64) -> Jobs:
        """The jobs, each due at the time it must end by if none is to be later than this."""
        jobs = self.jobs
        due = filled(jobs.size, 0)
        for job in range(jobs.size):
            due[job] = min(jobs.due[job] + lateness, min(self.deadline[job], self.horizon))
        return jobs.with_windows(jobs.release, due)

    def value(self, order: vec[i64]) -> i64:
        """The maximum lateness of an order that keeps the arcs; INFINITY if it misses a deadline."""
        jobs = self.jobs
        if self.has_deadlines and jobs.with_windows(jobs.release, self.deadline).lateness(order) > 0:
            return INFINITY
        return jobs.lateness(order)


def without_deadlines(jobs: Jobs) -> OneMachineProblem:
    return OneMachineProblem(jobs, filled(jobs.size, INFINITY))


def horizon_of(release: vec[i64], duration: vec[i64]) -> i64:
    """No order ends after this."""
    last: i64 = -INFINITY
    work: i64 = 0
    for job in range(len(release)):
        last = max(last, release[job])
        work += duration[job]
    return last + work


@final
class Bracket:
    """The optimum is at least `low`, and `high` is the value of the best `order`.

    Until there is an order, `high` is just above the ceiling; if `low` reaches that, there is none, and
    `culprits` are jobs that have none even alone. `on_change` hears of each improvement.
    """

    def __init__(
        self, problem: OneMachineProblem, on_change: Callable[[Bracket], None] | None = None
    ) -> None:
        self.problem = problem
        self.low: i64 = -INFINITY
        self.high: i64 = problem.ceiling + 1
        self.order = vec[i64]()
        self.culprits = vec[i64]()
        self._on_change = on_change

    def is_open(self) -> bool:
        return self.low < self.high

    def has_bound(self) -> bool:
        return self.low > -INFINITY

    def is_infeasible(self) -> bool:
        return self.low > self.problem.ceiling and self.high > self.problem.ceiling

    def offer(self, order: vec[i64]) -> None:
        value = self.problem.value(order)
        if value < self.high:
            self.high, self.order = value, order[:]
            self._changed()

    def beat(self, value: i64) -> None:
        """A schedule of this value is known elsewhere, so only better orders count."""
        if value < self.high:
            self.high, self.order = value, vec[i64]()

    def raise_to(self, bound: i64) -> None:
        if min(bound, self.high) > self.low:
            self.low = min(bound, self.high)
            self._changed()

    def _changed(self) -> None:
        if self._on_change is not None:
            self._on_change(self)
