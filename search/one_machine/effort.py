"""Counted work: it sets budgets that do not depend on the clock, and says when to look at the limits."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.limits import Limits
from dueline.engine.propagator import Tally

ENDLESS: Final = 1 << 60
"""More than any budget, time or lateness, and still safe to add to any of them."""

_STEPS_BETWEEN_CHECKS: Final = 8192


@final
class Effort:
    """A step is about what it takes to dispatch one job: a tenth of a microsecond."""

    def __init__(self, limits: Limits, node_limit: i64 = ENDLESS) -> None:
        self.limits = limits
        self.node_limit = node_limit
        self.steps: i64 = 0
        self.nodes: i64 = 0
        self.tallies: list[Tally] = []  # of the propagators of every store used
        self._next_check: i64 = _STEPS_BETWEEN_CHECKS

    def spend(self, steps: i64) -> None:
        self.steps += steps
        if self.steps >= self._next_check:
            self._next_check = self.steps + _STEPS_BETWEEN_CHECKS
            self.limits.check()

    def allows(self, last_step: i64) -> bool:
        """Whether a search that must end by this step may open another node."""
        return self.steps < last_step and self.nodes < self.node_limit
