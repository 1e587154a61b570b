"""The capacity of a shared resource over time."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import attrs

from dueline.instances.downtime import Break, BreakIndex, common_period, stated_break, stretches
from dueline.instances.json_values import Record, given
from dueline.instances.values import integer


class CapacityChange(NamedTuple):
    """The resource has this capacity during `times`, unless a later change says otherwise."""

    capacity: int
    times: Break

    @property
    def entry(self) -> Record:
        return given(capacity=self.capacity, **attrs.asdict(self.times))


def stated_change(name: str, capacity: Any, start: Any, end: Any, every: Any = None) -> CapacityChange:
    """A user's arguments for the resource of that name, checked."""
    times = stated_break(start, end, every, f"on {name!r}", "change of capacity")
    return CapacityChange(integer(capacity, f"the capacity of {name!r} from {times.start}", 0), times)


class CapacityCurve:
    """Answers for any stretch of time, and looks only at the changes that meet it."""

    def __init__(self, usual: int, changes: Sequence[CapacityChange]) -> None:
        self.usual = usual
        self.changes = changes
        self.least = min([usual, *(change.capacity for change in changes)])
        self._last_at = {change.times: at for at, change in enumerate(changes)}
        self._index = BreakIndex(list(self._last_at))

    def steps(self, start: int, end: int) -> list[tuple[int, int]]:
        """(time, capacity from then on) within [start, end). The first is at `start`."""
        met = sorted(self._index.near(start, end), key=self._last_at.__getitem__)
        return [
            (time, self.changes[self._last_at[met[max(active)]]].capacity if active else self.usual)
            for time, active in stretches([[times] for times in met], start, end)[:-1]
        ]

    def shortfall(self, load: int, start: int, end: int) -> tuple[int, int] | None:
        """The first (time, capacity) within [start, end) that is below the load."""
        if load <= self.least:
            return None
        # Between two of these marks the capacity only repeats itself, so one period tells all.
        met = self._index.near(start, end)
        marks = {time for times in met for time in (times.start, times.end) if start < time < end}
        period = common_period(met)
        for left, right in pairwise(sorted({start, end, *marks})):
            for time, capacity in self.steps(left, min(right, left + period)):
                if capacity < load:
                    return time, capacity
        return None
