"""Moves tasks about, and takes along the predecessors and successors that would be left out of order."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.containers import Pile
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.timer import Timer

_MOST_MOVED: Final = 150
_PLACES_TRIED: Final = 4
_MODES_TRIED: Final = 8
_COST_OF_DELAY: Final = 0.5  # to the next task, beside a unit of the machine's time


@final
class Editor:
    """Each task moved gets a guess at its times, by which the next ones find their places."""

    def __init__(self, timer: Timer, random: Random) -> None:
        self.timer = timer
        self.sequences = timer.sequences
        self.layout = timer.layout
        self.time = timer.time
        self.size = timer.size
        self.random = random
        self.moved = Pile()
        # Without these, only the order within each lane counts, and the list need not follow the clock.
        self.is_entangled = self.layout.first_head > self.size or len(self.layout.successors.item) > 0
        self.is_entangled = self.is_entangled or not timer.is_incremental
        self.is_eager = False  # whether to take along also those that are in order, but would have to wait
        self.haste = 0.0  # what it costs to put such a task a unit further off than it must go

    def put(self, task: i64, mode: i64, anchor: i64, start: i64) -> None:
        """A task that is out goes into the list after `anchor`."""
        self.sequences.put_in(task, mode, anchor, 0)
        self.time[2 * task] = start
        self.time[2 * task + 1] = start + self.sequences.duration[task]
        self.moved.push(task)

    def change_mode(self, task: i64, mode: i64) -> None:
        anchor = self.sequences.earlier[task]
        start = max(self.time[2 * task], self.layout.plant.earliest[2 * task])
        if self.sequences.mode[task] == SKIP:
            start = max(start, self.time[2 * anchor])
        self.sequences.take_out(task)
        self.put(task, mode, anchor, start)

    def put_after(self, task: i64, mode: i64, node: i64, start: i64) -> None:
        """Directly after a node on the mode's machine, and in the list where that start belongs."""
        sequences, time = self.sequences, self.time
        anchor = sequences.earlier[task]
        sequences.take_out(task)
        anchor = self._nearest(anchor, node)
        if self.is_entangled:
            first, stop = sequences.owner[node], sequences.owner[sequences.after[node]]
            while anchor != first and time[2 * anchor] > start:
                anchor = sequences.earlier[anchor]
                sequences.work += 3
            while sequences.later[anchor] != stop and time[2 * sequences.later[anchor]] < start:
                anchor = sequences.later[anchor]
                sequences.work += 3
        self.put(task, mode, anchor, start)

    def node_at(self, lane: i64, time: i64) -> i64:
        """The lane's last node that starts before then; its head if there is none."""
        sequences = self.sequences
        node = sequences.finger[lane]
        while node < sequences.first_head and self.time[2 * sequences.owner[node]] >= time:
            node = sequences.before[node]
            sequences.work += 4
        while sequences.after[node] < sequences.first_head:
            if self.time[2 * sequences.owner[sequences.after[node]]] >= time:
                break
            node = sequences.after[node]
            sequences.work += 4
        sequences.finger[lane] = node
        return node

    def finish(self, noise: i64) -> bool:
        """Mend the precedences and give out the further lanes. False if that would move too much."""
        moved = self.moved
        at: i64 = 0
        while at < moved.size < _MOST_MOVED:
            self._take_along(moved.items[at])
            at += 1
        is_done = at == moved.size
        if is_done:
            self.staff(noise)
        moved.size = 0
        return is_done

    def staff(self, noise: i64) -> None:
        further = self.layout.further
        for at in range(self.moved.size if self.layout.first_head > self.size else i64(0)):
            task = self.moved.items[at]
            if further[task + 1] > further[task] and self.sequences.lane[further[task]] == NONE:
                self.timer.staffing.staff(task, self.time[2 * task], noise)
        self.moved.size = 0

    def _take_along(self, task: i64) -> None:
        key, time, arcs = self.sequences.key, self.time, self.layout.successors
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            other, ready = arcs.item[arc], time[2 * task + 1] + arcs.value[arc]
            if key[other] < key[task] or (self.is_eager and -INFINITY < time[2 * other] < ready):
                self._put_off(other, task, ready)
        arcs = self.layout.predecessors
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            other, needed = arcs.item[arc], time[2 * task] - arcs.value[arc]
            if key[other] > key[task] or (self.is_eager and time[2 * other + 1] > needed):
                self._bring_forward(other, task, needed)

    def _put_off(self, task: i64, predecessor: i64, ready: i64) -> None:
        sequences = self.sequences
        anchor = sequences.earlier[task]
        sequences.take_out(task)
        if sequences.key[anchor] < sequences.key[predecessor]:
            anchor = predecessor
        while sequences.later[anchor] != self.size and self.time[2 * sequences.later[anchor]] < ready:
            anchor = sequences.later[anchor]
            sequences.work += 3
        self._settle(task, anchor, ready, True)

    def _bring_forward(self, task: i64, successor: i64, needed: i64) -> None:
        sequences = self.sequences
        anchor = sequences.earlier[task]
        sequences.take_out(task)
        if sequences.key[anchor] >= sequences.key[successor]:
            anchor = sequences.earlier[successor]
        start = max(needed - sequences.duration[task], self.layout.heads[task])
        while anchor != self.size and self.time[2 * anchor] > start:
            anchor = sequences.earlier[anchor]
            sequences.work += 3
        self._settle(task, anchor, needed - sequences.duration[task], False)

    def _settle(self, task: i64, anchor: i64, wish: i64, onwards: bool) -> None:
        """Take the place that disturbs least, of the first few on each machine from `anchor` on or back."""
        sequences, modes = self.sequences, self.layout.modes
        best_mode, best_start = sequences.mode[task], wish
        best_node: i64 = NONE
        least = 0.0
        first, count = modes.first[task], modes.count(task)
        if best_mode == SKIP or count > _MODES_TRIED or self.layout.plant.by_mode:
            first, count = best_mode, i64(best_mode != SKIP)
        for mode in range(first, first + count):
            node = (
                sequences.node_before(modes.item[mode], sequences.key[anchor])
                if modes.item[mode] >= 0
                else i64(NONE)
            )
            for _step in range(i64(_PLACES_TRIED) if node != NONE else i64(0)):
                start = self._start_after(task, mode, node, wish if onwards else i64(-INFINITY), wish)
                harm = self._harm(mode, node, start)
                harm += self.haste * float(abs(start - wish)) + (
                    0.0 if onwards else float(max(start - wish, i64(0)))
                )
                if best_node == NONE or harm < least:
                    best_mode, best_node, best_start, least = mode, node, start, harm
                if (sequences.after[node] if onwards else node) >= sequences.first_head:
                    break
                node = sequences.after[node] if onwards else sequences.before[node]
        if best_node != NONE:
            anchor = self._nearest(anchor, best_node)
        self.put(task, best_mode, anchor, best_start if onwards else min(best_start, wish))

    def _start_after(self, task: i64, mode: i64, node: i64, ready: i64, wish: i64) -> i64:
        """As early as it can be there; but in a gap, as near to `wish` as the gap allows."""
        sequences = self.sequences
        after = sequences.after[node]
        start = wish
        if after < sequences.first_head:
            start = min(wish, self.time[2 * sequences.owner[after]] - self.layout.modes.value[mode])
        if node < sequences.first_head:
            setup = sequences.setup_between(sequences.lane[node], sequences.role[node], mode)
            start = max(start, self.time[2 * sequences.owner[node] + 1] + setup)
        return max(start, max(ready, self.layout.heads[task]))

    def _harm(self, mode: i64, node: i64, start: i64) -> float:
        """The machine time that the task adds there, and some of the delay to the next one."""
        sequences = self.sequences
        lane, after, duration = sequences.lane[node], sequences.after[node], self.layout.modes.value[mode]
        onward = sequences.setup_between(lane, mode, sequences.role[after])
        added = sequences.setup_between(lane, sequences.role[node], mode) + duration + onward
        delay: i64 = 0
        if after < sequences.first_head:
            delay = max(delay, start + duration + onward - self.time[2 * sequences.owner[after]])
        sequences.work += 30
        return float(added - sequences.setup[after]) + _COST_OF_DELAY * float(delay)

    def _nearest(self, anchor: i64, node: i64) -> i64:
        """The place in the list nearest to `anchor` that lies directly after the node on its lane."""
        sequences = self.sequences
        first, stop = sequences.owner[node], sequences.owner[sequences.after[node]]
        if sequences.key[anchor] < sequences.key[first]:
            return first
        is_past = stop != self.size and sequences.key[anchor] >= sequences.key[stop]
        return sequences.earlier[stop] if is_past else anchor
