"""The precedence graph of a model, by task index."""

from collections.abc import Iterable

from dueline.instances.model import Model


def topological_order(size: int, arcs: Iterable[tuple[int, int]]) -> list[int]:
    """The vertices, each after its predecessors. Those on or behind a cycle are left out."""
    successors: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for before, after in arcs:
        successors[before].append(after)
        waiting[after] += 1
    order = [vertex for vertex in range(size) if not waiting[vertex]]
    for vertex in order:
        for after in successors[vertex]:
            waiting[after] -= 1
            if not waiting[after]:
                order.append(after)
    return order


def arcs_of(model: Model) -> list[tuple[int, int]]:
    """Each (before, after) pair of the model's precedences, once."""
    return list(dict.fromkeys((arc.before, arc.after) for arc in model.precedences))


def cycle_refusal(model: Model) -> str | None:
    if model.precedences and len(topological_order(model.size, arcs_of(model))) < model.size:
        return "the precedences form a cycle"
    return None
