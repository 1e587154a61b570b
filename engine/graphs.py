"""Directed graphs in flat vectors."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import filled


@final
class Adjacency:
    """The arcs from node v lead to `nodes[first[v] : first[v + 1]]`."""

    def __init__(self, size: i64, sources: vec[i64], targets: vec[i64]) -> None:
        first, nodes = filled(size + 1, 0), filled(len(sources), 0)
        for source in sources:
            first[source] += 1
        for node in range(size):
            first[node + 1] += first[node]
        for arc in range(len(sources) - 1, i64(-1), -1):
            first[sources[arc]] -= 1
            nodes[first[sources[arc]]] = targets[arc]
        self.first = first
        self.nodes = nodes


def topological_order(size: i64, first: vec[i64], nodes: vec[i64]) -> vec[i64]:
    """Each node before those it leads to (Kahn), with arcs laid out as in `Adjacency`.

    What lies on or behind a cycle is left out.
    """
    waiting, order = filled(size, 0), filled(size, 0)
    for node in nodes:
        waiting[node] += 1
    count: i64 = 0
    for node in range(size):
        if waiting[node] == 0:
            order[count] = node
            count += 1
    done: i64 = 0
    while done < count:
        node = order[done]
        done += 1
        for arc in range(first[node], first[node + 1]):
            successor = nodes[arc]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                order[count] = successor
                count += 1
    return order[:count]


def order_along(size: int, arcs: list[tuple[int, int]]) -> list[int]:
    """`topological_order` for uncompiled code, from (before, after) pairs."""
    graph = Adjacency(size, vec[i64]([arc[0] for arc in arcs]), vec[i64]([arc[1] for arc in arcs]))
    return list(topological_order(size, graph.first, graph.nodes))
