"""How much time breaks take out of a span, and so when a task that pauses over them ends."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from math import lcm

from dueline.instances.entities import Break
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE


def end_from_start(model: Model, task: int, machine: int, start: int) -> int:
    """When the task at this index ends on that machine, its pauses included."""
    duration = dict(model.modes(task)).get(machine, model.durations[task])
    breaks = model.breaks.get(machine) if task in model.pausing else None
    if not breaks:
        return start + duration

    def work_in(span: int) -> int:
        return span - downtime(breaks, start, start + span)

    enough = duration
    while work_in(enough) < duration:
        if enough > MAX_VALUE:  # the machine never works that long, so every end is wrong
            return start + duration
        enough *= 2
    return start + bisect_left(range(enough), duration, enough // 2, key=work_in)


def downtime(breaks: Sequence[Break], start: int, end: int) -> int:
    """How much of [start, end) the breaks cover. Whole periods are counted, not listed."""
    period = lcm(*(pause.every or 1 for pause in breaks))
    if start < end <= start + period:
        return covered(breaks, start, end)
    # Between two of these marks no break begins to repeat and no single one begins or ends.
    changes = {time for pause in breaks for time in (pause.start, pause.end) if start < time < end}
    total = 0
    for left, right in pairwise(sorted({start, max(start, end), *changes})):
        periods, rest = divmod(right - left, period)
        total += covered(breaks, left, left + rest)
        if periods:
            total += periods * covered(breaks, left, left + period)
    return total


def covered(breaks: Sequence[Break], start: int, end: int) -> int:
    """The same as `downtime`, for a span short enough to list its breaks."""
    total, reached = 0, start
    for left, right in sorted(span for pause in breaks for span in pause.spans(start, end)):
        total += max(0, min(right, end) - max(left, reached))
        reached = max(reached, right)
    return total
