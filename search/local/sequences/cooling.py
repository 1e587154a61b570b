"""How hot annealing is at each moment. A heat of 1 accepts about the cost of one task's delay by another."""

from math import sqrt
from typing import NamedTuple

from dueline.search.run import Run


class _Heats(NamedTuple):
    first: float
    last: float


_OF_A_MAXIMUM = _Heats(0.3, 0.03)
_OF_A_MAXIMUM_WITH_SETUPS = _Heats(0.8, 0.1)  # it has the machines' time to steer by as well
_OF_A_SUM = _Heats(0.7, 0.08)
_OF_A_SUM_OF_BLOCKS = _Heats(4.0, 0.6)  # a move delays whole jobs
_QUENCH = 0.92  # from this point of a cycle on, the heat falls to nothing
_COLDEST = 1e-4  # until then, as a share of the first heat
_THRIFT = 0.5
_THRIFT_FADES_FROM = 0.7

# In nanoseconds of counted work, for each task.
_FIRST_CYCLE = 40_000
_RIPE_CYCLE = 400_000  # a shorter one starts cooler: it has no time to mend what a great heat would undo

# As shares of the time limit.
_TIME_BEFORE_THE_LAST_CYCLE = 0.08
_TIME_TO_SPARE = 0.03


class Cooling:
    """Cycles, each twice as long as the last, so that there is a cooled schedule at any time.

    With `by_clock` and a time limit, one last cycle takes nearly all the time that is left. That finds better
    schedules, but reads the clock, so it is for further workers only.
    """

    def __init__(self, run: Run, by_blocks: bool, is_maximum: bool, by_clock: bool) -> None:
        self.size = size = run.model.size
        self.is_maximum = is_maximum
        self.heats = _OF_A_SUM_OF_BLOCKS if by_blocks else _OF_A_SUM
        if is_maximum:
            self.heats = _OF_A_MAXIMUM_WITH_SETUPS if run.model.setups else _OF_A_MAXIMUM
        self.limits = run.limits if by_clock and run.limits.deadline is not None else None
        self.began = 0
        self.length = _FIRST_CYCLE * size
        self.last_seconds = 0.0  # the length of that last cycle, once it has begun
        self.progress = 0.0

    def is_over(self, work: int) -> bool:
        return not self.last_seconds and work >= self.began + self.length

    def begin_next(self, work: int) -> None:
        self.began, self.length = work, 2 * self.length
        if self.limits is not None:
            gone, left = self.limits.elapsed(), self.limits.remaining() or 0.0
            if gone > _TIME_BEFORE_THE_LAST_CYCLE * (gone + left):
                self.last_seconds = left
                self.length = max(self.length, int(work * left / gone))

    def heat(self, work: int, finest: float) -> float:
        """A small sum is made of steps that are smaller still, so it cools at least down to `finest`."""
        self.progress = (work - self.began) / self.length
        if self.limits is not None and self.last_seconds:
            self.progress = (1 - (self.limits.remaining() or 0.0) / self.last_seconds) / (1 - _TIME_TO_SPARE)
        ripeness = sqrt(min(1.0, self.length / (_RIPE_CYCLE * self.size)))
        first, last = (ripeness * heat for heat in self.heats)
        fall = max((last if self.is_maximum else min(last, finest)) / first, _COLDEST)
        return first * float(fall**self.progress) * self._fading(_QUENCH)

    def thrift(self) -> float:
        """What a unit of the machines' time costs, beside a unit of delay. A maximum cannot do without it."""
        return _THRIFT if self.is_maximum else _THRIFT * self._fading(_THRIFT_FADES_FROM)

    def _fading(self, since: float) -> float:
        return min(1.0, max(0.0, (1 - self.progress) / (1 - since)))
