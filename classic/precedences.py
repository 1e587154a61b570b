"""The precedence graph of a model, by task index."""

from collections.abc import Iterable

from dueline.instances.model import Model
from dueline.search.exact import precedence_graph


def topological_order(size: int, arcs: Iterable[tuple[int, int]]) -> list[int]:
    """The vertices, each after its predecessors. Those on or behind a cycle are left out."""
    successors: precedence_graph.Successors = [[] for _ in range(size)]
    for before, after in arcs:
        successors[before].append((after, 0))
    return precedence_graph.topological_order(successors)


def arcs_of(model: Model) -> list[tuple[int, int]]:
    """Each (before, after) pair of the model's precedences, once."""
    return list(dict.fromkeys((arc.before, arc.after) for arc in model.precedences))


def cycle_refusal(model: Model) -> str | None:
    if model.precedences and len(topological_order(model.size, arcs_of(model))) < model.size:
        return "the precedences form a cycle"
    return None
