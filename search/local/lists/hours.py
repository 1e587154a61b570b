"""A compiled front for a machine's calendar, which is asked only when a task meets a break."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.propagators.calendar import Calendar


@final
class Hours:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.starts = vec[i64](calendar.starts)
        self.ends = vec[i64](calendar.ends)
        self.repeats: bool = calendar.repeats
        self.cycle_start: i64 = calendar.cycle_start
        self.period: i64 = calendar.period

    def is_clear(self, start: i64, duration: i64) -> bool:
        """Whether [start, start + duration) meets no break."""
        if start > self.cycle_start:
            start = self.cycle_start + (start - self.cycle_start) % self.period
        low: i64 = 0
        high: i64 = len(self.ends)
        while low < high:
            middle = (low + high) >> 1
            if self.ends[middle] <= start:
                low = middle + 1
            else:
                high = middle
        return not self.repeats if low == len(self.ends) else start + duration <= self.starts[low]
