"""One worker: local search, neighbourhood search and the exact search take turns."""

from collections.abc import Callable
from typing import Self

import attrs

from dueline.engine.store import NoFixpoint
from dueline.engine.vectors import INFINITY
from dueline.instances.errors import RuleError
from dueline.search.encoding.machines import TooLarge
from dueline.search.learning import LearningSearch
from dueline.search.local.improvers import Improver, improver_for
from dueline.search.neighbourhoods import NeighbourhoodSearch
from dueline.search.rule_free import RuleFreeSearch
from dueline.search.run import Run
from dueline.search.shares import (
    Account,
    Role,
    engine_goes_first,
    exact_share,
    head_start,
    neighbourhood_share,
    size_of,
)

# Microseconds' worth of work, like all amounts here.
_SHORTEST_TURN = 200
_LONGEST_TURN = 10_000
_DELAY_OF_NEIGHBOURHOODS = 300_000
_PATIENCE_WITHOUT_PROOF = 2_000_000

Search = LearningSearch | NeighbourhoodSearch | Improver | RuleFreeSearch


@attrs.define(eq=False)
class _Seat:
    """One search, built at its first turn. `debt` adds up its work, divided by its share at the time."""

    build: Callable[[], Search | None]
    debt: float = 0.0
    search: Search | None = None
    account: Account = attrs.field(factory=Account)


class Turns:
    """The search with the least debt goes next. Use it in a `with`, which reports the statistics."""

    def __init__(self, run: Run, role: Role, *, number: int = 0, bisect: bool | None = None) -> None:
        self.run = run
        self.role = role
        self.size = size_of(run.model)
        self.work = 0
        seed = run.options.seed * 1009 + number
        self.exact = _Seat(lambda: self._learning(bisect))
        self.local = _Seat(
            lambda: RuleFreeSearch(run, seed) if run.model.propagators else improver_for(run, seed)
        )
        self.neighbourhoods = _Seat(lambda: NeighbourhoodSearch(run, seed))
        self.seats = [self.exact]
        if role in (Role.LEAD, Role.SUPPORT):
            self.seats += [self.local, self.neighbourhoods]
            lead = 2 * head_start(self.size)
            self.exact.debt = lead if role is Role.LEAD else 4 * lead
            self.neighbourhoods.debt = 10 * self.exact.debt + _DELAY_OF_NEIGHBOURHOODS
            if run.model.propagators:  # local search cannot see them, so it is the weaker one here
                self.neighbourhoods.debt = self.exact.debt + _DELAY_OF_NEIGHBOURHOODS / 10
            if engine_goes_first(run.model):
                self.local.debt = self.exact.debt + _LONGEST_TURN

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for seat in (self.exact, self.neighbourhoods):
            if isinstance(seat.search, LearningSearch | NeighbourhoodSearch):
                seat.search.finish()

    def take(self, work: int = INFINITY) -> None:
        """Take turns until the run is closed, this much work is done, or nothing more can be expected."""
        run = self.run
        while (
            self.work < work and not run.closed and not (self.role is Role.FIND_ANY and run.best is not None)
        ):
            ready = [seat for seat in self.seats if seat is not self.neighbourhoods or run.best is not None]
            if not ready or self._endless(ready[0]):
                return
            self._turn(min(ready, key=lambda seat: seat.debt))
            run.limits.check()
            run.sync()

    def _endless(self, first: _Seat) -> bool:
        """With no exact search to end the run and no time limit, stop once the heuristic has stalled."""
        unlimited = self.run.limits.deadline is None
        return first is not self.exact and unlimited and first.account.stalled(_PATIENCE_WITHOUT_PROOF)

    def _turn(self, seat: _Seat) -> None:
        before, account = self.run.upper, seat.account
        work = min(_LONGEST_TURN, max(_SHORTEST_TURN, self.work // 10))
        try:
            seat.search = seat.search or seat.build()
            if seat.search is None:
                self.seats.remove(seat)
                return
            seat.search.step(work)
        except TooLarge:
            self.seats.remove(seat)
        except NoFixpoint as creeping:
            self._give_up(seat, str(creeping))
        if isinstance(seat.search, LearningSearch | NeighbourhoodSearch):
            work = max(work, seat.search.work - account.work)  # building it counts too
        self.work += work
        account.work += work
        seat.debt += work / self._share(seat)
        if self.run.upper != before:
            account.work_at_gain = account.work
        if self.run.best is None:
            self.neighbourhoods.debt = max(self.neighbourhoods.debt, seat.debt)

    def _share(self, seat: _Seat) -> float:
        if seat is self.neighbourhoods:
            return neighbourhood_share(seat.account, isinstance(self.local.search, Improver))
        share = exact_share(self.run, self.role, self.size, self.exact.account, self.local.account)
        return share if seat is self.exact else 1 - share

    def _give_up(self, seat: _Seat, culprit: str) -> None:
        if self.run.best is None and any(rule.name == culprit for rule in self.run.model.propagators):
            raise RuleError(
                f"rule {culprit} reaches no fixpoint: it keeps moving a bound, alone or in a circle with "
                "other constraints; deadlines on its tasks would end that"
            ) from None
        self.seats.remove(seat)

    def _learning(self, bisect: bool | None) -> LearningSearch:
        if self.role is Role.SUPPORT:
            bisect = False  # one worker is enough to raise the bound
        search = LearningSearch(
            self.run, bisect, shares=self.run.options.workers > 1 and self.role in (Role.LEAD, Role.SUPPORT)
        )
        search.first_only = self.role is Role.FIND_ANY
        return search
