"""One worker: local search, neighbourhood search and the exact search take turns."""

from collections.abc import Callable
from functools import partial
from typing import Self

import attrs

from dueline.engine.meter import MICROSECOND, MILLISECOND
from dueline.engine.store import NoFixpoint
from dueline.engine.vectors import INFINITY
from dueline.instances.errors import NoFixpointError
from dueline.search.encoding.machines import TooLarge
from dueline.search.exact.learning import LearningSearch
from dueline.search.local.earnings import Earnings
from dueline.search.local.improvers import improver_for, is_slow
from dueline.search.local.panel import Improver
from dueline.search.neighbourhoods.search import NeighbourhoodSearch
from dueline.search.portfolio.fixed_choices import FixedChoiceSearch, fixed_choice_search, relates_choices
from dueline.search.portfolio.guess import guess_for
from dueline.search.portfolio.rule_free import RuleFreeSearch
from dueline.search.portfolio.settled import SettledSearch, has_linear_parts, settled_search
from dueline.search.portfolio.shares import (
    Account,
    Role,
    engine_goes_first,
    exact_share,
    floors,
    head_start,
    proof_can_wait,
    size_of,
)
from dueline.search.presolve import pooled_twin
from dueline.search.run import Run

_SHORTEST_TURN = 200 * MICROSECOND
_LONGEST_TURN = 10 * MILLISECOND
_TURNS_IN_THE_PAST = 10  # between those two, a turn is this part of all the work so far
_PATIENCE_WITHOUT_PROOF = 2000 * MILLISECOND
_SEEDS_APART = 1009  # more than there are workers, so that no two share a seed

# Searches join late, by starting with some virtual time. The exact one waits for so many head starts.
_HEAD_STARTS = {Role.LEAD: 2, Role.SUPPORT: 8}
_DELAY_OF_NEIGHBOURHOODS = 30 * MILLISECOND
_NEIGHBOURHOODS_WAIT_LONGER = 10  # by this factor, unless local search is slow
_SHARE_OF_THE_SCOUT = 0.75

Search = FixedChoiceSearch | LearningSearch | NeighbourhoodSearch | Improver | RuleFreeSearch | SettledSearch


@attrs.define(eq=False)
class _Seat:
    """One search, built at its first turn. `virtual_time` adds up its work, divided by its share."""

    build: Callable[[], Search | None]
    virtual_time: float = 0.0
    search: Search | None = None
    account: Account = attrs.field(factory=Account)
    earnings: Earnings = attrs.field(factory=lambda: Earnings(1.0))

    def vacate(self) -> None:
        """Report the search's statistics. A further turn would build it anew."""
        if isinstance(self.search, LearningSearch | NeighbourhoodSearch):
            self.search.finish()
        self.search, self.account = None, Account()


