"""Tabu search on the blocks of a longest path.

Within a machine the moves are N7 (Zhang, Li, Guan and Rao, 2007): a block's first or last task goes inside,
or an inner one to either end. They are rated by the longest path through the tasks that shift (Balas and
Vazacopoulos, 1998), here in constant time each. A task on the path may also change its machine
(Mastrolilli and Gambardella, 2000).
"""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.rows import copy_into, zeros
from dueline.search.local.shop.graph import Graph, ShopSolution, Side

_PAIR_SLOTS: Final = 1 << 15  # pairs of tasks share slots; a clash only forbids one more move for a while
_EXTRA_MACHINE_TENURE: Final = 4
_FARTHEST_SHIFT: Final = 1000
_TRANSFER_WORK_PER_TASK: Final = 100
_NONE: Final = -1


@final
class Move:
    """Put `task` in `mode` just after the node `before`. One of `ties` equal offers, drawn evenly."""

    def __init__(self) -> None:
        self.task: i64 = _NONE
        self.mode: i64 = 0
        self.before: i64 = 0
        self.ties: i64 = 0

    def offer(self, task: i64, mode: i64, before: i64, random: Random) -> None:
        self.ties += 1
        if self.ties == 1 or random.randrange(self.ties) == 0:
            self.task = task
            self.mode = mode
            self.before = before


