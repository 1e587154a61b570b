"""The base of the compiled propagators."""

from math import gcd
from typing import Final, NamedTuple

from librt.time import time
from mypy_extensions import i64

from dueline.engine.domains import EVENT_SIZE, SOURCE_BITS, Domains
from dueline.engine.vectors import INFINITY

# The queue empties a lower priority before it runs a higher one, so cheap rules go first.
CHEAP: Final = 0
MODERATE: Final = 1
COSTLY: Final = 2
LAST: Final = 3
PRIORITIES: Final = 4


class Deduction(NamedTuple):
    """With the other literals of its reason, `premise >= bound` implied `view >= value`."""

    premise: int
    bound: int
    view: int
    value: int
    hint: int


class Repeat(NamedTuple):
    """Each time that a deduction's premise rises by `takes`, its conclusion rises by `gives`.

    That holds until the premise has risen by `room`.
    """

    takes: int
    gives: int
    room: int


def in_ratio(takes: int, gives: int) -> Repeat:
    """For a linear rule, which repeats without end."""
    common = gcd(takes, gives)
    return Repeat(takes // common, gives // common, INFINITY)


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
        self.may_repeat = False  # whether `repeat` has anything to say
        # After so many calls in one propagation that have all moved a bound, the store looks for laps; or, if
        # the rule `may_rest`, puts it off until the next propagation.
        self.calls_in_a_lap: i64 = INFINITY
        self.may_rest = False
        self.propagation: i64 = 0
        self.moves: i64 = 0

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

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        """How one of its deductions goes on if the premise rises, by about `gain` a lap; None if unknown."""
        return None
