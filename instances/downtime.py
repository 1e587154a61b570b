"""Breaks, single or repeating, and how much of a stretch of time they cover."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import lcm

import attrs

from dueline.instances.values import MAX_VALUE


@attrs.frozen
class Break:
    """A machine is down during [start, end), and again every `every` units from then on."""

    start: int
    end: int
    every: int | None = None

    def spans(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The occurrences that meet [start, end), whole."""
        if self.every is None:
            if self.start < end and start < self.end:
                yield self.start, self.end
            return
        passed = max(0, (start - self.end) // self.every + 1)
        for begin in range(self.start + passed * self.every, end, self.every):
            yield begin, begin + self.end - self.start


def common_period(breaks: Iterable[Break]) -> int:
    """The time after which all the repeating ones are in step again; 1 if there are none."""
    return lcm(*(pause.every or 1 for pause in breaks))


class BreakIndex:
    """Spares each task a look at every break of its machine."""

    def __init__(self, breaks: Sequence[Break]) -> None:
        self.repeating = [pause for pause in breaks if pause.every]
        self.single = sorted((pause for pause in breaks if not pause.every), key=lambda pause: pause.start)
        self.starts = [pause.start for pause in self.single]
        self.reaches = list(accumulate((pause.end for pause in self.single), max))

    def near(self, start: int, end: int) -> list[Break]:
        """All the breaks that meet [start, end), and perhaps a few more."""
        found = self.single[bisect_right(self.reaches, start) : bisect_left(self.starts, end)]
        for pause in self.repeating:
            if any(pause.spans(start, end)):
                found.append(pause)
        return found


def downtime(breaks: Sequence[Break], start: int, end: int) -> int:
    """How much of [start, end) the breaks cover. Whole periods are counted, not listed."""
    period = common_period(breaks)
    if start < end <= start + period:
        return _covered(breaks, start, end)
    # Between two of these marks no break begins to repeat and no single one begins or ends.
    changes = {time for pause in breaks for time in (pause.start, pause.end) if start < time < end}
    total = 0
    for left, right in pairwise(sorted({start, max(start, end), *changes})):
        periods, rest = divmod(right - left, period)
        total += _covered(breaks, left, left + rest)
        if periods:
            total += periods * _covered(breaks, left, left + period)
    return total


def span_of_work(breaks: Sequence[Break], start: int, work: int) -> int | None:
    """How long it takes from `start` to do so much work; None if the machine never works that long."""

    def work_in(span: int) -> int:
        return span - downtime(breaks, start, start + span)

    enough = work
    while work_in(enough) < work:
        if enough > MAX_VALUE:
            return None
        enough *= 2
    return bisect_left(range(enough), work, enough // 2, key=work_in)


def _covered(breaks: Sequence[Break], start: int, end: int) -> int:
    total, reached = 0, start
    for left, right in sorted(span for pause in breaks for span in pause.spans(start, end)):
        total += max(0, min(right, end) - max(left, reached))
        reached = max(reached, right)
    return total
