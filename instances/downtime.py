"""Breaks, single or repeating, and how much of a stretch of time they cover."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise
from math import lcm

import attrs

from dueline.instances.errors import ModelError
from dueline.instances.values import MAX_VALUE, integer

_MOST_BREAKS = 200_000


@attrs.frozen
class Break:
    """Work stops during [start, end), and again every `every` units from then on."""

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

    def retimed(self, length: Callable[[int], int], date: Callable[[int], int]) -> "Break":
        return Break(date(self.start), date(self.end), self.every and length(self.every))


def stated_break(start: int, end: int, every: int | None, where: str, noun: str = "break") -> Break:
    """A user's arguments, checked. `where` completes "a break ..."."""
    start = integer(start, f"the start of a {noun} {where}")
    end = integer(end, f"the end of the {noun} at {start} {where}", start + 1)
    if every is not None:
        every = integer(every, f"the period of the {noun} at {start} {where}", end - start + 1)
    return Break(start, end, every)


def between_shifts(shifts: Iterable[tuple[int, int]], every: int, owner: str) -> list[Break]:
    """The breaks that leave only these shifts, from time 0 on."""
    of = f"of a shift on {owner}"
    every = integer(every, f"the period {of}", 1)
    try:
        pairs = [(start, end) for start, end in shifts]
    except (TypeError, ValueError):
        raise ModelError(f"the shifts of {owner} must be a list of (start, end) pairs") from None
    spans = sorted((integer(a, f"the start {of}", 0), integer(b, f"the end {of}")) for a, b in pairs)
    if not spans:
        raise ModelError(f"{owner} needs at least one shift")
    first = spans[0][0]
    gaps = [(end, start) for (_, end), (start, _) in pairwise([*spans, (first + every, 0)])]
    if any(start >= end for start, end in spans) or any(start > end for start, end in gaps):
        raise ModelError(f"the shifts of {owner} must each end after they start, and not overlap")
    repeating = [stated_break(start, end, every, f"on {owner}") for start, end in gaps if start < end]
    return [Break(0, first), *repeating] if first else repeating


def _count_to_list(breaks: Collection[Break]) -> int:
    """Breaks are listed until all have begun, and then for three common periods."""
    until = max((pause.end for pause in breaks), default=0) + 3 * common_period(breaks)
    return sum((until - pause.start) // pause.every if pause.every else 1 for pause in breaks)


def is_listable(breaks: Collection[Break]) -> bool:
    return _count_to_list(breaks) <= _MOST_BREAKS


def refuse_long_pattern(breaks: Collection[Break], what: str) -> None:
    if (count := _count_to_list(breaks)) > _MOST_BREAKS:
        raise ModelError(
            f"{what} settle into one pattern only after {count} of them, beyond the limit of "
            f"{_MOST_BREAKS}; begin repeating ones near the single ones, and choose periods that divide "
            "one another"
        )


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


def longest_pause(sure: Sequence[Break], options: Sequence[Sequence[Break]] = ()) -> Callable[[int], int]:
    """For an amount of work, a bound on its pauses once all breaks repeat, if it can be done at all.

    The `sure` breaks apply, and any of the `options`. Their combinations are not listed: the instants at
    which the same options are down work together or not at all, so any union that works has one such set.
    """
    every = [*sure, *chain.from_iterable(options)]
    period, settled = common_period(every), max((pause.end for pause in every), default=0)
    up = period - downtime(every, settled, settled + period)
    if options and not up:
        lengths: Counter[frozenset[int]] = Counter()
        for (start, down), (end, _) in pairwise(stretches([sure, *options], settled, settled + period)):
            if 0 not in down:
                lengths[down] += end - start
        up = min(lengths.values(), default=0)
    return lambda work: (work // up + 1) * (period - up) if up else 0


def stretches(calendars: Sequence[Iterable[Break]], start: int, end: int) -> list[tuple[int, frozenset[int]]]:
    """[start, end) cut where breaks begin or end: (time, the calendars down from then on), until `end`."""
    changes: defaultdict[int, list[tuple[int, int]]] = defaultdict(list, {start: [], end: []})
    for number, breaks in enumerate(calendars):
        for left, right in chain.from_iterable(pause.spans(start, end) for pause in breaks):
            changes[max(left, start)].append((number, 1))
            changes[min(right, end)].append((number, -1))
    depth: Counter[int] = Counter()
    found = []
    for time in sorted(changes):
        for number, change in changes[time]:
            depth[number] += change
        depth = +depth
        found.append((time, frozenset(depth)))
    return found


def _covered(breaks: Sequence[Break], start: int, end: int) -> int:
    total, reached = 0, start
    for left, right in sorted(span for pause in breaks for span in pause.spans(start, end)):
        total += max(0, min(right, end) - max(left, reached))
        reached = max(reached, right)
    return total
