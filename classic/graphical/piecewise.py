"""Piecewise-linear functions of an integer."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter

from dueline.classic.pace import Pace

Piece = tuple[int, int, int]
"""(first, slope, base): the value is base + slope * t from t = first until the next piece."""

_BYTES_PER_PIECE = 170


class Piecewise:
    """A function on the integers from its first piece to `last`, which may jump. Its first line extends left.

    Where two lines cross between integers, the next piece begins at the next integer, so all arithmetic is
    exact. Every operation is one sweep over the pieces, whatever the size of the numbers.
    """

    def __init__(self, pieces: Iterable[Piece], last: int, pace: Pace) -> None:
        self.last, self.pace = last, pace
        self.pieces: list[Piece] = []
        for piece in pace.over(pieces):
            if not self.pieces or self.pieces[-1][1:] != piece[1:]:
                self.pieces.append(piece)

    def __len__(self) -> int:
        return len(self.pieces)

    def __call__(self, time: int) -> int:
        _, slope, base = self.pieces[self._index(time)]
        return base + slope * time

    @property
    def nbytes(self) -> int:
        return len(self.pieces) * _BYTES_PER_PIECE

    def _index(self, time: int) -> int:
        return max(0, bisect_right(self.pieces, time, key=itemgetter(0)) - 1)

    def window(self, shift: int, first: int, last: int) -> Piecewise:
        """t -> self(t + shift), for t from `first` to `last`."""
        inside = self.pieces[self._index(first + shift) : self._index(last + shift) + 1]
        moved = (
            (begin - shift if index else first, slope, base + slope * shift)
            for index, (begin, slope, base) in enumerate(inside)
        )
        return Piecewise(moved, last, self.pace)

    def plus(self, other: Piecewise) -> Piecewise:
        """The sum of two functions on the same window."""
        sums = ((first, a[1] + b[1], a[2] + b[2]) for first, _, a, b in self._overlay(other))
        return Piecewise(sums, self.last, self.pace)

    def least(self, other: Piecewise) -> Piecewise:
        """The lower envelope of two functions on the same window."""
        return Piecewise(self._envelope(other), self.last, self.pace)

    def _envelope(self, other: Piecewise) -> Iterator[Piece]:
        for first, last, low, high in self._overlay(other):
            if (low[2] + low[1] * first, low[1]) > (high[2] + high[1] * first, high[1]):
                low, high = high, low
            yield first, low[1], low[2]
            if high[2] + high[1] * last < low[2] + low[1] * last:
                yield -((low[2] - high[2]) // (low[1] - high[1])), high[1], high[2]

    def _overlay(self, other: Piecewise) -> Iterator[tuple[int, int, Piece, Piece]]:
        """The longest stretches (first, last) on which both are linear, with their pieces there."""
        ours, theirs, stop = iter(self.pieces), iter(other.pieces), (self.last + 1, 0, 0)
        a, b = next(ours), next(theirs)
        next_a, next_b = next(ours, stop), next(theirs, stop)
        first = a[0]
        while first <= self.last:
            change = min(next_a[0], next_b[0])
            yield first, change - 1, a, b
            if next_a[0] == change:
                a, next_a = next_a, next(ours, stop)
            if next_b[0] == change:
                b, next_b = next_b, next(theirs, stop)
            first = change
