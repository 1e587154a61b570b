"""Reads a sum as differences. Any such reading is right, but those that the user meant work better."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from typing import TypeVar

Thing = TypeVar("Thing", bound=Hashable)


def pair_off(factors: dict[Thing, int], job_of: Callable[[Thing], int]) -> list[tuple[Thing, Thing, int]]:
    """(added, subtracted, positive factor) triples, which are taken out of `factors`; that keeps the rest.

    A sum written as one difference after another is read so. Otherwise terms pair within jobs first.
    """
    things = [thing for thing, factor in factors.items() if factor]
    neighbours = [things[at : at + 2] for at in range(0, len(things), 2)]
    if all(sum(factors[thing] for thing in two) == 0 for two in neighbours):
        groups = neighbours
    else:
        groups = [*_grouped(things, job_of), things]
    return [pair for group in groups for pair in _within(group, factors)]


def _grouped(things: list[Thing], key: Callable[[Thing], int]) -> list[list[Thing]]:
    groups: defaultdict[int, list[Thing]] = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return list(groups.values())


def _within(group: list[Thing], factors: dict[Thing, int]) -> Iterator[tuple[Thing, Thing, int]]:
    """A factor is split only if nothing is then left over."""
    is_balanced = sum(factors[thing] for thing in group) == 0
    for alike in [group] if is_balanced else _grouped(group, lambda thing: abs(factors[thing])):
        added = deque(thing for thing in alike if factors[thing] > 0)
        subtracted = deque(thing for thing in alike if factors[thing] < 0)
        while added and subtracted:
            share = min(factors[added[0]], -factors[subtracted[0]])
            yield added[0], subtracted[0], share
            for queue, change in ((added, -share), (subtracted, share)):
                factors[queue[0]] += change
                if not factors[queue[0]]:
                    queue.popleft()
