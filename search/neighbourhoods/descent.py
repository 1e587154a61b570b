"""Ever better solutions under assumptions, for as long as the work of a try lasts."""

from collections.abc import Callable, Generator
from typing import TypeVar

from dueline.engine.domains import ROOT_FACT
from dueline.engine.meter import MILLISECOND
from dueline.engine.solver import PAUSED, REFUTED, Solver

Outcome = TypeVar("Outcome")
Slices = Generator[None, None, Outcome]
"""Work that yields now and then, so that the end of a turn can interrupt it."""

_ASSUMED = 1  # the level of the assumptions
_SLICE = MILLISECOND // 2


def descend(solver: Solver, cost: int, work: int, take: Callable[[], int]) -> Slices[bool]:
    """Says whether none of a lower `cost` is left. `take` reads each off the store, and gives its cost.

    The solver must have been given assumptions that do not last.
    """
    meter, domains = solver.store.meter, solver.domains
    last = meter.steps + work
    while meter.steps < last:
        outcome = solver.search(min(_SLICE, last - meter.steps))
        if outcome == REFUTED:
            return True
        if outcome != PAUSED:
            solver.follow_current()
            value = take()
            solver.backtrack(_ASSUMED)
            if not domains.lower_to(cost, value - 1, ROOT_FACT):
                return True
        yield
    return False
