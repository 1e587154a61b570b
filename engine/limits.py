"""When a run must stop.

Compiled loops see neither the clock nor Ctrl-C. They count their work and call `Limits.check` about once
a millisecond; being plain Python, that call also lets signal handlers and other threads run.
"""

import mmap
import sys
import time
from enum import StrEnum
from typing import Protocol

_SECONDS_BETWEEN_MEMORY_READINGS = 0.02


class StopCause(StrEnum):
    TIME_LIMIT = "time-limit"
    MEMORY_LIMIT = "memory-limit"
    INTERRUPT = "interrupt"
    REQUEST = "request"


class Signal(Protocol):
    """Anything like `threading.Event`."""

    def is_set(self) -> bool: ...


class LimitReached(Exception):
    """Unwinds a search. What it had found is already in its `Run`, so nothing need be saved on the way."""

    def __init__(self, cause: StopCause) -> None:
        super().__init__(cause)
        self.cause = cause


class Limits:
    """A time limit in seconds, a limit on the process's memory in megabytes, and a signal to stop."""

    def __init__(
        self, seconds: float | None = None, megabytes: float | None = None, stop: Signal | None = None
    ) -> None:
        self.started = time.monotonic()
        self.deadline = None if seconds is None else self.started + seconds
        self.megabytes = megabytes
        self.stop = stop
        self._next_memory_reading = self.started

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float | None:
        """Seconds left; None if there is no time limit."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def share(self, fraction: float) -> "Limits":
        """The same limits with only this fraction of the remaining time."""
        remaining = self.remaining()
        return Limits(None if remaining is None else remaining * fraction, self.megabytes, self.stop)

    def check(self) -> None:
        """Raise `LimitReached` if the run must stop."""
        now = time.monotonic()
        if self.stop is not None and self.stop.is_set():
            raise LimitReached(StopCause.REQUEST)
        if self.deadline is not None and now >= self.deadline:
            raise LimitReached(StopCause.TIME_LIMIT)
        if self.megabytes is not None and now >= self._next_memory_reading:
            if resident_megabytes() > self.megabytes:
                raise LimitReached(StopCause.MEMORY_LIMIT)
            self._next_memory_reading = now + _SECONDS_BETWEEN_MEMORY_READINGS


def resident_megabytes() -> float:
    """The memory this process holds; its peak so far where the system tells only that."""
    if sys.platform == "linux":
        with open("/proc/self/statm", "rb") as pages:
            return int(pages.read().split()[1]) * mmap.PAGESIZE / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
