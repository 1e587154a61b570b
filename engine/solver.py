"""Conflict-driven search on a store: decide, propagate, learn, jump back, restart."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.analysis import Analysis
from dueline.engine.domains import DECISION, TRUE
from dueline.engine.store import DomainStore
from dueline.engine.variable_order import NONE, VariableOrder
from dueline.engine.vectors import filled, sort_by

# How a search ends.
SOLVED: Final = 0  # the lower bounds are a solution
REFUTED: Final = 1  # there is no solution under the assumptions; none at all if the store is inconsistent
PAUSED: Final = 2  # the work is spent; searching again goes on from here

_MOST_SHARED_GLUE: Final = 8
_RESTART_GROWTH: Final = 1.02
_CLAUSE_LIMIT_GROWTH: Final = 100


@final
class Solver:
    """Decides the atoms of `order`, each the way `guide` has it, and then fixes the `starts`.

    `starts` holds (view, presence) pairs: the variables that must have one value before the lower bounds
    can be trusted to be a solution. Each is fixed at its lower bound, in the guide's order.
    """

    def __init__(self, store: DomainStore, order: VariableOrder, starts: list[tuple[int, int]]) -> None:
        self.store = store
        self.domains = store.domains
        self.order = order
        self.analysis = Analysis(store, order)
        self.starts = vec[i64]([view for view, _ in starts])
        self.presence = filled(len(store.domains.lower), TRUE)  # by the view of a start
        for view, presence in starts:
            self.presence[view] = presence
        self.fixed_starts: i64 = 0
        self.guide = filled(len(store.domains.lower), 0)  # by even view: the value to steer towards
        self.choose: Callable[[], tuple[int, int] | None] | None = None  # asked first, for an open literal
        self.confirm: Callable[[], bool] | None = None  # may veto a solution by failing
        self.assumptions: list[tuple[int, int]] = []
        self.lasting = True
        # Collects nogoods of few levels for other workers, as (glue, view, value, view, value, ...).
        self.shared: list[tuple[int, ...]] | None = None
        self.nodes: i64 = 0
        self.conflicts: i64 = 0
        self.restart_interval = 200.0
        self.next_restart: i64 = 100
        self.clause_limit: i64 = 4000

    def assume(self, literals: list[tuple[int, int]], lasting: bool = True) -> None:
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
        self.order.release(level)
        self.store.backtrack(level)
        self.store.thorough = True
        self.fixed_starts = 0

    def follow_current(self) -> None:
        """Steer towards the lower bounds as they stand."""
        for view in range(0, len(self.guide), 2):
            self.guide[view] = self.domains.lower[view]

    def search(self, steps: i64) -> i64:
        """Search for about this many steps of the meter."""
        store, domains = self.store, self.domains
        last_step = store.meter.steps + steps
        if domains.level == 0:
            sort_by(self.starts, len(self.starts), self.guide)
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
            elif self._decide():
                self.nodes += 1
                store.meter.spend(30)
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
        self.order.decay()
        if self.shared is not None and analysis.glue <= _MOST_SHARED_GLUE:
            self.shared.append((analysis.glue, *nogood.items[: nogood.size]))
        if nogood.size == 2:
            self.backtrack(0 if self.lasting else 1)
            cause: i64 = DECISION
        else:
            self.backtrack(analysis.jump_level)
            cause = self.store.clauses.learn(nogood, analysis.glue)
        return self.domains.raise_to(nogood.items[0] ^ 1, 2 - nogood.items[1], cause)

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

    def _decide(self) -> bool:
        """Open a level with a decision; False if there is nothing left to decide."""
        if self.choose is not None:
            literal = self.choose()
            if literal is not None:
                return self.store.decide(literal[0], literal[1])
        atom = self.order.next_atom()
        # Decisions that no conflict has involved seldom fail, and a large model has thousands of them.
        self.store.thorough = atom != NONE and self.order.heap.score[atom] > 0
        if atom == NONE:
            return self._fix_next_start()
        view, value = self.order.atom_view.items[atom], self.order.atom_value.items[atom]
        if self.guide[view] >= value:
            return self.store.decide(view, value)
        return self.store.decide(view ^ 1, 2 - value)

    def _fix_next_start(self) -> bool:
        lower = self.domains.lower
        while self.fixed_starts < len(self.starts):
            view = self.starts[self.fixed_starts]
            if lower[view] + lower[view ^ 1] < 1 and lower[self.presence[view]] > 0:
                return self.store.decide(view ^ 1, 1 - lower[view])
            self.fixed_starts += 1
        return False
