"""What the plain precedences alone say: those from an end to a start, between tasks that surely run."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from dueline.engine.graphs import order_along
from dueline.instances.constraint import stated_or_implied
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.model import Model

Successors = list[list[tuple[int, int]]]
Pacer = Callable[[Iterable[Any]], Iterable[Any]]
"""Passes items on, like `Run.paced`."""


def plain_arcs(model: Model, paced: Pacer = iter) -> Iterator[Precedence]:
    optional, usual = model.optional, Link.END_START
    for arc in paced(stated_or_implied(model, Precedence)):
        if arc.link is usual and arc.lag >= 0 and arc.before not in optional and arc.after not in optional:
            yield arc


def successors_of(model: Model, paced: Pacer = iter) -> Successors:
    """For each task, its (successor, lag) pairs."""
    successors: Successors = [[] for _ in paced(range(model.size))]
    for arc in plain_arcs(model, paced):
        successors[arc.before].append((arc.after, arc.lag))
    return successors


def predecessors_first(successors: Successors, paced: Pacer = iter) -> list[int]:
    """Tasks on a cycle, and those behind one, are left out."""
    arcs = [(task, after) for task, own in paced(enumerate(successors)) for after, _ in own]
    return order_along(len(successors), arcs)


def push_starts(model: Model, starts: list[int], successors: Successors, order: Iterable[int]) -> None:
    """Raise each start to what the task's predecessors allow. `order` has the predecessors first."""
    for task in order:
        for after, lag in successors[task]:
            starts[after] = max(starts[after], starts[task] + model.durations[task] + lag)


def descendants(model: Model) -> list[int]:
    """For each task, a bit for every task that is known to start after it ends."""
    successors = successors_of(model)
    found = [0] * model.size
    for task in reversed(predecessors_first(successors)):
        for after, _ in successors[task]:
            found[task] |= found[after] | 1 << after
    return found
