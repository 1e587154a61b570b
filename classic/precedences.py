"""The precedence graph of a model, by task index."""

from dueline.engine.graphs import order_along
from dueline.instances.model import Model


def arcs_of(model: Model) -> list[tuple[int, int]]:
    """Each (before, after) pair of the model's precedences, once."""
    return list(dict.fromkeys((arc.before, arc.after) for arc in model.precedences))


def cycle_refusal(model: Model) -> str | None:
    if model.precedences and len(order_along(model.size, arcs_of(model))) < model.size:
        return "the precedences form a cycle"
    return None
