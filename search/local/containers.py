"""A stack and a heap for the heuristics' inner loops.

The engine has such too, but in another shared library, and a call from here to there costs twenty times more.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.search.local.rows import zeros


@final
class Pile:
    """`items` keeps the length that it once had; the first `size` of them count."""

    def __init__(self) -> None:
        self.items = vec[i64]()
        self.size: i64 = 0

    def push(self, value: i64) -> None:
        if self.size < len(self.items):
            self.items[self.size] = value
        else:
            self._grow(value)
        self.size += 1

    def _grow(self, value: i64) -> None:
        self.items = append(self.items, value)

    def pop(self) -> i64:
        self.size -= 1
        return self.items[self.size]


@final
class Agenda:
    """Up to `capacity` entries, each with a time. The first is at place 1 of a binary heap."""

    def __init__(self, capacity: i64) -> None:
        self.times, self.entries = zeros(capacity + 1), zeros(capacity + 1)
        self.size: i64 = 0

    def next_time(self) -> i64:
        return self.times[1]

    def push(self, time: i64, entry: i64) -> None:
        self.size += 1
        self._rise(self.size, time, entry)

    def pop(self) -> i64:
        """The hole sinks to the bottom, and the last entry rises from there."""
        first = self.entries[1]
        hole: i64 = 1
        while 2 * hole < self.size:
            child = 2 * hole + int(self.times[2 * hole + 1] < self.times[2 * hole])
            self._move(child, hole)
            hole = child
        self.size -= 1
        if hole <= self.size:
            self._rise(hole, self.times[self.size + 1], self.entries[self.size + 1])
        return first

    def _rise(self, hole: i64, time: i64, entry: i64) -> None:
        while hole > 1 and self.times[hole >> 1] > time:
            self._move(hole >> 1, hole)
            hole >>= 1
        self.times[hole] = time
        self.entries[hole] = entry

    def _move(self, place: i64, hole: i64) -> None:
        self.times[hole] = self.times[place]
        self.entries[hole] = self.entries[place]
