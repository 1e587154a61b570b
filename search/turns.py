"""Shares one worker's effort among local search, neighbourhood search and the exact search."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Protocol, Self

import attrs

from dueline.engine.store import NoFixpoint
from dueline.engine.vectors import INFINITY
from dueline.instances.errors import RuleError
from dueline.search.encoding.machines import TooLarge
from dueline.search.learning import LearningSearch
from dueline.search.neighbourhoods import NeighbourhoodSearch
from dueline.search.run import Run

_SHORTEST_TURN = 300  # microseconds' worth of work, like all amounts here
_LONGEST_TURN = 10_000


class Role(Enum):
    ALONE = auto()
    LEAD = auto()
    SUPPORT = auto()
    PROVE = auto()
    FIND_ANY = auto()


class Search(Protocol):
    def step(self, work: int) -> None: ...


@attrs.define
class _Seat:
    """One search, built at its first turn. `debt` is its work divided by its share at the time."""

    build: Callable[[], Search | None]
    share: Callable[[], float]
    debt: float = 0.0
    search: Search | None = None
    work: int = 0
    work_at_gain: int = 0


class Turns:
    """The search with the least debt goes next. Use it in a `with`, which reports the statistics."""

    def __init__(self, run: Run, role: Role, *, number: int = 0, bisect: bool | None = None) -> None:
        self.run = run
        self.role = role
        self.work = 0
        seed = run.options.seed * 1009 + number
        self.exact = _Seat(lambda: self._learning(bisect, number), self._exact_share)
        self.local = _Seat(lambda: None, self._local_share)
        self.neighbourhoods = _Seat(lambda: NeighbourhoodSearch(run, seed), self._neighbourhood_share)
        self.seats = [self.exact]
        if role not in (Role.PROVE, Role.FIND_ANY):
            self.seats += [self.local, self.neighbourhoods]
            self.exact.debt = 0 if run.best is None or run.model.propagators else 20.0 * run.model.size
            self.neighbourhoods.debt = 200_000

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for seat in (self.exact, self.neighbourhoods):
            if isinstance(seat.search, LearningSearch | NeighbourhoodSearch):
                seat.search.finish()

    def take(self, work: int = INFINITY) -> None:
        """Take turns until the run is closed, this much work is done, or no search can go on."""
        run = self.run
        while (
            self.work < work and not run.closed and not (self.role is Role.FIND_ANY and run.best is not None)
        ):
            ready = [seat for seat in self.seats if seat is not self.neighbourhoods or run.best is not None]
            if not ready or (self.exact not in ready and run.limits.deadline is None and self._stalled()):
                return
            self._turn(min(ready, key=lambda seat: seat.debt))
            run.limits.check()
            run.sync()

    def _turn(self, seat: _Seat) -> None:
        run, before = self.run, self.run.upper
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
        work = max(work, getattr(seat.search, "work", 0) - seat.work)
        self.work += work
        seat.work += work
        seat.debt += work / seat.share()
        if run.upper != before:
            seat.work_at_gain = seat.work

    def _give_up(self, seat: _Seat, culprit: str) -> None:
        if self.run.best is None and any(rule.name == culprit for rule in self.run.model.propagators):
            raise RuleError(
                f"rule {culprit} reaches no fixpoint: it keeps moving a bound, alone or in a circle with "
                "other constraints; deadlines on its tasks would end that"
            ) from None
        self.seats.remove(seat)

    def _stalled(self) -> bool:
        return all(seat.work > 4 * seat.work_at_gain + 2_000_000 for seat in self.seats if seat.search)

    def _learning(self, bisect: bool | None, number: int) -> LearningSearch:
        search = LearningSearch(self.run, bisect, shares=self.run.options.workers > 1)
        search.first_only = self.role is Role.FIND_ANY
        return search

    def _exact_share(self) -> float:
        return 1.0

    def _local_share(self) -> float:
        return 1.0

    def _neighbourhood_share(self) -> float:
        return 0.2
