"""Moves of whole jobs, for models in which each job lies together in the list."""

from typing import Final, final

from librt.random import Random
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.editor import Editor
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.learning import Sieve

_MOST_REMEMBERED: Final = 1 << 22
_UNKNOWN: Final = -INFINITY


@final
class BlockMoves:
    """A run of blocks goes to another place, or trades places with another run.

    The sieve sees how far apart neighbours would start if neither waited. Without waiting that is exact.
    """

    def __init__(self, editor: Editor, sieve: Sieve, random: Random) -> None:
        layout = editor.layout
        self.editor = editor
        self.sequences = editor.sequences
        self.layout = layout
        self.blocks = layout.blocks
        self.count = layout.blocks.size
        self.sieve = sieve
        self.random = random
        self.order = filled(self.count + 2, NONE)  # the blocks, from place 1 on
        self.offsets = filled(self.count**2 if self.count**2 <= _MOST_REMEMBERED else 0, _UNKNOWN)
        self.user = filled(layout.lane_count, NONE)  # by lane, while an offset is worked out
        self.lead = zeros(layout.size)  # how long after its block's start a task can start
        for block in range(self.count):
            first = self.blocks.first[block]
            for member in range(first, self.blocks.first[block + 1]):
                task = self.blocks.item[member]
                self.lead[task] = layout.heads[task] - layout.heads[self.blocks.item[first]]

    def read_order(self) -> None:
        task = self.sequences.size
        for place in range(1, self.count + 1):
            self.order[place] = self.layout.block_of[self.sequences.later[task]]
            task = self._last_task(place)
        self.sequences.work += 6 * self.count

    def exchange(self, most: i64, trades: bool, distance: i64) -> bool:
        """The runs lie at the places from `first` up to `gap`, and from `second` up to `end`."""
        length: i64 = 1 + self.random.randrange(most)
        other: i64 = 1 + self.random.randrange(most) if trades else i64(0)
        if distance < 0:
            length, other = other, length
        room = self.count - length - other - abs(distance)
        if room < 0:
            return False
        first = 1 + self.random.randrange(room + 1)
        gap = first + length
        second = gap + abs(distance)
        end = second + other
        self.sequences.work += 40
        if len(self.offsets) and not self.sieve.passes(self._added(first, gap, second, end)):
            return False
        if other == 0 and length > second - gap:  # it is less work to move what it passes
            self._put(gap, second, self._last_task(first - 1))
        elif length == 0 and other > second - gap:
            self._put(gap, second, self._last_task(end - 1))
        else:
            self._put(first, gap, self._last_task(second - 1))
            self._put(second, end, self._last_task(first - 1))
        self.editor.staff(0)
        return True

    def _last_task(self, place: i64) -> i64:
        return (
            self.blocks.item[self.blocks.first[self.order[place] + 1] - 1] if place else self.sequences.size
        )

    def _put(self, first: i64, end: i64, anchor: i64) -> None:
        sequences, blocks = self.sequences, self.blocks
        coming: i64 = 0
        for place in range(first, end):
            coming += blocks.count(self.order[place])
        for place in range(first, end):
            for member in range(blocks.first[self.order[place]], blocks.first[self.order[place] + 1]):
                task = blocks.item[member]
                coming -= 1
                sequences.take_out(task)
                sequences.put_in(task, sequences.mode[task], anchor, coming)
                self.editor.moved.push(task)
                anchor = task

    def _added(self, first: i64, gap: i64, second: i64, end: i64) -> i64:
        before = self._through(first - 1, first, gap, gap) + self._through(second - 1, second, end, end)
        return (
            self._through(first - 1, second, end, gap) + self._through(second - 1, first, gap, end) - before
        )

    def _through(self, left: i64, first: i64, end: i64, right: i64) -> i64:
        """The offsets into and out of a run of places, if it lay between two others."""
        if first == end:
            return self._offset(self.order[left], self.order[right])
        return self._offset(self.order[left], self.order[first]) + self._offset(
            self.order[end - 1], self.order[right]
        )

    def _offset(self, block: i64, following: i64) -> i64:
        if block == NONE:
            return 0
        if following == NONE:
            last = self.blocks.item[self.blocks.first[block + 1] - 1]
            return self.lead[last] + self.layout.modes.value[self.layout.modes.first[last]]
        if self.offsets[block * self.count + following] == _UNKNOWN:
            self.offsets[block * self.count + following] = self._least_offset(block, following)
        return self.offsets[block * self.count + following]

    def _least_offset(self, block: i64, following: i64) -> i64:
        """With each task in its first mode."""
        blocks, modes = self.blocks, self.layout.modes
        for member in range(blocks.first[block], blocks.first[block + 1]):
            if modes.item[modes.first[blocks.item[member]]] >= 0:
                self.user[modes.item[modes.first[blocks.item[member]]]] = blocks.item[member]
        offset: i64 = 0
        for member in range(blocks.first[following], blocks.first[following + 1]):
            task = blocks.item[member]
            lane = modes.item[modes.first[task]]
            other = self.user[lane] if lane >= 0 else i64(NONE)
            if other != NONE and self.layout.block_of[other] == block:
                setup = self.sequences.setup_between(lane, modes.first[other], modes.first[task])
                offset = max(
                    offset, self.lead[other] + modes.value[modes.first[other]] + setup - self.lead[task]
                )
        self.sequences.work += 20 * blocks.count(block)
        return offset
