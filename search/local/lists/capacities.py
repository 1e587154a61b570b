"""A capacity that changes over time, as compiled steps."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.capacity_changes import CapacityCurve
from dueline.instances.downtime import common_period


@final
class Shortfalls:
    """From each of `times` on, the capacity is `missing` so much of its greatest value.

    They are listed for one `period` beyond `cycle_start`, and repeat from there.
    """

    def __init__(self, curve: CapacityCurve, greatest: int) -> None:
        changes = [change.times for change in curve.changes]
        cycle_start, period = max([times.end for times in changes]), common_period(changes)
        steps = [(-INFINITY, curve.usual)]
        steps += curve.steps(min([times.start for times in changes]), cycle_start)
        cycle = curve.steps(cycle_start, cycle_start + period)
        self.repeats = len({capacity for _, capacity in cycle}) > 1
        self.cycle_start: i64 = cycle_start
        self.period: i64 = period
        last = cycle_start + period if self.repeats else 4 * INFINITY
        steps += cycle if self.repeats else cycle[:1]
        self.times = vec[i64]([time for time, _ in steps] + [last])
        self.missing = vec[i64]([greatest - capacity for _, capacity in steps])
        self.most: i64 = greatest - curve.least

    def first_room(self, spare: i64, start: i64, since: i64, limit: i64, length: i64, until: i64) -> i64:
        """Move `start` on past each time within [since, limit) at which more than `spare` is missing.

        It stops moving once no such time lies within `length` of it, or before `until`.
        """
        time = max(start, since)
        beyond = max(time, self.cycle_start) + 2 * self.period  # by then the pattern has shown all it has
        while time < min(limit, max(start + length, until)):
            if self.repeats and time > beyond:
                return start if start <= beyond - 2 * self.period else min(limit, i64(INFINITY))
            missing, change = self._step_at(time)
            time = min(change, limit)
            if missing > spare:
                start = min(time, i64(INFINITY))
                if start == INFINITY:
                    break
        return start

    def _step_at(self, time: i64) -> tuple[i64, i64]:
        """What is missing then, and until when."""
        shift: i64 = 0
        if self.repeats and time > self.cycle_start:
            shift = (time - self.cycle_start) // self.period * self.period
        low: i64 = 0
        high: i64 = len(self.missing) - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.times[middle] <= time - shift:
                low = middle
            else:
                high = middle - 1
        return self.missing[low], self.times[low + 1] + shift
