"""A run of neighbours on one machine, which moves as a whole."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.orders import Sequences

LONGEST_RUN: Final = 32


@final
class TaskRun:
    """Neighbours on one machine, between the nodes `left` and `right`. There may be none."""

    def __init__(self, sequences: Sequences) -> None:
        self.sequences = sequences
        self.tasks, self.modes = zeros(LONGEST_RUN), zeros(LONGEST_RUN)
        self.count: i64 = 0
        self.left: i64 = 0
        self.right: i64 = 0
        self.busy: i64 = 0  # the machine's time from `left` to `right`, waiting apart

    def take(self, left: i64, most: i64, one_family: bool) -> None:
        """So many tasks after a node; with `one_family`, only as far as the next setup."""
        sequences = self.sequences
        self.left = left
        self.count = 0
        self.busy = 0
        node = sequences.after[left]
        while self.count < most and node < sequences.size:
            if one_family and self.count and sequences.setup[node]:
                break
            self.tasks[self.count] = node
            self.count += 1
            self.busy += sequences.setup[node] + sequences.duration[node]
            node = sequences.after[node]
        self.right = node
        self.busy += sequences.setup[node]

    def busy_in_place_of(self, other: "TaskRun") -> i64:
        """The other's `busy` with these tasks instead, whose `modes` it sets; INFINITY if one has none."""
        sequences, layout = self.sequences, self.sequences.layout
        lane, role = sequences.lane[other.left], sequences.role[other.left]
        busy: i64 = 0
        for at in range(self.count):
            task = self.tasks[at]
            mode = sequences.mode[task]
            if sequences.lane[task] != lane:
                mode = layout.mode_on(task, lane)
                if mode == NONE:
                    return INFINITY
            self.modes[at] = mode
            busy += sequences.setup_between(lane, role, mode) + layout.modes.value[mode]
            role = mode
        sequences.work += 15 + 12 * self.count
        return busy + sequences.setup_between(lane, role, sequences.role[other.right])
