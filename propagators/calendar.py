"""Working time, with repeating breaks handled by arithmetic rather than listed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

from dueline.engine.vectors import INFINITY
from dueline.instances.downtime import Break, common_period


class Calendar:
    """Breaks are listed up to `cycle_end`. From `cycle_start` on, they repeat every `period`."""

    def __init__(self, breaks: Sequence[Break]) -> None:
        self.breaks = breaks
        self.period = common_period(breaks)
        self.cycle_start = max((pause.end for pause in breaks), default=0)
        self.cycle_end = self.cycle_start + self.period
        # Two further periods are listed, so that a search from anywhere in the first sees every gap whole.
        listed_until = self.cycle_end + 2 * self.period
        self.starts: list[int] = []
        self.ends: list[int] = []
        for start, end in sorted(span for pause in breaks for span in pause.spans(pause.start, listed_until)):
            if self.ends and start <= self.ends[-1]:
                self.ends[-1] = max(self.ends[-1], end)
            else:
                self.starts.append(start)
                self.ends.append(end)
        self.repeats = any(pause.every for pause in breaks)
        self._down_before = [0, *accumulate(e - s for s, e in zip(self.starts, self.ends, strict=True))]
        self._work_at_break = [
            start - down for start, down in zip(self.starts, self._down_before, strict=False)
        ]
        self._work_at_cycle = self._listed_work(self.cycle_start)
        self._work_per_period = self._listed_work(self.cycle_end) - self._work_at_cycle

    def _periods_past(self, time: int) -> int:
        return max(0, (time - self.cycle_start) // self.period)

    def _listed_work(self, time: int) -> int:
        begun = bisect_left(self.starts, time)
        still_to_come = max(0, self.ends[begun - 1] - time) if begun else 0
        return time - self._down_before[begun] + still_to_come

    def work_until(self, time: int) -> int:
        """A clock that stands still during breaks."""
        periods = self._periods_past(time)
        return self._listed_work(time - periods * self.period) + periods * self._work_per_period

    def instant_of(self, work: int) -> int:
        """The working instant at which that clock shows `work`."""
        periods = 0
        if work >= self._work_at_cycle:
            if not self._work_per_period:
                return INFINITY
            periods = (work - self._work_at_cycle) // self._work_per_period
        work -= periods * self._work_per_period
        return min(
            INFINITY,
            work + self._down_before[bisect_right(self._work_at_break, work)] + periods * self.period,
        )

    def next_working(self, time: int) -> int:
        """The first instant from `time` on that is not in a break."""
        return self.instant_of(self.work_until(time))

    def next_down(self, time: int) -> int:
        """The first instant from `time` on that is in a break."""
        shift = self._periods_past(time) * self.period
        at = bisect_right(self.ends, time - shift)
        return max(time, self.starts[at] + shift) if at < len(self.starts) else INFINITY

    def previous_down(self, time: int) -> int:
        """The last instant up to `time` that is in a break."""
        shift = max(0, self._periods_past(time) - 1) * self.period if self.repeats else 0
        begun = bisect_right(self.starts, time - shift)
        return min(time, self.ends[begun - 1] - 1 + shift) if begun else -INFINITY

    def end_of_work(self, start: int, duration: int) -> int:
        """When a task of positive duration ends if it pauses over breaks."""
        return self.instant_of(self.work_until(start) + duration - 1) + 1

    def start_of_work(self, end: int, duration: int) -> int:
        """The latest start from which a pausing task has ended by `end`."""
        return self.instant_of(self.work_until(end) - duration)

    def next_fit(self, time: int, duration: int) -> int:
        """The first start from `time` on at which a task of positive duration meets no break."""
        shift = self._periods_past(time) * self.period
        start = time - shift
        for at in range(bisect_right(self.ends, start), len(self.starts)):
            if start + duration <= self.starts[at]:
                return start + shift
            start = self.ends[at]
        return INFINITY if self.repeats else start + shift

    def previous_fit(self, time: int, duration: int) -> int:
        """The last start up to `time` at which a task of positive duration meets no break."""
        if not self.repeats:
            return self._listed_previous_fit(time, duration)
        if duration > self.period:
            return self._listed_previous_fit(min(time, self.cycle_start), duration)
        shift = max(0, self._periods_past(time) - 1) * self.period
        start = self._listed_previous_fit(time - shift, duration)
        return start + shift if start >= self.cycle_start else start

    def _listed_previous_fit(self, start: int, duration: int) -> int:
        at = bisect_left(self.starts, start + duration) - 1
        while at >= 0 and self.ends[at] > start:
            start = self.starts[at] - duration
            at -= 1
        return start
