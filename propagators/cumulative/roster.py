"""A resource's capacity and the breaks of its users, as one table of pieces of time."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from dueline.engine.vectors import INFINITY
from dueline.instances.capacity_changes import CapacityChange
from dueline.instances.downtime import Break, common_period, stretches
from dueline.propagators.calendar_choice import Union

_UNIONS_KEPT = 1024


class Roster:
    """Piece p lasts from `starts[p]` to `starts[p + 1]`. In it neither a capacity nor a calendar changes.

    If it `repeats`, the pieces from `cycle_start` on fill one `period`. Otherwise the last one never ends.
    `calendars` are by their numbers in a `Union`.
    """

    def __init__(
        self, usual: int, changes: Sequence[CapacityChange], calendars: Mapping[int, Sequence[Break]]
    ) -> None:
        layers = [*([change.times] for change in changes), *calendars.values()]
        breaks = [pause for layer in layers for pause in layer]
        self.repeats = any(pause.every for pause in breaks)
        self.period = common_period(breaks)
        self.cycle_start = max(pause.end for pause in breaks)
        pieces = [
            (-INFINITY, frozenset[int]()),
            *stretches(layers, min(pause.start for pause in breaks), self.cycle_start)[:-1],
            *stretches(layers, self.cycle_start, self.cycle_start + self.period)[:-1],
        ]
        self.starts = [time for time, _ in pieces]
        self.starts.append(self.cycle_start + self.period if self.repeats else INFINITY)
        count, numbers = len(changes), list(calendars)
        latest = (max((at for at in active if at < count), default=None) for _, active in pieces)
        self.capacities = [usual if at is None else changes[at].capacity for at in latest]
        self._down = [{numbers[at - count] for at in active if at >= count} for _, active in pieces]
        self.working = lru_cache(_UNIONS_KEPT)(self._working)

    def _working(self, union: Union) -> bytes:
        """By piece, 1 if none of these calendars has a break in it."""
        return bytes(map(union.isdisjoint, self._down))

    def short_of(self, amount: int, origin: int) -> list[Break]:
        """The times from `origin` on at which the capacity is below the amount."""
        found = []
        for start, end, capacity in zip(self.starts, self.starts[1:], self.capacities, strict=False):
            if capacity < amount and start >= self.cycle_start:
                found.append(Break(start, min(end, start + self.period), self.period))
            elif capacity < amount and origin < end:
                found.append(Break(max(origin, start), end))
        return found
