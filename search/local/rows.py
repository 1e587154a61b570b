"""Vectors and sparse tables for the heuristics' inner loops."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

FAR: Final = 1 << 60
"""Beyond every time and every cost; -FAR is before every time."""


def zeros(size: i64) -> vec[i64]:
    return vec[i64]([0] * size)


def copy_into(target: vec[i64], source: vec[i64]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


def shuffle(items: vec[i64], random: Random) -> None:
    for index in range(1, len(items)):
        other = random.randrange(index + 1)
        items[index], items[other] = items[other], items[index]


@final
class Rows:
    """(item, value) entries grouped by row: those of row r are at first[r] up to first[r + 1]."""

    def __init__(self, size: i64, entries: list[tuple[int, int, int]]) -> None:
        """`entries` are (row, item, value), in any order of rows."""
        first = zeros(size + 2)
        for row, _, _ in entries:
            first[row + 2] += 1
        for at in range(size):
            first[at + 2] += first[at + 1]
        self.item = zeros(len(entries))
        self.value = zeros(len(entries))
        for row, item, value in entries:
            at = first[row + 1]
            first[row + 1] = at + 1
            self.item[at] = item
            self.value[at] = value
        self.first = first

    def count(self, row: i64) -> i64:
        return self.first[row + 1] - self.first[row]


def topological_order(successors: Rows, size: i64) -> vec[i64]:
    """Each row before its items (Kahn). What lies on or behind a cycle is left out."""
    waiting, order = zeros(size), zeros(size)
    for successor in successors.item:
        waiting[successor] += 1
    count: i64 = 0
    for task in range(size):
        if waiting[task] == 0:
            order[count] = task
            count += 1
    done: i64 = 0
    while done < count:
        task = order[done]
        done += 1
        for arc in range(successors.first[task], successors.first[task + 1]):
            successor = successors.item[arc]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                order[count] = successor
                count += 1
    return order[:count]
