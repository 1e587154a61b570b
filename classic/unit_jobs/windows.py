"""The slots open to each task, and a horizon that always suffices."""

from itertools import groupby

from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer


def slot_windows(model: Model, horizon: int) -> list[range]:
    """For each task, the slots it can have in a schedule of `horizon` slots. An empty one rules that out.

    A task waits for its longest chain of ancestors, and for all of them to fit on the machines; likewise
    its descendants wait for it. O(ne) bit operations for e precedences.
    """
    return Margins(UnitGraph.checked(model), Pace()).windows(integer(horizon, "horizon", 0))


def level_schedule(model: Model) -> Schedule:
    """Tasks by the length of their longest chain of ancestors, each such level in slots of its own.

    Its length is a horizon that always suffices, and under twice the least. O(n log n + e).
    """
    graph = UnitGraph.checked(model)
    return graph.schedule(level_slots(graph, levels_of(graph, Pace())))


def levels_of(graph: UnitGraph, pace: Pace) -> list[int]:
    return _chains(graph.order, graph.predecessors, pace)


def level_slots(graph: UnitGraph, levels: list[int]) -> list[int]:
    slots = [0] * len(levels)
    used = 0
    for _, tasks in groupby(sorted(graph.order, key=levels.__getitem__), levels.__getitem__):
        for place, task in enumerate(tasks):
            used += place % graph.width == 0
            slots[task] = used
    return slots


class Margins:
    """How many slots must come before, and after, each task."""

    def __init__(self, graph: UnitGraph, pace: Pace) -> None:
        pace.reserve(len(graph.order) ** 2 // 7)
        self.before = _margins(graph.order, graph.predecessors, graph.width, pace)
        self.after = _margins(graph.order[::-1], graph.successors, graph.width, pace)

    def least_horizon(self) -> int:
        """The least in which no window is empty."""
        return max(before + 1 + after for before, after in zip(self.before, self.after, strict=True))

    def windows(self, horizon: int) -> list[range]:
        return [
            range(before + 1, horizon - after + 1)
            for before, after in zip(self.before, self.after, strict=True)
        ]


def _chains(order: list[int], earlier: list[list[int]], pace: Pace) -> list[int]:
    """The most tasks on a chain before each."""
    lengths = [0] * len(order)
    for task in order:
        pace.tick(1 + len(earlier[task]))
        lengths[task] = max((lengths[other] + 1 for other in earlier[task]), default=0)
    return lengths


def _margins(order: list[int], earlier: list[list[int]], width: int, pace: Pace) -> list[int]:
    margins = _chains(order, earlier, pace)
    ancestors = [0] * len(order)  # as bit sets
    for task in pace.over(order):
        for other in pace.over(earlier[task], 1 + (len(order) >> 11)):
            ancestors[task] |= ancestors[other] | 1 << other
        margins[task] = max(margins[task], -(-ancestors[task].bit_count() // width))
    return margins
