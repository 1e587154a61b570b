"""Vectors and sparse tables for the heuristics' inner loops."""

from typing import final

from librt.random import Random
from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.graphs import topological_order
from dueline.engine.vectors import Stack, filled
from dueline.instances.model import Model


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
class Entries:
    """(row, item, value) triples on their way into `SparseRows`, in any order of rows."""

    def __init__(self) -> None:
        self.flat = vec[i64]()

    def add(self, row: i64, item: i64, value: i64) -> None:
        self.flat = append(append(append(self.flat, row), item), value)


@final
class SparseRows:
    """(item, value) entries grouped by row: those of row r are at first[r] up to first[r + 1]."""

    def __init__(self, size: i64, entries: Entries) -> None:
        flat, first = entries.flat, zeros(size + 2)
        count: i64 = len(flat) // 3
        for entry in range(count):
            first[flat[3 * entry] + 2] += 1
        for row in range(size):
            first[row + 2] += first[row + 1]
        self.item, self.value = zeros(count), zeros(count)
        for entry in range(count):
            at = first[flat[3 * entry] + 1]
            first[flat[3 * entry] + 1] = at + 1
            self.item[at] = flat[3 * entry + 1]
            self.value[at] = flat[3 * entry + 2]
        self.size = size
        self.first = first

    def turned(self) -> "SparseRows":
        """The same arcs, listed by their other end."""
        entries = Entries()
        for row in range(self.size):
            for at in range(self.first[row], self.first[row + 1]):
                entries.add(self.item[at], row, self.value[at])
        return SparseRows(self.size, entries)

    def in_topological_order(self) -> vec[i64]:
        """Each row before its items. What lies on or behind a cycle is left out."""
        order: vec[i64] = topological_order(self.size, self.first, self.item)
        return order

    def count(self, row: i64) -> i64:
        return self.first[row + 1] - self.first[row]


def successors_of(model: Model) -> SparseRows:
    """By task: (successor, lag)."""
    entries = Entries()
    for arc in model.precedences:
        entries.add(arc.before, arc.after, arc.lag)
    return SparseRows(model.size, entries)


def strong_components(graph: SparseRows) -> vec[i64]:
    """By row, one of the rows that it both reaches and is reached by, the same for them all (Kosaraju)."""
    finished, component = _by_finish(graph), filled(graph.size, -1)
    turned, waiting = graph.turned(), Stack()
    for at in range(graph.size - 1, i64(-1), -1):
        root = finished[at]
        waiting.push(root)
        while waiting.size:
            row = waiting.pop()
            if component[row] < 0:
                component[row] = root
                for arc in range(turned.first[row], turned.first[row + 1]):
                    waiting.push(turned.item[arc])
    return component


def _by_finish(graph: SparseRows) -> vec[i64]:
    """The rows in the order in which a depth-first search leaves them."""
    finished, path, next_arc = Stack(), Stack(), filled(graph.size, -1)
    for root in range(graph.size):
        if next_arc[root] < 0:
            next_arc[root] = graph.first[root]
            path.push(root)
        while path.size:
            row = path.items[path.size - 1]
            if next_arc[row] == graph.first[row + 1]:
                finished.push(path.pop())
                continue
            item = graph.item[next_arc[row]]
            next_arc[row] += 1
            if next_arc[item] < 0:
                next_arc[item] = graph.first[item]
                path.push(item)
    return finished.items
