"""Flat integer vectors: allocation, sorting and a heap."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

INFINITY: Final = 1 << 60
"""Beyond every time, cost and budget. Up to seven of them add up without overflow."""

_RUN: Final = 16


def filled(size: i64, value: i64) -> vec[i64]:
    return vec[i64]([value] * size)


def identity(size: i64) -> vec[i64]:
    items = filled(size, 0)
    for index in range(size):
        items[index] = index
    return items


def enlarged(items: vec[i64], size: i64) -> vec[i64]:
    """A copy with room for at least `size` entries. Doubling keeps the total cost linear."""
    larger = filled(max(size, 2 * len(items)), 0)
    for index in range(len(items)):
        larger[index] = items[index]
    return larger


def sort_by(order: vec[i64], count: i64, key: vec[i64]) -> None:
    """Sort order[:count] by key[item], stably. Linear on nearly sorted input, O(n log n) at worst."""
    if _insertion_sort(order, 0, count, key, _RUN * count):
        return
    for begin in range(0, count, _RUN):
        _insertion_sort(order, begin, min(begin + _RUN, count), key, INFINITY)
    # The keys travel with their items: looking them up would miss the cache at every step.
    items, keys = order, filled(count, 0)
    for index in range(count):
        keys[index] = key[order[index]]
    spare_items, spare_keys = filled(count, 0), filled(count, 0)
    width: i64 = _RUN
    while width < count:
        _merge_pass(items, keys, spare_items, spare_keys, width)
        items, spare_items = spare_items, items
        keys, spare_keys = spare_keys, keys
        width *= 2
    for index in range(count):
        order[index] = items[index]


def _insertion_sort(order: vec[i64], begin: i64, end: i64, key: vec[i64], moves: i64) -> bool:
    """Give up, returning False, after this many moves."""
    for index in range(begin + 1, end):
        item = order[index]
        value = key[item]
        hole = index
        while hole > begin and key[order[hole - 1]] > value:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = item
        moves -= index - hole
        if moves < 0:
            return False
    return True


def _merge_pass(items: vec[i64], keys: vec[i64], to_items: vec[i64], to_keys: vec[i64], width: i64) -> None:
    count = len(keys)
    left: i64 = 0
    while left < count:
        middle = min(left + width, count)
        end = min(middle + width, count)
        right = middle
        for place in range(left, end):
            if right == end or (left < middle and keys[left] <= keys[right]):
                taken = left
                left += 1
            else:
                taken = right
                right += 1
            to_items[place] = items[taken]
            to_keys[place] = keys[taken]
        left = end


def sorted_indexes(key: vec[i64]) -> vec[i64]:
    """The indexes of `key` by rising value; ties keep their order."""
    order = identity(len(key))
    sort_by(order, len(key), key)
    return order


@final
class Stack:
    """A growing vector. `items` is replaced when it grows, so do not hold it across a push."""

    def __init__(self) -> None:
        self.items = filled(16, 0)
        self.size: i64 = 0

    def push(self, value: i64) -> None:
        if self.size == len(self.items):
            self.items = enlarged(self.items, 0)
        self.items[self.size] = value
        self.size += 1

    def push_pair(self, first: i64, second: i64) -> None:
        size = self.size
        if size + 2 > len(self.items):
            self.items = enlarged(self.items, 0)
        self.items[size] = first
        self.items[size + 1] = second
        self.size = size + 2

    def pop(self) -> i64:
        self.size -= 1
        return self.items[self.size]

    def pairs(self, begin: i64) -> list[tuple[int, int]]:
        """The entries from `begin` on, two at a time, for uncompiled code."""
        return [(self.items[at], self.items[at + 1]) for at in range(begin, self.size, 2)]


@final
class Heap:
    """A binary min-heap of at most `capacity` items, each pushed with its key."""

    def __init__(self, capacity: i64) -> None:
        self.keys = filled(capacity, 0)
        self.items = filled(capacity, 0)
        self.size: i64 = 0

    def push(self, key: i64, item: i64) -> None:
        keys, items = self.keys, self.items
        hole = self.size
        self.size += 1
        while hole > 0 and keys[(hole - 1) >> 1] > key:
            parent = (hole - 1) >> 1
            keys[hole] = keys[parent]
            items[hole] = items[parent]
            hole = parent
        keys[hole] = key
        items[hole] = item

    def pop(self) -> i64:
        """Remove the item of least key, which until now was `keys[0]`, and return it."""
        keys, items = self.keys, self.items
        least = items[0]
        self.size -= 1
        size = self.size
        key = keys[size]
        hole: i64 = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            if child + 1 < size and keys[child + 1] < keys[child]:
                child += 1
            if keys[child] >= key:
                break
            keys[hole] = keys[child]
            items[hole] = items[child]
            hole = child
        keys[hole] = key
        items[hole] = items[size]
        return least
