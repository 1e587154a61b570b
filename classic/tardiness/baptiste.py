"""Least total tardiness for jobs of one length with any releases."""

import numpy as np

from dueline.classic.pace import Pace

_NEVER = 1 << 61


def equal_lengths_order(releases: list[int], length: int, dues: list[int], pace: Pace) -> list[int]:
    """Baptiste's (2000) dynamic program, in O(n^7) time and O(n^5) memory.

    Every start is a release plus a multiple of the length. The job due last starts at one of these times t,
    after the jobs released before t and before the others. The table holds, for the k jobs due first, the
    cost of those released in [s, e) when run between s + length and e.
    """
    size = len(releases)
    times = np.array(sorted({r + k * length for r in releases for k in range(-1, size + 1)}), dtype=np.int64)
    by_due = sorted(range(size), key=dues.__getitem__)
    costs = np.zeros((len(times), len(times)), dtype=np.int64)
    choices = []
    for job in by_due:
        released = int(np.searchsorted(times, releases[job]))
        before, costs, choice = costs, costs.copy(), np.zeros(costs.shape, dtype=np.int32)
        costs[: released + 1, released + 1 :] = _NEVER
        for at in pace.over(range(released, len(times)), costs.size // 500):
            rows = slice(min(released + 1, int(np.searchsorted(times, times[at] - length, side="right"))))
            columns = slice(int(np.searchsorted(times, times[at] + length)), None)
            split = before[rows, at, None] + before[at, columns] + max(0, int(times[at]) + length - dues[job])
            choice[rows, columns][split < costs[rows, columns]] = at
            np.minimum(costs[rows, columns], split, out=costs[rows, columns])
        choices.append(choice)
    slots = [0] * size
    spans = [(0, len(times) - 1)]
    for job, choice in zip(reversed(by_due), reversed(choices), strict=True):
        begin, end = span = next(span for span in spans if times[span[0]] <= releases[job] < times[span[1]])
        slots[job] = int(choice[span])
        spans.remove(span)
        spans += [(begin, slots[job]), (slots[job], end)]
    return sorted(range(size), key=slots.__getitem__)
