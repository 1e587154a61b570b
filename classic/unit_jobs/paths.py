"""Path inequalities and their exact separation.

For a path of precedences and a slot, at most one of these holds: the path's last task runs before the
slot, one of its tasks runs in it, its first task runs after it. A point gives, for each task by index,
the share of it that runs in each slot.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import UnitGraph
from dueline.instances.errors import ModelError
from dueline.instances.model import Model

Shares = Sequence[Mapping[int, float]]

TOLERANCE = 1e-6


class PathCut(NamedTuple):
    """The inequality of a path, as task indexes, and a slot. `value` is its left side, and should be <= 1."""

    path: tuple[int, ...]
    slot: int
    value: float


def cut_terms(point: Shares, path: Sequence[int], slot: int) -> list[tuple[int, int]]:
    """The (task, slot) pairs of the point that the inequality adds up."""
    return [
        *((path[-1], other) for other in point[path[-1]] if other < slot),
        *((task, slot) for task in path if slot in point[task]),
        *((path[0], other) for other in point[path[0]] if other > slot),
    ]


def path_cut_value(point: Shares, path: Sequence[int], slot: int) -> float:
    """The left side of one path inequality at a point. No schedule takes it above 1."""
    return sum(point[task][other] for task, other in cut_terms(point, path, slot))


def violated_path_cuts(model: Model, point: Shares, tolerance: float = TOLERANCE) -> list[PathCut]:
    """For each slot, the inequality that the point violates most, if by more than `tolerance`.

    It is a longest path, found in O(n + e) for each slot.
    """
    if len(point) != model.size:
        raise ModelError(f"the point has shares for {len(point)} tasks, but the model has {model.size}")
    return list(separate(UnitGraph.checked(model), point, tolerance, Pace()))


def separate(graph: UnitGraph, point: Shares, tolerance: float, pace: Pace) -> Iterator[PathCut]:
    slots = [slot for shares in point for slot in shares]
    sooner, later = [0.0] * len(point), [float(sum(shares.values())) for shares in point]
    for slot in range(min(slots, default=1), max(slots, default=0) + 1):
        longest = [0.0] * len(point)  # by the path's last task, leaving out what that runs sooner
        previous: list[int | None] = [None] * len(point)
        for task in graph.order:
            pace.tick(1 + len(graph.predecessors[task]))
            share = point[task].get(slot, 0.0)
            sooner[task] += point[task].get(slot - 1, 0.0)
            later[task] -= share
            lead = later[task]
            for other in graph.predecessors[task]:
                if longest[other] > lead:
                    lead, previous[task] = longest[other], other
            longest[task] = lead + share
        value, last = max((longest[task] + sooner[task], task) for task in graph.order)
        if value > 1 + tolerance:
            path = [last]
            while (before := previous[path[-1]]) is not None:
                path.append(before)
            yield PathCut(tuple(reversed(path)), slot, value)