class Turns:
    """The search with the least virtual time goes next. Use it in a `with`, which reports the statistics."""

    def __init__(self, run: Run, role: Role, *, number: int = 0, bisect: bool | None = None) -> None:
        self.run = run
        self.role = role
        self.pooled = pooled_twin(run)
        proved_on = run if self.pooled is None else self.pooled.run
        self.size = size_of(proved_on.model)
        self.work = 0
        self.shortest_wait = 0.0  # of neighbourhood search, in virtual time
        seed = run.options.seed * _SEEDS_APART + number
        self.creeping_rule: str | None = None
        self.guess = guess_for(run)
        self.exact = _Seat(lambda: self._learning(proved_on, bisect))
        self.scout = _Seat(lambda: self._learning(self._guided, False))  # the exact search of the guess
        is_linear = has_linear_parts(run)
        plain = (
            fixed_choice_search
            if relates_choices(run.model)
            else partial(improver_for, by_clock=role is Role.SUPPORT)
        )
        local = RuleFreeSearch if run.model.propagators else settled_search if is_linear else plain
        self.local = _Seat(lambda: local(self._guided, seed))
        self.pooled_local = _Seat(lambda: improver_for(proved_on, seed))
        self.neighbourhoods = _Seat(lambda: NeighbourhoodSearch(self._guided, seed))
        self.seats = [self.exact] if self.guess is None else [self.exact, self.scout]
        if role in (Role.LEAD, Role.SUPPORT):
            self.seats += [self.local, self.neighbourhoods, *([self.pooled_local] if self.pooled else [])]
            self.exact.virtual_time = _HEAD_STARTS[role] * head_start(self.size)
            self.shortest_wait = self.exact.virtual_time + _DELAY_OF_NEIGHBOURHOODS
            self.neighbourhoods.virtual_time = self.shortest_wait * _NEIGHBOURHOODS_WAIT_LONGER
            if engine_goes_first(run.model):
                self.local.virtual_time = self.exact.virtual_time + _LONGEST_TURN
        self.scout.virtual_time = self.exact.virtual_time

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for seat in (self.exact, self.scout, self.neighbourhoods):
            seat.vacate()
        if self.guess is not None:
            self.run.add_effort(self.guess.run.statistics())
        if self.pooled is not None:
            self.pooled.report()

    @property
    def _guided(self) -> Run:
        """Where schedules are looked for."""
        return self.run if self.guess is None else self.guess.run

    def take(self, work: int = INFINITY) -> None:
        """Take turns until the run is closed, this much work is done, or nothing more can be expected."""
        run = self.run
        while (
            self.work < work and not run.closed and not (self.role is Role.FIND_ANY and run.best is not None)
        ):
            self._review_guess()
            ready = [seat for seat in self.seats if seat is not self.neighbourhoods or run.best is not None]
            if not ready or self._endless(ready[0]):
                return
            if self.pooled is not None:
                self.pooled.catch_up()
            self._turn(self._next(ready))
            if self.pooled is not None:
                self.pooled.report()
            run.limits.check()
            run.sync()

    def _next(self, ready: list[_Seat]) -> _Seat:
        unbuilt = self.exact in ready and self.local in ready and self.exact.search is None
        if unbuilt and proof_can_wait(self.run, self.role, self.size, self.local.account):
            self.exact.virtual_time = max(self.exact.virtual_time, self.local.virtual_time + 1)
        return min(ready, key=lambda seat: seat.virtual_time)

    def _review_guess(self) -> None:
        """Once the guess has nothing more to give, the heuristics go on with the real model."""
        if self.guess is not None and not (self.guess.catch_up() and self.scout in self.seats):
            for seat in (self.scout, self.local, self.neighbourhoods):
                seat.vacate()
            self.run.add_effort(self.guess.run.statistics())
            self.seats = [seat for seat in self.seats if seat is not self.scout]
            self.guess = None
        if self.creeping_rule is not None and self.guess is None and self.run.best is None:
            raise NoFixpointError(
                f"rule {self.creeping_rule} reaches no fixpoint: it keeps moving a bound, alone or in a "
                "circle with other constraints; deadlines on its tasks would end that, and so would stating "
                "a plain precedence with add_precedence"
            )

    def _endless(self, first: _Seat) -> bool:
        """With no exact search to end the run and no time limit, stop once the heuristic has stalled."""
        unlimited = not self.run.limits.is_timed
        return (
            first not in (self.exact, self.scout)
            and unlimited
            and first.account.stalled(_PATIENCE_WITHOUT_PROOF)
        )

    def _turn(self, seat: _Seat) -> None:
        before, account = self.run.upper, seat.account
        work = min(_LONGEST_TURN, max(_SHORTEST_TURN, self.work // _TURNS_IN_THE_PAST))
        if seat is self.exact and self.guess is not None and seat.search is None:
            # Only the root for now: until there is a schedule, a wrong order can make a rule creep.
            work, seat.virtual_time = MICROSECOND, seat.virtual_time + _LONGEST_TURN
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
        gain = 0 if before is None or self.run.upper is None else before - self.run.upper
        seat.earnings.record(gain, work, self.work)
        self.work += work
        account.work += work
        seat.virtual_time += work / self._share(seat)
        if self.run.upper != before:
            account.work_at_gain = account.work
        if self.run.best is None:
            self.shortest_wait = max(self.shortest_wait, seat.virtual_time)
            self.neighbourhoods.virtual_time = max(self.neighbourhoods.virtual_time, seat.virtual_time)

    def _share(self, seat: _Seat) -> float:
        """The exact search may earn more than its proof is given, by finding schedules."""
        local = self.local.search
        local_is_slow = local is not None and (not isinstance(local, Improver) or is_slow(local))
        self._set_floors(local_is_slow or self.local not in self.seats)
        share = exact_share(
            self.run, self.role, self.size, self.exact.account, self.local.account, local_is_slow
        )
        share = max(
            share, self.exact.earnings.share([one.earnings for one in (self.exact, *self._heuristics())])
        )
        if seat not in (self.exact, self.scout):
            return (1 - share) * seat.earnings.share([one.earnings for one in self._heuristics()])
        if self.guess is None:
            return share
        return share * (_SHARE_OF_THE_SCOUT if seat is self.scout else 1 - _SHARE_OF_THE_SCOUT)

    def _heuristics(self) -> list[_Seat]:
        return [seat for seat in self.seats if seat not in (self.exact, self.scout)]

    def _set_floors(self, local_is_slow: bool) -> None:
        """Beside a slow local search, neighbourhoods do not wait long for their first turn either."""
        seats = self.exact, self.local, self.pooled_local, self.neighbourhoods
        for seat, floor in zip(seats, floors(self.role, local_is_slow), strict=True):
            seat.earnings.floor = floor
        if local_is_slow and self.neighbourhoods.search is None:
            self.neighbourhoods.virtual_time = min(self.neighbourhoods.virtual_time, self.shortest_wait)

    def _give_up(self, seat: _Seat, culprit: str) -> None:
        if seat is self.exact and any(rule.name == culprit for rule in self.run.model.propagators):
            self.creeping_rule = culprit
        self.seats.remove(seat)

    def _learning(self, run: Run, bisect: bool | None) -> LearningSearch:
        if self.role is Role.SUPPORT:
            bisect = False  # one worker is enough to raise the bound
        shares = run.options.workers > 1 and self.role in (Role.LEAD, Role.SUPPORT)
        search = LearningSearch(run, bisect, shares=shares)
        search.first_only = self.role is Role.FIND_ANY
        return search
