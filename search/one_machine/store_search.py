"""Carlier's branching on the store, with the disjunctive rules at every node."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import DECISION, ROOT_FACT
from dueline.engine.literals import TRUE
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY, Stack, filled, identity
from dueline.propagators.disjunctive.post import fixed_length_activities, post_disjunctive
from dueline.search.one_machine.carlier import NO_BLOCKER, CarlierBranch
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, FitVerdict, Jobs
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.schrage import Schrage


class _OverBudget(Exception):
    """Ends a search from inside propagation, a single one of which can be long."""


@final
class StoreSearch:
    """Each node propagates, runs Schrage's rule on the windows left, and branches on the blocker.

    Lazarev 2019, algorithms 3.5 and 3.6. If `mirrored`, it works from the end of time backwards. An
    instance serves for one search.
    """

    def __init__(self, windows: Jobs, mirrored: bool, rules: frozenset[str], effort: Effort) -> None:
        jobs = windows.mirrored() if mirrored else windows
        self._windows = windows
        self._mirrored = mirrored
        self._effort = effort
        self._schrage = Schrage(jobs, effort.meter)
        self._last_step: i64 = INFINITY
        self._store = store = DomainStore(effort.meter.check)
        self._starts = filled(jobs.size, 0)
        self._untried = Stack()  # by level: (view, latest start) of the branch "before"
        self._counted: i64 = 0
        for job in range(jobs.size):
            release, latest_start = jobs.release[job], jobs.due[job] - jobs.duration[job]
            self._starts[job] = store.domains.new_variable(release, max(release, latest_start))
            store.require_at_most(self._starts[job], latest_start)
            effort.meter.spend(STEPS_PER_DISPATCH)
        for arc in range(len(jobs.before)):
            before, after = jobs.before[arc], jobs.after[arc]
            store.add_edge(self._starts[before], self._starts[after], jobs.duration[before], TRUE)
        post_disjunctive(store, fixed_length_activities(list(self._starts), list(jobs.duration)), rules)
        effort.tallies.extend(store.tallies.values())

    def find(self, steps: i64) -> FitVerdict:
        """Look for an order that meets every due date."""
        self._last_step = self._effort.meter.steps + steps
        self._store.meter.check = self._check
        try:
            return self._find()
        except _OverBudget:
            return FitVerdict(OPEN, vec[i64]())

    def _find(self) -> FitVerdict:
        alive = self._propagate()
        while alive or self._untried.size > 0:
            if not self._effort.allows(self._last_step):
                return FitVerdict(OPEN, vec[i64]())
            if not alive:
                alive = self._try_other_branch() and self._propagate()
                continue
            order = self._dispatch()
            if self._windows.lateness(order) <= 0:
                return FitVerdict(FITS, order)
            alive = self._branch() and self._propagate()
        return FitVerdict(CLASHES, identity(self._windows.size))

    def close(self, bracket: Bracket) -> None:
        """Find the optimum: every better order narrows the windows, and the same search goes on."""
        alive = self._demand_better(bracket)
        while bracket.is_open() and (alive or self._untried.size > 0):
            if not alive:
                alive = self._try_other_branch() and self._demand_better(bracket)
                continue
            best = bracket.high
            bracket.offer(self._dispatch())
            alive = (
                self._demand_better(bracket) if bracket.high < best else self._branch() and self._propagate()
            )
        bracket.raise_to(bracket.high)

    def _demand_better(self, bracket: Bracket) -> bool:
        jobs, domains = bracket.problem.jobs, self._store.domains
        for job in range(jobs.size):
            end = jobs.due[job] + bracket.high - 1
            if self._mirrored:
                possible = domains.raise_to(self._starts[jobs.size - 1 - job], -end, ROOT_FACT)
            else:
                possible = domains.lower_to(self._starts[job], end - jobs.duration[job], ROOT_FACT)
            if not possible:
                return False
        return self._propagate()

    def _propagate(self) -> bool:
        self._effort.nodes += 1
        consistent = self._store.propagate()
        self._count_steps()
        return consistent

    def _count_steps(self) -> None:
        steps = self._store.meter.steps
        self._effort.meter.spend(steps - self._counted + STEPS_PER_DISPATCH + 2 * self._windows.size)
        self._counted = steps

    def _check(self) -> None:
        self._effort.meter.check()
        self._count_steps()
        if self._effort.meter.steps >= self._last_step:
            raise _OverBudget

    def _dispatch(self) -> vec[i64]:
        domains, duration = self._store.domains, self._schrage.duration
        for job in range(self._windows.size):
            view = self._starts[job]
            self._schrage.set_window(job, domains.lower[view], domains.upper(view) + duration[job])
        order = self._schrage.complete()
        return self._windows.reflected(order) if self._mirrored else order

    def _branch(self) -> bool:
        """Put the blocker after the critical set, and note the other way. False if the node is hopeless."""
        schrage = self._schrage
        branch = CarlierBranch(schrage, schrage.latest_position(), 0, self._effort.meter)
        if branch.blocker == NO_BLOCKER or schrage.block_bound() > 0:
            return False
        view = self._starts[branch.blocker]
        self._untried.push_pair(view, branch.due_if_before - schrage.duration[branch.blocker])
        return self._store.decide(view, branch.release_if_after)

    def _try_other_branch(self) -> bool:
        latest_start = self._untried.pop()
        view = self._untried.pop()
        self._store.backtrack(self._untried.size // 2)
        return self._store.domains.lower_to(view, latest_start, DECISION)
