"""What the searches on one machine count, to set budgets that do not depend on the clock."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.limits import Limits
from dueline.engine.meter import Meter
from dueline.engine.propagator import Tally
from dueline.engine.vectors import INFINITY

STEPS_PER_DISPATCH: Final = 15
"""What it takes to move one job through a priority queue."""


@final
class Effort:
    def __init__(self, limits: Limits, node_limit: i64 = INFINITY) -> None:
        self.meter = Meter(limits.check)
        self.node_limit = node_limit
        self.nodes: i64 = 0
        self.tallies: list[Tally] = []  # of the propagators of every store used

    def allows(self, last_step: i64) -> bool:
        """Whether a search that must end by this step may open another node."""
        return self.meter.steps < last_step and self.nodes < self.node_limit
