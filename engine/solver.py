"""Conflict-driven search on a store: decide, propagate, learn, jump back, restart."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from dueline.engine.analysis import Analysis
from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.domains import DECISION, ROOT_FACT
from dueline.engine.literals import TRUE, Literal
from dueline.engine.store import DomainStore
from dueline.engine.vectors import filled

# How a search ends.
SOLVED: Final = 0  # the lower bounds are a solution
REFUTED: Final = 1  # there is no solution under the assumptions; none at all if the store is inconsistent
PAUSED: Final = 2  # the work is spent; searching again goes on from here

_STEPS_PER_DECISION: Final = 30
_MOST_SHARED_GLUE: Final = 8
# Restarts come after this many conflicts, and then at intervals that grow slowly.
_FIRST_RESTART: Final = 100
_RESTART_INTERVAL: Final = 200.0
_RESTART_GROWTH: Final = 1.02
# A restart that finds this many learnt clauses forgets half of them, and raises the limit.
_CLAUSE_LIMIT: Final = 4000
_CLAUSE_LIMIT_GROWTH: Final = 100


@final
class Solver:
    """Decides what its branchers choose. Once none has a literal left, the lower bounds are a solution."""

    def __init__(self, store: DomainStore, branchers: list[Brancher]) -> None:
        self.store = store
        self.domains = store.domains
        self.branchers = branchers
        self.analysis = Analysis(store)
        self.guide = filled(len(store.domains.lower), 0)  # by even view: the value to steer towards
        self.confirm: Callable[[], bool] | None = None  # may veto a solution by failing
        self.assumptions: list[Literal] = []
        self.lasting = True
        # Collects nogoods of few levels for other workers, as (glue, view, value, view, value, ...).
        self.shared: list[tuple[int, ...]] | None = None
        self.nodes: i64 = 0
        self.conflicts: i64 = 0
        self.restart_interval = _RESTART_INTERVAL
        self.next_restart: i64 = _FIRST_RESTART
        self.clause_limit: i64 = _CLAUSE_LIMIT

    def assume(self, literals: list[Literal], lasting: bool = True) -> None:
        """Search from the root again, under these literals.

        What is learnt stays true for ever if `lasting`, which allows one literal at most. Otherwise it holds
        only under them, and `forget_all` must follow.
        """
        self.backtrack(0)
        self.assumptions = literals
        self.lasting = lasting
        self.analysis.floor = 1 if literals or not lasting else 0
        self.analysis.assumed_view, self.analysis.assumed_value = (
            literals[0] if literals and lasting else (TRUE, 1)
        )

    def forget_all(self) -> None:
        self.assume([])
        if self.store.clauses.learnt:
            self.store.clauses.forget(0)

    def backtrack(self, level: i64) -> None:
        for brancher in self.branchers:
            brancher.on_backtrack(level)
        self.store.backtrack(level)
        self.store.thorough = True

    def follow_current(self) -> None:
        """Steer towards the lower bounds as they stand."""
        for view in range(0, len(self.guide), 2):
            self.guide[view] = self.domains.lower[view]

    def search(self, steps: i64) -> i64:
        """Search for about this many steps of the meter."""
        store, domains = self.store, self.domains
        last_step = store.meter.steps + steps
        consistent = store.propagate()
        while True:
            if not consistent:
                if domains.level == 0:
                    store.consistent = False
                if domains.level <= self.analysis.floor or not self.analysis.analyse():
                    return REFUTED
                consistent = self._learn() and store.propagate()
            elif store.meter.steps >= last_step:
                return PAUSED
            elif domains.level < self.analysis.floor:
                consistent = self._enter_assumptions()
            elif self.conflicts >= self.next_restart:
                consistent = self._restart()
            elif (brancher := self._decide()) is not None:
                self.nodes += 1
                store.meter.spend(_STEPS_PER_DECISION)
                consistent = store.propagate()
                brancher.on_outcome(consistent)
            elif store.resting.size:
                consistent = store.propagate()
            elif self.confirm is None or self.confirm():
                return SOLVED
            else:
                consistent = False

    def _enter_assumptions(self) -> bool:
        self.domains.open_level()
        for view, value in self.assumptions:
            if not self.domains.raise_to(view, value, DECISION):
                return False
        return self.store.propagate()

    def _learn(self) -> bool:
        analysis, nogood = self.analysis, self.analysis.nogood
        self.conflicts += 1
        for brancher in self.branchers:
            brancher.on_conflict(analysis.involved)
        if self.shared is not None and analysis.glue <= _MOST_SHARED_GLUE:
            self.shared.append((analysis.glue, *nogood.items[: nogood.size]))
        if nogood.size == 2:
            self.backtrack(0 if self.lasting else 1)
            cause: i64 = ROOT_FACT
        else:
            self.backtrack(analysis.jump_level)
            cause = self.store.clauses.learn(nogood, analysis.glue)
        return self.domains.refute(nogood.items[0], nogood.items[1], cause)

    def _restart(self) -> bool:
        clauses = self.store.clauses
        self.restart_interval *= _RESTART_GROWTH
        self.next_restart = self.conflicts + i64(self.restart_interval)
        if clauses.learnt < self.clause_limit or not self.lasting:
            self.backtrack(self.analysis.floor)
            return True
        self.backtrack(0)
        clauses.forget(clauses.learnt // 2)
        self.store.edges.index()
        self.store.meter.spend(clauses.arena.size)
        self.clause_limit += _CLAUSE_LIMIT_GROWTH
        return True

    def _decide(self) -> Brancher | None:
        """Open a level with a decision, and say whose it is. None if there is nothing left to decide."""
        for brancher in self.branchers:
            view, value = brancher.choose(self.guide)
            if view != NO_VIEW:
                self.store.decide(view, value)
                return brancher
        return None
