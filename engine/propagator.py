"""The base of the compiled propagators."""

from typing import Final

from librt.time import time
from mypy_extensions import i64

from dueline.engine.domains import EVENT_SIZE, SOURCE_BITS, Domains

# The queue empties a lower priority before it runs a higher one, so cheap rules go first.
CHEAP: Final = 0
MODERATE: Final = 1
COSTLY: Final = 2
LAST: Final = 3
PRIORITIES: Final = 4


class Tally:
    """The statistics of one rule. Reading the clock costs as much as a cheap call, so it is sampled."""

    def __init__(self, name: str, sampling: i64 = 16) -> None:
        self.name = name
        self.sampling_mask = sampling - 1
        self.calls: i64 = 0
        self.prunings: i64 = 0
        self.failures: i64 = 0
        self.timed_calls: i64 = 0
        self.timed_seconds = 0.0
        self.began = 0.0
        self.trail_size: i64 = 0

    def begin(self, domains: Domains) -> None:
        self.trail_size = domains.size
        if self.calls & self.sampling_mask == 0:
            self.began = time()

    def end(self, domains: Domains, consistent: bool) -> bool:
        """Returns `consistent`."""
        if self.calls & self.sampling_mask == 0:
            self.timed_seconds += max(0.0, time() - self.began)
            self.timed_calls += 1
        self.calls += 1
        self.prunings += (domains.size - self.trail_size) // EVENT_SIZE
        if not consistent:
            self.failures += 1
        return consistent

    def seconds(self) -> float:
        return self.timed_seconds * int(self.calls) / max(1, int(self.timed_calls))


class BoundsPropagator:
    """Tightens bounds when the views it watches change. It is woken by its own changes too."""

    def __init__(self, domains: Domains, tally: Tally, priority: i64) -> None:
        self.domains = domains
        self.tally = tally
        self.priority = priority
        self.source: i64 = 0  # given by the store
        self.redundant = False  # whether other constraints reject all that it does, only later

    def cause(self, hint: i64) -> i64:
        return hint << SOURCE_BITS | self.source

    def propagate(self) -> bool:
        """Return False as soon as `raise_to` or `fail` does."""
        raise NotImplementedError

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """Give, through `because`, literals true before `event` that imply `view >= value`.

        The value may be weaker than the one that was set. By default the hint is a statement.
        """
        self.domains.recall_statement(hint)
