"""A machine's breaks as plain spans of time."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import chain, islice

from dueline.instances.downtime import Break

Span = tuple[int, int]


def down_spans(breaks: Sequence[Break], start: int, end: int, most: int) -> list[Span] | None:
    """The parts of [start, end) in which the machine is down, merged; None if there are over `most`."""
    spans = sorted(islice(chain.from_iterable(pause.spans(start, end) for pause in breaks), most + 1))
    if len(spans) > most:
        return None
    merged: list[Span] = []
    for left, right in spans:
        if merged and left <= merged[-1][1]:
            left, reached = merged.pop()
            right = max(right, reached)
        merged.append((max(left, start), min(right, end)))
    return merged


def working_spans(down: Sequence[Span], start: int, end: int) -> list[Span]:
    """What remains of [start, end) without the ordered spans `down`."""
    pieces = []
    for position in range(bisect_right(down, start, key=lambda span: span[1]), len(down)):
        left, right = down[position]
        if left >= end:
            break
        pieces.append((start, left))
        start = right
    return [(left, right) for left, right in [*pieces, (start, end)] if left < right]


def last_work(down: Sequence[Span], start: int, end: int, work: int) -> list[Span]:
    """The latest pieces of [start, end) outside `down` that come to so much work."""
    pieces = []
    for left, right in reversed(working_spans(down, start, end)):
        if work > 0:
            pieces.append((max(left, right - work), right))
        work -= right - left
    return pieces[::-1]
