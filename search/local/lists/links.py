"""How the times of tasks depend on each other: precedences, blocking and spans, all as lags."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.limits import Limits
from dueline.instances.constraints.blocking import Blocking
from dueline.instances.constraints.consecutive import Consecutive
from dueline.instances.constraints.precedence import Link
from dueline.instances.model import Model
from dueline.search.local.lists.details import holds_something, may_hold, nested_members, parties
from dueline.search.local.rows import Entries, SparseRows, strong_components, zeros

_ARCS_BETWEEN_CHECKS: Final = 4096


@final
class Links:
    """Three graphs. `lags` joins points. `order` says which task is placed before which.

    `ties` lead back against that order, from a task to one that may have to wait for it. Tasks that reach
    each other by `order` and `ties` are a block, which Neumann and Zhan call a cycle structure.
    """

    def __init__(self, model: Model, limits: Limits) -> None:
        self.size: i64 = model.size
        self.durations: list[int] = model.durations
        self.lags, self.order, self.ties = Entries(), Entries(), Entries()
        self.backward = Entries()  # arcs that let a task start before its predecessor
        self.within: dict[int, list[int]] = nested_members(model)
        self._read_precedences(model, limits)
        for blocking in model.constraints.of(Blocking):
            self._precede(2 * blocking.task + 1, 2 * blocking.until, 0)
            self._limit(2 * blocking.task + 1, 2 * blocking.until, 0)
        for task, members in self.within.items():
            self._read_span(task, members, holds_something(model, task))
        for pair in model.constraints.of(Consecutive):
            if may_hold(model, pair.first) & may_hold(model, pair.second):
                self.order.add(pair.first, pair.second, self.durations[pair.second])
                self.ties.add(pair.second, pair.first, 0)
        for party in parties(model):
            tasks = [task for task, _, _ in party]
            for at in range(len(tasks) if len(tasks) > 1 else 0):
                self.ties.add(tasks[at], tasks[at - 1], 0)
        limits.check()
        self.block = zeros(0)  # by task, a number that its block shares; empty if each is on its own
        if len(self.ties.flat) or len(self.backward.flat):
            self._find_blocks()

    def _read_precedences(self, model: Model, limits: Limits) -> None:
        usual = Link.END_START
        for count, arc in enumerate(model.precedences):
            if count % _ARCS_BETWEEN_CHECKS == 0:
                limits.check()
            before: int = arc.before
            after: int = arc.after
            from_end: bool = arc.link is usual or arc.link.from_end
            to_end: bool = arc.link is not usual and arc.link.to_end
            source, target = 2 * before + int(from_end), 2 * after + int(to_end)
            self._precede(source, target, arc.lag)
            if arc.max_lag is not None:
                self._limit(source, target, arc.max_lag)

    def _precede(self, source: i64, target: i64, lag: i64) -> None:
        """What a span's start must wait for, its members must wait for too."""
        self._add(source, target, lag)
        if self.within and not target & 1 and target >> 1 in self.within:
            for member in self.within[target >> 1]:
                if member != source >> 1:
                    self._add(source, 2 * member, lag)

    def _add(self, source: i64, target: i64, lag: i64) -> None:
        self.lags.add(source, target, lag)
        before, after = source >> 1, target >> 1
        length: i64 = self.durations[after]
        lag += (0 if target & 1 else length) - (0 if source & 1 else self.durations[before])
        (self.backward if lag < length - self.durations[before] else self.order).add(before, after, lag)

    def _limit(self, source: i64, target: i64, most: i64) -> None:
        self.lags.add(target, source, -most)
        self.ties.add(target >> 1, source >> 1, 0)

    def _read_span(self, task: i64, members: list[int], is_block: bool) -> None:
        for member in members:
            self.lags.add(2 * task, 2 * member, 0)
            self.lags.add(2 * member + 1, 2 * task + 1, 0)
            self.order.add(member, task, 0)
            if is_block:
                self.ties.add(task, member, 0)

    def _find_blocks(self) -> None:
        """A backward arc within a block is a maximum lag in all but name, so it is a tie."""
        arcs = Entries()
        for graph in (self.order, self.ties, self.backward):
            for at in range(0, len(graph.flat), 3):
                arcs.add(graph.flat[at], graph.flat[at + 1], 0)
        block, backward = strong_components(SparseRows(self.size, arcs)), self.backward.flat
        for at in range(0, len(backward), 3):
            graph = self.ties if block[backward[at]] == block[backward[at + 1]] else self.order
            graph.add(backward[at], backward[at + 1], backward[at + 2])
        if len(self.ties.flat):
            self.block = block
