"""When a run must stop.

Compiled loops see neither the clock nor Ctrl-C. They count their work and call `Limits.check` about once
a millisecond; being plain Python, that call also lets signal handlers and other threads run.
"""

import mmap
import sys
import time
from collections.abc import Callable
from enum import StrEnum
from typing import Protocol

_SECONDS_BETWEEN_MEMORY_READINGS = 0.02
_LONGER_THAN_ANY_RUN = 1e12


class StopCause(StrEnum):
    TIME_LIMIT = "time-limit"
    MEMORY_LIMIT = "memory-limit"
    INTERRUPT = "interrupt"
    REQUEST = "request"
    GAP = "gap"
    PATIENCE = "patience"


class Signal(Protocol):
    """Anything like `threading.Event`."""

    def is_set(self) -> bool: ...


class LimitReached(Exception):
    """Unwinds a search. What it had found is already in its `Run`, so nothing need be saved on the way."""

    def __init__(self, cause: StopCause) -> None:
        super().__init__(cause)
        self.cause = cause


class Patience:
    """Runs out so many seconds after the last better schedule, and so never before the first."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.renewed: float | None = None
        self.hears_of_a_gain: Callable[[], bool] | None = None  # from other workers; asked before giving up

    def renew(self) -> None:
        self.renewed = time.monotonic()

    def has_run_out(self, since: float, share: float) -> bool:
        """Whether that share is used up of what was left at `since`, or at the last gain if that is later."""
        if self.renewed is None:
            return False
        end = self.renewed + self.seconds
        if time.monotonic() < end - (1 - share) * min(self.seconds, end - since):
            return False
        if self.hears_of_a_gain is not None and self.hears_of_a_gain():
            self.renew()
            return False
        return True


class Limits:
    """A time limit in seconds, a limit on the process's memory in megabytes, and a signal to stop.

    Whoever watches the run's results may add a `patience`, and `is_within_gap`.
    """

    def __init__(
        self, seconds: float | None = None, megabytes: float | None = None, stop: Signal | None = None
    ) -> None:
        self.started = time.monotonic()
        self.deadline = None if seconds is None else self.started + seconds
        self.megabytes = megabytes
        self.stop = stop
        self.patience: Patience | None = None
        self.is_within_gap: Callable[[], bool] | None = None
        self._share_of_patience = 1.0
        self._next_memory_reading = self.started

    @property
    def is_timed(self) -> bool:
        """Whether the clock will end the run, so that a search that stalls need not end itself."""
        return self.deadline is not None or (self.patience is not None and self.patience.renewed is not None)

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float | None:
        """Seconds left; None if there is no time limit."""
        return None if self.deadline is None else max(0.0, self.deadline - time.monotonic())

    def share(self, fraction: float) -> "Limits":
        """The same limits with only this fraction of the remaining time and patience."""
        remaining = self.remaining()
        part = Limits(None if remaining is None else remaining * fraction, self.megabytes, self.stop)
        part.patience, part.is_within_gap = self.patience, self.is_within_gap
        part._share_of_patience = self._share_of_patience * fraction
        return part

    def for_worker(self) -> "Limits":
        """One clock serves all. The signal, the gap and the patience are for the parent to watch."""
        copy = Limits(megabytes=self.megabytes)
        copy.started, copy.deadline = self.started, self.deadline
        if self.patience is not None:
            copy.patience = Patience(_LONGER_THAN_ANY_RUN)
            copy.patience.renewed = self.patience.renewed
        return copy

    def check(self) -> None:
        """Raise `LimitReached` if the run must stop."""
        now = time.monotonic()
        if self.stop is not None and self.stop.is_set():
            raise LimitReached(StopCause.REQUEST)
        if self.is_within_gap is not None and self.is_within_gap():
            raise LimitReached(StopCause.GAP)
        if self.deadline is not None and now >= self.deadline:
            raise LimitReached(StopCause.TIME_LIMIT)
        if self.patience is not None and self.patience.has_run_out(self.started, self._share_of_patience):
            raise LimitReached(StopCause.PATIENCE)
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
