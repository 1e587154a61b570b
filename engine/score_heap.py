"""A max-heap of numbered items whose scores can rise in place."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import filled

_OUT: Final = -1


@final
class ScoreHeap:
    def __init__(self, count: i64) -> None:
        self.score = vec[float]([0.0] * count)
        self.items = filled(count, 0)
        self.place = filled(count, _OUT)
        self.size: i64 = 0

    def best(self) -> i64:
        return self.items[0]

    def insert(self, item: i64) -> None:
        """Does nothing if the item is in already."""
        if self.place[item] == _OUT:
            self.size += 1
            self._sift_up(item, self.size - 1)

    def add_score(self, item: i64, amount: float) -> None:
        self.score[item] += amount
        if self.place[item] != _OUT:
            self._sift_up(item, self.place[item])

    def scale(self, factor: float) -> None:
        for item in range(len(self.score)):
            self.score[item] *= factor

    def remove_best(self) -> None:
        items, place, score = self.items, self.place, self.score
        place[items[0]] = _OUT
        self.size -= 1
        size = self.size
        if size == 0:
            return
        item = items[size]
        hole: i64 = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            if child + 1 < size and score[items[child + 1]] > score[items[child]]:
                child += 1
            if score[items[child]] <= score[item]:
                break
            items[hole] = items[child]
            place[items[hole]] = hole
            hole = child
        items[hole] = item
        place[item] = hole

    def _sift_up(self, item: i64, hole: i64) -> None:
        items, place, score = self.items, self.place, self.score
        while hole > 0 and score[items[(hole - 1) >> 1]] < score[item]:
            items[hole] = items[(hole - 1) >> 1]
            place[items[hole]] = hole
            hole = (hole - 1) >> 1
        items[hole] = item
        place[item] = hole
