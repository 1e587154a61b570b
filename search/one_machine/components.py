"""Strongly connected components."""

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.graphs import Adjacency
from dueline.engine.vectors import filled


def components(size: i64, sources: vec[i64], targets: vec[i64]) -> vec[i64]:
    """The strongly connected component of each node, numbered so that no arc goes down.

    Kosaraju's two passes, O(nodes + arcs).
    """
    backwards = Adjacency(size, targets, sources)
    finished = finishing_order(size, Adjacency(size, sources, targets))
    component, stack = filled(size, -1), filled(size, 0)
    count: i64 = 0
    for index in range(size - 1, i64(-1), -1):
        root = finished[index]
        if component[root] >= 0:
            continue
        component[root], stack[0] = count, root
        height: i64 = 1
        while height > 0:
            height -= 1
            node = stack[height]
            for arc in range(backwards.first[node], backwards.first[node + 1]):
                other = backwards.nodes[arc]
                if component[other] < 0:
                    component[other], stack[height] = count, other
                    height += 1
        count += 1
    return component


def finishing_order(size: i64, graph: Adjacency) -> vec[i64]:
    """The nodes as a depth-first search leaves them. Roots are taken from the last, to keep ties in order."""
    finished, path, next_arc = vec[i64](), filled(size, 0), filled(size, -1)
    for root in range(size - 1, i64(-1), -1):
        if next_arc[root] >= 0:
            continue
        path[0], next_arc[root] = root, graph.first[root]
        depth: i64 = 0
        while depth >= 0:
            node = path[depth]
            if next_arc[node] == graph.first[node + 1]:
                finished = append(finished, node)
                depth -= 1
                continue
            other = graph.nodes[next_arc[node]]
            next_arc[node] += 1
            if next_arc[other] < 0:
                depth += 1
                path[depth], next_arc[other] = other, graph.first[other]
    return finished
