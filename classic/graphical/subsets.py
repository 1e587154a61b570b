"""Subset problems, whose value functions are so plain that a list of points describes them."""

from collections.abc import Iterable, Sequence
from heapq import merge
from itertools import accumulate
from operator import itemgetter
from typing import Any, NamedTuple

from dueline.classic.graphical.columns import column
from dueline.classic.pace import Pace
from dueline.instances.errors import ModelError
from dueline.instances.values import integer

Step = tuple[int, int, Any]
"""A subset's size, its value, and its members as nested pairs (item, rest) that end in None."""


class Subset(NamedTuple):
    """The chosen `items`, as rising indexes, and their `value`. `states` counts the points stored."""

    value: int
    items: list[int]
    states: int


def knapsack(values: Iterable[int], weights: Iterable[int], capacity: int) -> Subset:
    """The most valuable items whose weights add up to at most `capacity`. Any number may be negative.

    For positive data O(min(2^n, n * capacity, n * optimum)). Nemhauser and Ullmann (1969).
    """
    worths = column(values, "values")
    sizes = column(weights, "weights", size=len(worths))
    relief = list(accumulate(min(size, 0) for size in sizes))
    if integer(capacity, "capacity") < min([0, *relief]):
        raise ModelError(f"no set of items weighs as little as the capacity {capacity}")
    return best_subset(sizes, worths, [capacity + so_far - relief[-1] for so_far in relief], Pace())


def best_subset(sizes: Sequence[int], values: Sequence[int], limits: Sequence[int], pace: Pace) -> Subset:
    """The most valuable subset whose size, counted up to each item, is within that item's limit.

    The best value by size is a step function. Only its steps are kept, and each item merges them with a
    moved copy of themselves.
    """
    steps: list[Step] = [(0, 0, None)]
    states = 0
    for item, (size, value, limit) in enumerate(zip(sizes, values, limits, strict=True)):
        moved = ((used + size, worth + value, (item, members)) for used, worth, members in steps)
        steps = _rising(pace.over(merge(steps, moved, key=itemgetter(0))), limit)
        states += len(steps)
    _, value, members = steps[-1]
    items = []
    while members is not None:
        item, members = members
        items.append(item)
    return Subset(value, items[::-1], states)


def _rising(by_size: Iterable[Step], limit: int) -> list[Step]:
    kept: list[Step] = []
    for step in by_size:
        if step[0] > limit:
            break
        if not kept or step[1] > kept[-1][1]:
            if kept and step[0] == kept[-1][0]:
                kept.pop()
            kept.append(step)
    return kept


def partition(numbers: Iterable[int]) -> Subset:
    """The most even split in two: `items` is the heavier side, and `value` its excess over the other.

    The value function is the distance to the nearest signed sum, so only those sums are kept: the ones that
    the remaining numbers can still cancel, and the nearest beyond. O(min(2^n, n * sum)). Lazarev (2019), 8.1.
    """
    sizes = column(numbers, "numbers", 0)
    order = sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)
    remaining = sum(sizes)
    levels = [{0}]
    for item in order:
        remaining -= sizes[item]
        gaps = {abs(gap + change) for gap in levels[-1] for change in (sizes[item], -sizes[item])}
        reach = min((gap for gap in gaps if gap > remaining), default=remaining)
        levels.append({gap for gap in gaps if gap <= reach})
    excess = gap = min(levels[-1])
    heavier = []
    for item, before in zip(reversed(order), reversed(levels[:-1]), strict=True):
        if abs(gap - sizes[item]) in before:
            heavier.append(item)
            gap -= sizes[item]
        else:
            gap += sizes[item]
    return Subset(excess, sorted(heavier), sum(map(len, levels[1:])))
