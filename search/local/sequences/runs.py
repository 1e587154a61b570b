"""Moves on the machines: a run of tasks goes to another place, or trades places with another run."""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import SparseRows
from dueline.search.local.sequences.editor import Editor
from dueline.search.local.sequences.forecast import Forecast
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.learning import Sieve
from dueline.search.local.sequences.task_run import LONGEST_RUN, TaskRun

_PLACES_SOUGHT: Final = 32


@final
class RunMoves:
    """A move is made only if it passes the sieve, in constant time, and then the forecast."""

    def __init__(self, editor: Editor, sieve: Sieve, random: Random) -> None:
        self.editor = editor
        self.sequences = editor.sequences
        self.layout = editor.layout
        self.time: vec[i64] = editor.time
        self.sieve = sieve
        self.random = random
        self.forecast: Forecast | None = None
        self.allowance = 0.0  # the most energy that the move may cost
        self.thrift = 0.0  # the energy of a unit of the machines' time
        self.own, self.other = TaskRun(self.sequences), TaskRun(self.sequences)

    def exchange(self, task: i64, most: i64, trades: bool, elsewhere: bool, distance: i64) -> bool:
        """Move a run of up to `most` tasks so many places on or back; 0 stands for one family's run."""
        sequences, own, other = self.sequences, self.own, self.other
        if sequences.lane[task] == NONE:
            return False
        self._take(own, sequences.before[task], most)
        left = self._place_elsewhere(task, distance) if elsewhere else self._place_here(distance)
        if left == NONE:
            return False
        if trades or most == 0:
            self._take(other, left, most)
        if not trades:
            other.take(other.left if most == 0 else left, 0, False)
        if not elsewhere and self._runs_meet():
            return False
        busy = own.busy_in_place_of(other) + other.busy_in_place_of(own)
        if busy >= INFINITY or not self.sieve.passes(busy - own.busy - other.busy):
            return False
        return self._is_promising() and self._trade()

    def seek(self, task: i64, most: i64, distance: i64) -> bool:
        """Move a run to the first promising place on its machine, of some from that distance on.

        Where few places have short setups, this finds one far sooner than drawing lots does.
        """
        sequences, own = self.sequences, self.own
        lane = sequences.lane[task]
        if lane == NONE:
            return False
        self._take(own, sequences.before[task], most)
        first, last = sequences.role[own.tasks[0]], sequences.role[own.tasks[own.count - 1]]
        closing = sequences.setup_between(lane, sequences.role[own.left], sequences.role[own.right])
        closing -= sequences.setup[own.tasks[0]] + sequences.setup[own.right]
        limit, node = self.sieve.limit(), self._place_here(distance)
        for _step in range(_PLACES_SOUGHT if closing <= limit and node != NONE else 0):
            after = sequences.after[node]
            added = (
                closing + sequences.setup_between(lane, sequences.role[node], first) - sequences.setup[after]
            )
            if added <= limit:
                added += sequences.setup_between(lane, last, sequences.role[after])
                if added <= limit and self._fits_after(node, added):
                    return self._trade()
            sequences.work += 6
            if (after if distance > 0 else node) >= sequences.first_head:
                break
            node = after if distance > 0 else sequences.before[node]
        return False

    def _fits_after(self, node: i64, added: i64) -> bool:
        self.other.take(node, 0, False)
        for at in range(self.own.count):
            self.own.modes[at] = self.sequences.mode[self.own.tasks[at]]
        self.sieve.added = added
        return self._is_promising()

    def _is_promising(self) -> bool:
        forecast = self.forecast
        if forecast is None:
            return True
        cost = forecast.of_trade(self.own, self.other, self.editor.is_eager)
        return cost + self.thrift * float(self.sieve.added) <= self.allowance

    def _take(self, run: TaskRun, left: i64, most: i64) -> None:
        sequences = self.sequences
        if most:
            run.take(left, i64(1) if most == 1 else 1 + self.random.randrange(most), False)
            return
        for _step in range(LONGEST_RUN - 1):
            if left >= sequences.size or sequences.setup[sequences.after[left]]:
                break
            left = sequences.before[left]
        run.take(left, LONGEST_RUN, True)

    def _runs_meet(self) -> bool:
        """Whether they overlap or touch, on one machine."""
        own, other, key, owner = self.own, self.other, self.sequences.key, self.sequences.owner
        first, second = (own, other) if key[owner[own.left]] < key[owner[other.left]] else (other, own)
        return first.right >= self.sequences.first_head or key[owner[first.right]] > key[owner[second.left]]

    def _place_here(self, distance: i64) -> i64:
        if distance > 0:
            return self._walk(self.sequences.before[self.own.right], distance)
        return self._walk(self.own.left, distance)

    def _place_elsewhere(self, task: i64, distance: i64) -> i64:
        """On another of the task's machines, counted from the time that it has now."""
        sequences, modes = self.sequences, self.layout.modes
        count = modes.count(task)
        if count < 2:
            return NONE
        mode = modes.first[task] + self.random.randrange(count - 1)
        lane = modes.item[mode + 1 if mode >= sequences.mode[task] else mode]
        if lane < 0 or lane == sequences.lane[task]:
            return NONE
        node = self.editor.node_at(lane, self.time[2 * task])
        return self._walk(node, distance - 1 if distance > 0 else distance)

    def _walk(self, node: i64, distance: i64) -> i64:
        sequences = self.sequences
        sequences.work += 2 * abs(distance)
        for _step in range(distance):
            node = sequences.after[node]
            if node >= sequences.first_head:
                return NONE
        for _step in range(-distance):
            if node >= sequences.first_head:
                return NONE
            node = sequences.before[node]
        return node

    def _trade(self) -> bool:
        own, other = self.own, self.other
        own_start, other_start = self._opening(own), self._opening(other)
        if self.sequences.lane[own.left] == self.sequences.lane[other.left]:
            # What lies between the two moves up or down by the difference of their lengths.
            if own_start < other_start:
                other_start += self._length(other) - self._length(own)
            else:
                own_start += self._length(own) - self._length(other)
        if other_start + 2 * self._length(own) < self.layout.heads[own.tasks[0]] and other.count:
            return False
        self._put(own, other.left, other_start)
        self._put(other, own.left, own_start)
        return self.editor.finish(0)

    def _opening(self, run: TaskRun) -> i64:
        """About when a run starts that takes this one's place."""
        sequences = self.sequences
        if run.count:
            return self.time[2 * run.tasks[0]]
        wish = self.time[2 * self.own.tasks[0]]
        if run.right < sequences.first_head:
            wish = min(wish, self.time[2 * sequences.owner[run.right]] - self._length(self.own))
        if run.left < sequences.first_head:
            wish = max(wish, self.time[2 * sequences.owner[run.left] + 1])
        return wish

    def _length(self, run: TaskRun) -> i64:
        return run.busy - self.sequences.setup[run.right]

    def _put(self, run: TaskRun, left: i64, start: i64) -> None:
        for at in range(run.count):
            task = run.tasks[at]
            start = max(start, self.layout.heads[task])
            self.editor.put_after(task, run.modes[at], left, start)
            start += self.sequences.duration[task]
            left = task

    def trade_jobs(self, task: i64, distance: i64) -> bool:
        """Trade places with a neighbour, and so along both chains for as long as they have machines alike."""
        sequences = self.sequences
        if sequences.lane[task] == NONE:
            return False
        other = self._walk(task, distance)
        if self.layout.modes.count(task) > 1 and self.random.randrange(2):
            other = self._place_elsewhere(task, distance)
        if not (0 <= other < sequences.size and self._swap(task, other)):
            return False
        sides = self.random.randrange(4)
        if sides != 1:
            self._swap_along(self.layout.successors, task, other)
        if sides != 2:
            self._swap_along(self.layout.predecessors, task, other)
        return self.editor.finish(0)

    def _swap_along(self, arcs: SparseRows, task: i64, other: i64) -> None:
        for _step in range(LONGEST_RUN):
            if arcs.count(task) == 0 or arcs.count(other) == 0:
                return
            task, other = arcs.item[arcs.first[task]], arcs.item[arcs.first[other]]
            if not self._swap(task, other):
                return

    def _swap(self, task: i64, other: i64) -> bool:
        sequences = self.sequences
        if task == other or sequences.lane[task] == NONE or sequences.lane[other] == NONE:
            return False
        first, second = (task, other) if sequences.key[task] < sequences.key[other] else (other, task)
        for_first = self.layout.mode_on(first, sequences.lane[second])
        for_second = self.layout.mode_on(second, sequences.lane[first])
        if for_first == NONE or for_second == NONE:
            return False
        anchor, start = sequences.earlier[first], self.time[2 * first]
        sequences.take_out(first)
        self.editor.put(first, for_first, second, self.time[2 * second])
        sequences.take_out(second)
        self.editor.put(second, for_second, anchor, start)
        return True

    def shift_in_list(self, task: i64, distance: i64) -> bool:
        """Past so many tasks of any machine, or none: the move for those that share other things."""
        sequences = self.sequences
        anchor = task if distance > 0 else sequences.earlier[task]
        for _step in range(abs(distance)):
            if (sequences.later[anchor] if distance > 0 else anchor) == sequences.size:
                break
            anchor = sequences.later[anchor] if distance > 0 else sequences.earlier[anchor]
        sequences.work += 2 * abs(distance)
        if anchor == task or anchor == sequences.earlier[task] or sequences.mode[task] == SKIP:
            return False
        start = max(
            self.time[2 * (anchor if distance > 0 else sequences.later[anchor])], self.layout.heads[task]
        )
        sequences.take_out(task)
        self.editor.put(task, sequences.mode[task], anchor, start)
        return self.editor.finish(0)
