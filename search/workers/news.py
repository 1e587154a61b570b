"""What one run tells another of the same model."""

from typing import Any

import attrs

from dueline.instances.result import Statistics
from dueline.instances.schedule import Schedule
from dueline.search.run import Run
from dueline.search.workers.channel import Channel

Clause = tuple[int, ...]
Columns = tuple[list[int], list[int], list[int], frozenset[int], Any, Any, Any]
"""A schedule's fields, without its model."""

_MOST_WAITING_CLAUSES = 20_000


@attrs.frozen(kw_only=True)
class News:
    """A run's state. The schedule is left out if the listener has one as good.

    A bound, a proof or a clause may rest on the best schedule, so they never travel ahead of it.
    """

    schedule: Columns | None
    values: tuple[int, ...] | None
    lower: int | None
    proved: bool
    infeasible: bool
    suspects: tuple[int, ...] | None
    clauses: list[Clause]

    def apply_to(self, run: Run) -> None:
        if self.schedule is not None and self.values is not None:
            run.offer(Schedule(run.model, *self.schedule), self.values[0])
        if self.lower is not None:
            run.raise_bound(self.lower)
        if self.infeasible:
            run.prove_infeasible(self.suspects)
        elif self.proved and run.incumbent is not None:
            run.prove_optimal()
        add_clauses(run.inbox, self.clauses)


class Peer:
    """Another run, at the far end of a channel, and what it is known to have."""

    def __init__(self, channel: Channel, shared: Run) -> None:
        """Both sides begin with the best schedule and the bound of `shared`."""
        self.channel = channel
        self.values = _values_of(shared)
        self.lower = shared.lower
        self.clauses: list[Clause] = []  # waiting to be sent
        self.statistics = Statistics()
        self._set_aside: list[Any] = []

    def messages(self) -> list[Any]:
        """All that has come since the last call."""
        earlier, self._set_aside = self._set_aside, []
        return earlier + self.channel.receive()

    def has_brought_better(self, run: Run) -> bool:
        """Whether a better schedule has just come. It is set aside, as a search may be in mid-step."""
        arrived, own = self.channel.receive(), _values_of(run)
        self._set_aside += arrived
        offered = (news.values for news in arrived if isinstance(news, News) and news.schedule is not None)
        return any(values is not None and (own is None or values < own) for values in offered)

    def heard(self, news: News) -> None:
        """Note what the peer has, so that it is not sent back."""
        if self._lacks_schedule(news.values):
            self.values = news.values
        if self._lacks_bound(news.lower):
            self.lower = news.lower

    def tell(self, run: Run) -> None:
        """Send what the peer lacks, unless it is behind in reading: by then there may be better news."""
        if self.channel.flush() and (
            self.clauses or self._lacks_schedule(_values_of(run)) or self._lacks_bound(run.lower)
        ):
            self.tell_now(run)

    def tell_now(self, run: Run) -> None:
        best = run.best if self._lacks_schedule(_values_of(run)) else None
        news = News(
            schedule=None if best is None else _columns(best),
            values=_values_of(run),
            lower=run.lower,
            proved=run.proved,
            infeasible=run.infeasible,
            suspects=run.suspects,
            clauses=self.clauses,
        )
        self.channel.send(news)
        self.heard(news)
        self.clauses = []

    def _lacks_schedule(self, values: tuple[int, ...] | None) -> bool:
        return values is not None and (self.values is None or values < self.values)

    def _lacks_bound(self, lower: int | None) -> bool:
        return lower is not None and (self.lower is None or lower > self.lower)


def add_clauses(waiting: list[Clause], clauses: list[Clause]) -> None:
    """Sharing is optional, so clauses that nobody collects are dropped rather than piled up."""
    if len(waiting) < _MOST_WAITING_CLAUSES:
        waiting += clauses


def _columns(best: Schedule) -> Columns:
    return best.starts, best.ends, best.machines, best.skipped, best.modes, best.extras, best.variables


def _values_of(run: Run) -> tuple[int, ...] | None:
    return None if run.incumbent is None else run.incumbent.values
