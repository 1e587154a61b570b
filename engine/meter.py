"""Counted work: the clock of a repeatable search, and its cue to look at the real one."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

# The unit of work is the step, one turn of an inner loop. These say roughly how many fit into a time.
MICROSECOND: Final = 150
MILLISECOND: Final = 1000 * MICROSECOND

_STEPS_BETWEEN_CHECKS: Final = 100_000


@final
class Meter:
    """Calls `check`, which may raise, about once a millisecond's worth of steps."""

    def __init__(self, check: Callable[[], None]) -> None:
        self.check = check
        self.steps: i64 = 0
        self.next_check: i64 = _STEPS_BETWEEN_CHECKS

    def spend(self, steps: i64) -> None:
        self.steps += steps
        if self.steps >= self.next_check:
            self.next_check = self.steps + _STEPS_BETWEEN_CHECKS
            self.check()
