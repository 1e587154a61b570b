"""A priority queue of jobs in which any job's key can be changed."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled


@final
class Tournament:
    """The winner has the least key; on a tie the greatest weight, then the lowest number.

    A job that is not in the queue has the key INFINITY. Each change costs O(log n).
    """

    def __init__(self, weights: vec[i64]) -> None:
        leaves: i64 = 1
        while leaves < len(weights):
            leaves *= 2
        self._leaves = leaves
        self._weights = weights
        self._keys = filled(2 * leaves, INFINITY)
        self._winners = filled(2 * leaves, 0)

    def least_key(self) -> i64:
        return self._keys[1]

    def winner(self) -> i64:
        return self._winners[1]

    def remove(self, job: i64) -> None:
        self.put(job, INFINITY)

    def put(self, job: i64, key: i64) -> None:
        keys, winners = self._keys, self._winners
        node = self._leaves + job
        while node > 0 and (keys[node] != key or winners[node] != job):
            keys[node], winners[node] = key, job
            rival_key, rival = keys[node ^ 1], winners[node ^ 1]
            if rival_key < key or (rival_key == key and self._wins_tie(rival, job)):
                key, job = rival_key, rival
            node >>= 1

    def _wins_tie(self, job: i64, rival: i64) -> bool:
        lead = self._weights[job] - self._weights[rival]
        return lead > 0 or (lead == 0 and job < rival)