@final
class Tabu:
    """For a while, a task that moved may not go back past the last task it passed, or back to its machine."""

    def __init__(self, graph: Graph, random: Random) -> None:
        self.graph = graph
        self.random = random
        self.flexible = len(graph.host) > graph.size
        self.tenure: i64 = 0
        self.pair_until, self.mode_until = zeros(_PAIR_SLOTS), zeros(len(graph.host))
        self.iteration: i64 = 0
        self.improved_at: i64 = 0
        self.best = ShopSolution(graph.order, graph.mode, INFINITY)
        self.path = zeros(graph.size)
        self.path_size: i64 = 0
        self.chosen, self.forbidden = Move(), Move()
        self.estimate: i64 = INFINITY  # of the chosen move

    def restart(self) -> None:
        """Begin afresh from the graph as it stands. No one tenure suits all shops, so it is drawn anew."""
        self.tenure = 3 + self.random.randrange(min(3 + self.graph.size // 100, i64(12)))
        self.iteration += 1000  # past every ban
        self._record()

    def iterate(self) -> bool:
        """Make the best move allowed, or else any; False if there is none."""
        self.iteration += 1
        self.rate_moves()
        move = self.chosen if self.chosen.ties else self.forbidden
        if move.ties == 0:
            return False
        self._forbid_return(move)
        self.graph.move(move.task, move.mode, move.before)
        if self.graph.length < self.best.length:
            self._record()
        return True

    def _record(self) -> None:
        copy_into(self.best.order, self.graph.order)
        copy_into(self.best.mode, self.graph.mode)
        self.best.length = self.graph.length
        self.improved_at = self.iteration
        self.graph.work += 2 * self.graph.size

    def rate_moves(self) -> None:
        graph, path = self.graph, self.path
        self.chosen.ties = 0
        self.forbidden.ties = 0
        self.estimate = 4 * INFINITY
        self._trace_path()
        first: i64 = 0
        for last in range(self.path_size):
            if last + 1 == self.path_size or graph.tails.behind[path[last]] != path[last + 1]:
                if last > first:
                    self._rate_block(graph.heads, graph.tails, first, last)
                    self._rate_block(graph.tails, graph.heads, last, first)
                first = last + 1
        if self.flexible:
            self._rate_transfers()
        graph.work += 200 + 40 * self.path_size

    def _trace_path(self) -> None:
        """Follow a longest path, drawing lots where it forks."""
        graph, tails = self.graph, self.graph.tails
        task: i64 = _NONE
        ties: i64 = 0
        for source in graph.sources:
            if graph.heads.dates[source] + tails.reach[source] == graph.length:
                ties += 1
                if ties == 1 or self.random.randrange(ties) == 0:
                    task = source
        count: i64 = 0
        while task != _NONE:
            self.path[count] = task
            count += 1
            rest = tails.reach[task] - graph.duration[task]
            following = tails.behind[task]
            ties = 1
            if following >= graph.size or tails.reach[following] != rest:
                following = _NONE
                ties = 0
            if tails.entry[task] == rest:
                for arc in range(tails.arcs.first[task], tails.arcs.first[task + 1]):
                    if tails.reach[tails.arcs.item[arc]] + tails.arcs.value[arc] == rest:
                        ties += 1
                        if ties == 1 or self.random.randrange(ties) == 0:
                            following = tails.arcs.item[arc]
            task = following
        self.path_size = count

    def _rate_block(self, near: Side, far: Side, first: i64, last: i64) -> None:
        """The moves that put a task later, as `near` sees it. Nothing is gained at an end of all time."""
        duration, path = self.graph.duration, self.path
        opens_late = near.reach[path[first]] > duration[path[first]]
        span = min(abs(last - first), i64(_FARTHEST_SHIFT)) * near.step
        if opens_late:
            self._rate_first_inwards(near, far, first, first + span)
            span -= near.step  # that covered the move from end to end
        if far.reach[path[last]] > duration[path[last]]:
            self._rate_inner_to_end(near, far, last - span, last)

    def _rate_first_inwards(self, near: Side, far: Side, at: i64, last: i64) -> None:
        task = self.path[at]
        end = near.reach[near.behind[task]]  # of the tasks passed, once they have moved up
        longest: i64 = 0  # of the paths that leave the machine from one of them
        while at != last and longest <= self.estimate:
            at += near.step
            passed = self.path[at]
            end = max(end, near.entry[passed]) + self.graph.duration[passed]
            longest = max(longest, end + far.entry[passed])
            rest = self.graph.duration[task] + max(far.entry[task], far.reach[far.behind[passed]])
            estimate = max(longest, max(end, near.entry[task]) + rest)
            if estimate <= self.estimate:
                self._consider_shift(near, far, task, passed, estimate)

    def _rate_inner_to_end(self, near: Side, far: Side, first: i64, at: i64) -> None:
        """The tasks passed are summed up in four numbers, and each step puts one more in front of them."""
        target = self.path[at]
        beyond = far.reach[far.behind[target]]
        total: i64 = 0  # their durations
        end: i64 = 0  # when they end, were the machine free from the start
        tail: i64 = 0  # the longest path from their start that leaves the machine from one of them
        longest: i64 = 0  # the longest that both enters and leaves among them
        while at != first and longest <= self.estimate:
            passed = self.path[at]
            total += self.graph.duration[passed]
            tail = max(tail, far.entry[passed]) + self.graph.duration[passed]
            end = max(end, near.entry[passed] + total)
            longest = max(longest, near.entry[passed] + tail)
            at -= near.step
            task = self.path[at]
            free = near.reach[near.behind[task]]
            start = max(max(free + total, end), near.entry[task])
            rest = self.graph.duration[task] + max(far.entry[task], beyond)
            estimate = max(max(longest, free + tail), start + rest)
            # A swap of the last two is rated from the other side.
            if estimate <= self.estimate and passed != target:
                self._consider_shift(near, far, task, target, estimate)

    def _consider_shift(self, near: Side, far: Side, task: i64, target: i64, estimate: i64) -> None:
        graph = self.graph
        if graph.may_cycle(near, far, task, target):
            return
        allowed = True
        passed = task
        while allowed and passed != target and estimate >= self.best.length:
            passed = far.behind[passed]
            slot = _slot(passed, task) if near.step > 0 else _slot(task, passed)
            allowed = self.pair_until[slot] < self.iteration
            graph.work += 4
        before = target if near.step > 0 else graph.heads.behind[target]
        self._consider(task, graph.mode[task], before, estimate, allowed)

    def _rate_transfers(self) -> None:
        """On a very long path only a stretch, from a random task on, is rated."""
        graph = self.graph
        enough = graph.work + _TRANSFER_WORK_PER_TASK * graph.size
        at = self.random.randrange(self.path_size)
        for _ in range(self.path_size):
            task = self.path[at]
            for mode in range(graph.modes.first[task], graph.modes.first[task + 1]):
                if mode != graph.mode[task]:
                    self._rate_transfer(task, mode)
            if graph.work > enough and self.chosen.ties + self.forbidden.ties > 0:
                break
            at = at + 1 if at + 1 < self.path_size else 0

    def _rate_transfer(self, task: i64, mode: i64) -> None:
        """Try another machine, from the last place that keeps its head to the first that keeps its tail."""
        graph, heads, tails = self.graph, self.graph.heads, self.graph.tails
        head, tail, duration = heads.entry[task], tails.entry[task], graph.modes.value[mode]
        left_behind = heads.reach[heads.behind[task]] + tails.reach[tails.behind[task]]
        before = graph.size + graph.host[mode]
        start = head
        steps: i64 = 1
        while start + duration + tail <= self.estimate:
            after = tails.behind[before]
            if after >= graph.size or heads.reach[after] > head:
                estimate = max(left_behind, start + duration + max(tail, tails.reach[after]))
                if estimate <= self.estimate and not (
                    graph.may_cycle(heads, tails, task, before) or graph.may_cycle(tails, heads, task, after)
                ):
                    self._consider(task, mode, before, estimate, self.mode_until[mode] < self.iteration)
                if tails.reach[after] <= tail:
                    break
            before = after
            start = max(head, heads.reach[before])
            steps += 1
        graph.work += 5 * steps

    def _consider(self, task: i64, mode: i64, before: i64, estimate: i64, allowed: bool) -> None:
        if allowed:
            if estimate < self.estimate:
                self.estimate = estimate
                self.chosen.ties = 0
            self.chosen.offer(task, mode, before, self.random)
        elif self.chosen.ties == 0:
            self.forbidden.offer(task, mode, before, self.random)

    def _forbid_return(self, move: Move) -> None:
        graph, task = self.graph, move.task
        until = self.iteration + self.tenure + self.random.randrange(self.tenure + 4)
        if move.mode != graph.mode[task]:
            self.mode_until[graph.mode[task]] = until + _EXTRA_MACHINE_TENURE
        elif move.before < graph.size and graph.position[move.before] > graph.position[task]:
            self.pair_until[_slot(task, move.before)] = until
        else:
            self.pair_until[_slot(graph.tails.behind[move.before], task)] = until


def _slot(first: i64, second: i64) -> i64:
    return (first * 20249 + second) & (_PAIR_SLOTS - 1)
