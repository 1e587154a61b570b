"""Arguments from precedences alone: a cycle, and a chain that overruns."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.graphs import Adjacency
from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import stated_or_implied
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.model import Model
from dueline.instances.modes import greatest_length
from dueline.search.explain.phrases import Argument, arrows, lasting, too_short
from dueline.search.explain.windows import Window, has_fixed_length
from dueline.search.one_machine.components import finishing_order
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort


class LongestPaths:
    """Node t is the start of task t. A task whose length can vary has a node for its end too, size + t.

    Bellman and Ford's passes, in depth-first order so that few are needed. A cycle is found by looking for it
    among the arcs that set the times, so the size of the times does not matter.
    """

    def __init__(self, model: Model, windows: Mapping[int, Window], limits: Limits) -> None:
        self._model = model
        self._windows = windows
        self._effort = Effort(limits)
        self._arcs: dict[int, list[tuple[int, int]]] = {}
        self._time: dict[int, int] = {}
        self._cause: dict[int, tuple[int, int]] = {}  # the node and the weight that set a node's time
        for source, target, weight in self._all_arcs():
            self._effort.meter.spend(8 * STEPS_PER_DISPATCH)
            self._arcs.setdefault(source, []).append((target, weight))
            for node in (source, target):
                self._time[node] = windows[node % model.size].opening

    def argument(self) -> Argument | None:
        order = self._depth_first_order()
        while self._relax(order):
            cycle = self._cycle()
            if cycle is not None:
                return cycle
        for node in order:
            if self._time[node] > self._latest(node):
                return self._overrun(node)
        return None

    def _point(self, task: int, at_end: bool) -> tuple[int, int]:
        """The node of a task's start or end, and how long after the node it is."""
        if at_end and not has_fixed_length(self._model, task):
            return self._model.size + task, 0
        return task, self._model.durations[task] if at_end else 0

    def _all_arcs(self) -> Iterator[tuple[int, int, int]]:
        model = self._model
        for arc in stated_or_implied(model, Precedence):
            if arc.before in self._windows and arc.after in self._windows:
                source, source_offset = self._point(arc.before, arc.link.from_end)
                target, target_offset = self._point(arc.after, arc.link.to_end)
                yield source, target, source_offset + arc.lag - target_offset
                if arc.max_lag is not None:
                    yield target, source, target_offset - arc.max_lag - source_offset
        for task in sorted({*model.multi_mode, *model.pausing}):
            if task in self._windows and not has_fixed_length(model, task):
                yield task, model.size + task, model.durations[task]
                if (greatest := greatest_length(model, task)) is not None:
                    yield model.size + task, task, -greatest

    def _depth_first_order(self) -> list[int]:
        sources = vec[i64]([source for source, arcs in self._arcs.items() for _ in arcs])
        targets = vec[i64]([target for arcs in self._arcs.values() for target, _ in arcs])
        nodes: i64 = 2 * self._model.size
        finished: list[int] = list(finishing_order(nodes, Adjacency(nodes, sources, targets)))
        return [node for node in reversed(finished) if node in self._time]

    def _relax(self, order: list[int]) -> bool:
        changed = False
        for source in order:
            for target, weight in self._arcs.get(source, []):
                self._effort.meter.spend(2 * STEPS_PER_DISPATCH)
                if self._time[source] + weight > self._time[target]:
                    self._time[target], self._cause[target] = self._time[source] + weight, (source, weight)
                    changed = True
        return changed

    def _cycle(self) -> Argument | None:
        walk_of: dict[int, int] = {}
        for start in self._cause:
            node = start
            while node in self._cause and node not in walk_of:
                walk_of[node] = start
                node = self._cause[node][0]
            if walk_of.get(node) == start:
                return self._cycle_through(node)
        return None

    def _cycle_through(self, node: int) -> Argument:
        nodes = [node]
        while self._cause[nodes[-1]][0] != node:
            nodes.append(self._cause[nodes[-1]][0])
        length = sum([self._cause[member][1] for member in nodes])
        first = nodes.index(min(nodes))
        tasks = self._tasks((nodes[first:] + nodes[: first + 1])[::-1])
        model, point = self._model, "start" if min(nodes) < self._model.size else "end"
        return Argument(
            sorted(set(tasks)),
            f"the precedences {arrows(model, tasks if len(tasks) > 1 else tasks * 2)} form a cycle: "
            f"{model.names[tasks[0]]} would have to {point} {lasting(model, length)} after itself",
            is_path=True,
        )

    def _latest(self, node: int) -> int:
        window = self._windows[node % self._model.size]
        latest: int = window.latest_start if node < self._model.size else window.closing
        return latest if latest < INFINITY else 2 * INFINITY

    def _overrun(self, last: int) -> Argument:
        """The shortest chain up to this node that is too long from its first task's release."""
        model, nodes, length = self._model, [last], 0
        while self._windows[nodes[-1] % model.size].opening + length <= self._latest(last):
            source, weight = self._cause[nodes[-1]]
            nodes.append(source)
            length += weight
        tasks = self._tasks(nodes[::-1])
        rest = model.durations[last] if last < model.size else 0
        window = too_short(model, self._windows[tasks[0]].opening, self._latest(last) + rest)
        sentence = f"the chain {arrows(model, tasks)} needs {lasting(model, length + rest)} {window}"
        return Argument(sorted(set(tasks)), sentence, is_path=True)

    def _tasks(self, nodes: list[int]) -> list[int]:
        return [task for task, _ in groupby([node % self._model.size for node in nodes])]
