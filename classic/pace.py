"""How the uncompiled algorithms keep to their limits."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from dueline.engine.limits import LimitReached, Limits, StopCause, resident_megabytes

Item = TypeVar("Item")

_STEPS_BETWEEN_CHECKS = 1000
DEFAULT_MEGABYTES = 2048
"""What the tables of one algorithm may take when the user has set no memory limit."""


class Pace:
    """Counts steps of about a microsecond, and checks the limits once in a thousand."""

    def __init__(self, limits: Limits | None = None) -> None:
        self.limits = Limits() if limits is None else limits
        self._steps_left = 0

    def tick(self, steps: int = 1) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            self._steps_left = _STEPS_BETWEEN_CHECKS
            self.limits.check()

    def over(self, items: Iterable[Item], steps: int = 1) -> Iterator[Item]:
        """The items, counting `steps` for each."""
        for item in items:
            self.tick(steps)
            yield item

    def reserve(self, size: int) -> None:
        """Stop the run, as a memory limit does, unless there is room for `size` more bytes."""
        limit = self.limits.megabytes
        room = DEFAULT_MEGABYTES if limit is None else limit - resident_megabytes()
        if size > room * 2**20:
            raise LimitReached(StopCause.MEMORY_LIMIT)
