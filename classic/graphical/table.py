"""Functions of an integer with every value written out: what the graphical method improves on."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from dueline.classic.graphical.piecewise import Piecewise


class DenseTable:
    """The operations of `Piecewise`, in time and memory proportional to the width of the window."""

    def __init__(self, first: int, values: NDArray[np.int64]) -> None:
        self.first, self.values = first, values

    @classmethod
    def of(cls, function: Piecewise) -> DenseTable:
        edges = [first for first, _, _ in function.pieces] + [function.last + 1]
        parts = [
            function(first) + slope * np.arange(end - first, dtype=np.int64)
            for (first, end), (_, slope, _) in zip(pairwise(edges), function.pieces, strict=True)
        ]
        return cls(edges[0], np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.values)

    def __call__(self, time: int) -> int:
        return int(self.values[time - self.first])

    @property
    def nbytes(self) -> int:
        return self.values.nbytes

    def window(self, shift: int, first: int, last: int) -> DenseTable:
        return DenseTable(first, self.values[first + shift - self.first : last + shift - self.first + 1])

    def plus(self, other: DenseTable) -> DenseTable:
        return DenseTable(self.first, self.values + other.values)

    def least(self, other: DenseTable) -> DenseTable:
        return DenseTable(self.first, np.minimum(self.values, other.values))
