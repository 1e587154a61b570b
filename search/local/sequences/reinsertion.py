"""Takes a few runs of tasks off their machines, and puts each task back where it adds least time.

This is ruin and recreate, with the strings and blinks of Christiaens and Vanden Berghe (2020).
"""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.containers import Pile
from dueline.search.local.sequences.editor import Editor
from dueline.search.local.sequences.layout import NONE

_MOST_RUNS: Final = 3
_BLINKS: Final = 50  # one best place in so many is overlooked


@final
class Reinsertion:
    def __init__(self, editor: Editor, random: Random) -> None:
        self.editor = editor
        self.sequences = editor.sequences
        self.layout = editor.layout
        self.time = editor.time
        self.random = random
        self.out = Pile()
        self.most_load: i64 = INFINITY  # a machine that works for longer spoils a maximum
        self.best_mode: i64 = 0
        self.best_node: i64 = 0
        self.least: i64 = 0

    def reinsert(self, task: i64, most: i64, reach: i64) -> bool:
        """Runs of up to `most` tasks, each of which then moves by up to `reach` places."""
        out = self.out
        if self.sequences.lane[task] == NONE:
            return False
        out.size = 0
        self._take_run(task, most)
        for _step in range(self.random.randrange(_MOST_RUNS)):
            self._take_run(self._rival_of(out.items[self.random.randrange(out.size)], reach), most)
        while out.size:
            at = self.random.randrange(out.size)
            task = out.items[at]
            out.items[at] = out.items[out.size - 1]
            out.size -= 1
            self._put_back(task, reach)
        return self.editor.finish(0)

    def _take_run(self, node: i64, most: i64) -> None:
        sequences = self.sequences
        for _step in range(1 + self.random.randrange(most)):
            if node < sequences.size:
                following = sequences.after[node]
                sequences.release(node)
                self.out.push(node)
                node = following

    def _rival_of(self, task: i64, reach: i64) -> i64:
        """A node near the task's time on one of its machines, more often a quick one."""
        modes = self.layout.modes
        mode = modes.first[task] + self.random.randrange(modes.count(task))
        for _step in range(modes.count(task) >> 2):
            other = modes.first[task] + self.random.randrange(modes.count(task))
            mode = other if modes.value[other] < modes.value[mode] else mode
        if modes.item[mode] < 0:
            return self.sequences.first_head
        node = self._first_place(task, modes.item[mode], reach)
        for _step in range(1 + self.random.randrange(2 * reach)):
            if self.sequences.after[node] < self.sequences.first_head:
                node = self.sequences.after[node]
        return node

    def _first_place(self, task: i64, lane: i64, reach: i64) -> i64:
        sequences = self.sequences
        if sequences.count[lane] <= reach:
            return sequences.first_head + lane
        node = self.editor.node_at(lane, self.time[2 * task])
        for _step in range(reach):
            if node < sequences.first_head:
                node = sequences.before[node]
        return node

    def _put_back(self, task: i64, reach: i64) -> None:
        sequences, modes = self.sequences, self.layout.modes
        self.least = 3 * INFINITY
        self._scan(task, sequences.mode[task], reach)
        for mode in range(modes.first[task], modes.first[task + 1]):
            if modes.value[mode] < self.least and modes.item[mode] >= 0 and mode != sequences.mode[task]:
                self._scan(task, mode, reach)
        sequences.work += 3 * modes.count(task)
        start = self.layout.heads[task]
        if self.best_node < sequences.first_head:
            start = max(start, self.time[2 * sequences.owner[self.best_node] + 1])
        self.editor.put_after(task, self.best_mode, self.best_node, start)

    def _scan(self, task: i64, mode: i64, reach: i64) -> None:
        sequences = self.sequences
        lane, duration = self.layout.modes.item[mode], self.layout.modes.value[mode]
        room = self.most_load - sequences.load[lane]
        node = self._first_place(task, lane, reach)
        for _step in range(2 * reach + 1):
            after = sequences.after[node]
            added = (
                duration - sequences.setup[after] + sequences.setup_between(lane, sequences.role[node], mode)
            )
            if added < self.least:
                added += sequences.setup_between(lane, mode, sequences.role[after])
                added += max(added - max(room, i64(0)), i64(0))
                if added < self.least and (self.least > 2 * INFINITY or self.random.randrange(_BLINKS)):
                    self.least, self.best_mode, self.best_node = added, mode, node
            sequences.work += 8
            if after >= sequences.first_head:
                break
            node = after
