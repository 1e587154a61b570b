"""How the uncompiled algorithms keep to their limits."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import merge
from typing import Any, TypeVar

from dueline.engine.limits import LimitReached, Limits, StopCause, resident_megabytes
from dueline.engine.meter import MICROSECOND, Meter

Item = TypeVar("Item")

_LONGEST_SORT = 50_000
DEFAULT_MEGABYTES = 2048
"""What the tables of one algorithm may take when the user has set no memory limit."""


class Pace:
    """A meter for uncompiled loops, each of whose turns takes a microsecond or a few."""

    def __init__(self, limits: Limits | None = None) -> None:
        self.limits = Limits() if limits is None else limits
        self._meter = Meter(self.limits.check)
        self._meter.next_check = 0  # a run that is over already should not begin

    def tick(self, microseconds: int = 1) -> None:
        self._meter.spend(microseconds * MICROSECOND)

    def over(self, items: Iterable[Item], microseconds: int = 1) -> Iterator[Item]:
        """The items, counting this much work for each."""
        spend, steps = self._meter.spend, microseconds * MICROSECOND
        for item in items:
            spend(steps)
            yield item

    def sorted(self, items: Sequence[Item], key: Callable[[Item], Any]) -> list[Item]:
        """A stable sort. The built-in one cannot be interrupted, so it gets a piece at a time."""
        begins = self.over(range(0, len(items), _LONGEST_SORT), min(len(items), _LONGEST_SORT))
        pieces = [sorted(items[begin : begin + _LONGEST_SORT], key=key) for begin in begins]
        return pieces[0] if len(pieces) == 1 else list(self.over(merge(*pieces, key=key)))

    def reserve(self, size: int) -> None:
        """Stop the run, as a memory limit does, unless there is room for `size` more bytes."""
        limit = self.limits.megabytes
        room = DEFAULT_MEGABYTES if limit is None else limit - resident_megabytes()
        if size > room * 2**20:
            raise LimitReached(StopCause.MEMORY_LIMIT)
