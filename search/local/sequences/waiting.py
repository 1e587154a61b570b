"""The timing step for earliness: tasks are pushed and pulled in both directions of time."""

from typing import final

from librt.random import Random
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.instances.features import Feature, features_of
from dueline.instances.objectives.sums import Earliness
from dueline.instances.objectives.term import EndTerm, Term
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import zeros
from dueline.search.local.sequences.layout import NONE
from dueline.search.local.sequences.orders import Sequences
from dueline.search.local.sequences.shifting import ShiftingTimer


@final
class WaitingTimer(ShiftingTimer):
    """The times are part of the state. A move makes room either before or after itself, by lot.

    Then late tasks move up and early ones fall back, each as far as it can alone. Whole groups are moved
    only by `shove`, so the times are the cheapest only as far as annealing makes them so.
    """

    def __init__(self, sequences: Sequences, random: Random, terms: list[Term]) -> None:
        super().__init__(sequences, random)
        self.may_wait = True
        self.random = random
        # By task: before the one its end costs earliness, and up to the other it is free to wait.
        self.not_before, self.not_after = filled(self.size, -INFINITY), filled(self.size, INFINITY)
        self.is_blocked = zeros(self.size + 1)  # pending in a sweep backwards
        self.blocked: i64 = 0
        self.shoved: i64 = 0
        is_plain = not (self.by_blocks or self.layout.calendars)
        self.is_exact_backwards = is_plain and Feature.TIME_LINKS not in features_of(self.layout.plant.model)
        self._read_terms(terms)

    def _read_terms(self, terms: list[Term]) -> None:
        plant = self.layout.plant
        self.is_blocked[self.size] = 1
        for term in terms:
            for item in term.items(plant.model) if isinstance(term, EndTerm) else ():
                for task in item.tasks if item.weight else ():
                    if not isinstance(term, Earliness):
                        self.not_after[task] = min(self.not_after[task], item.due)
                    elif len(item.tasks) == 1 or self.layout.successors.count(task) == 0:
                        self.not_before[task] = max(self.not_before[task], item.due)
        for at in range(self.size):
            if self.not_before[at] > -INFINITY or self.layout.successors.count(at) == 0:
                self.not_after[at] = self.not_before[at]
            self.not_after[at] = min(min(self.not_after[at], plant.latest[2 * at + 1]), self.horizon)

    def append(self, task: i64, mode: i64, time: i64) -> None:
        self._set_floor(task, time, i64(0) if mode == SKIP else self.layout.modes.value[mode])
        super().append(task, mode, time)

    def _set_floor(self, task: i64, start: i64, duration: i64) -> None:
        """An early task stays where it is, and a late one may move up until it is on time."""
        release = self.layout.plant.earliest[2 * task]
        self.floor[2 * task] = max(release, min(start, self.not_before[task] - duration))

    def shove(self, task: i64, shift: i64) -> None:
        self.time[2 * task] += shift
        self.time[2 * task + 1] += shift
        self.sequences.touched.push(task)
        self.shoved = shift

    def sweep(self, count: i64) -> bool:
        if self.shoved < 0 or (self.shoved == 0 and self.random.randrange(2) == 0):
            self._sweep_back(False)
        self.shoved = 0
        self._sweep_on()
        self._sweep_back(True)
        if not self.is_exact_backwards:
            self._sweep_on()
        self.visited.size = 0
        for at in range(self.flagged.size):
            self._close(self.flagged.items[at])
        if self.excess or self.kept_excess:
            self.count_excess()
        return True

    def _close(self, task: i64) -> None:
        self.is_pending[task] = 0
        self.visited.push(task)
        self._set_floor(task, self.time[2 * task], self.sequences.duration[task])

    def undo(self) -> None:
        logged = self.flagged.size
        super().undo()
        for at in range(logged):
            task = self.flagged.items[at]
            self._set_floor(task, self.time[2 * task], self.sequences.duration[task])

    def _sweep_on(self) -> None:
        """Over all that have been flagged, and their followers. Afterwards each is flagged just once."""
        key, flagged = self.sequences.key, self.flagged
        logged = flagged.size
        for at in range(logged):
            task = flagged.items[at]
            self._set_floor(task, self.time[2 * task], self.sequences.duration[task])
            if self.time[2 * task] != self.kept[2 * task]:
                self.flag_followers(task)
            if at == 0 or key[task] < key[self.cursor]:
                self.cursor = task
        self.sweep_forward(INFINITY)
        flagged.size = 0
        for at in range(self.visited.size):
            self.flag(self.visited.items[at])
        self.visited.size = 0
        self.work += 10 * logged + 3 * flagged.size

    def _sweep_back(self, pulls: bool) -> None:
        sequences = self.sequences
        task = self.size
        for at in range(self.flagged.size):
            other = self.flagged.items[at]
            self._block(other)
            self._block_leaders(other)
            task = other if sequences.key[other] > sequences.key[task] else task
        self.work += 10 * self.flagged.size
        while self.blocked:
            if self.is_blocked[task]:
                self.is_blocked[task] = 0
                self.blocked -= 1
                if sequences.mode[task] != SKIP:
                    self._fall_back(task, pulls)
            task = sequences.earlier[task]
            self.work += 2

    def _block(self, task: i64) -> None:
        if self.is_blocked[task] == 0:
            self.is_blocked[task] = 1
            self.blocked += 1

    def _block_leaders(self, task: i64) -> None:
        sequences, layout = self.sequences, self.layout
        for arc in range(layout.predecessors.first[task], layout.predecessors.first[task + 1]):
            self._block(layout.predecessors.item[arc])
        if sequences.lane[task] != NONE:
            self._block(sequences.owner[sequences.before[task]])
        for node in range(layout.further[task], layout.further[task + 1]):
            if sequences.lane[node] != NONE:
                self._block(sequences.owner[sequences.before[node]])

    def _fall_back(self, task: i64, pulls: bool) -> None:
        """Out of its followers' way; with `pulls`, also as late as they and its dates allow."""
        layout, arcs, end = self.layout, self.layout.successors, self.time[2 * task + 1]
        limit = min(max(end, self.not_after[task]) if pulls else end, self._needed_by(task))
        for node in range(layout.further[task], layout.further[task + 1]):
            limit = min(limit, self._needed_by(node))
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            if self.sequences.mode[arcs.item[arc]] != SKIP:
                limit = min(limit, self.time[2 * arcs.item[arc]] - arcs.value[arc])
        self.work += 20
        if limit != end:
            self.time[2 * task] += limit - end
            self.time[2 * task + 1] = limit
            self.flag(task)
            self._block_leaders(task)

    def _needed_by(self, node: i64) -> i64:
        sequences = self.sequences
        if sequences.lane[node] == NONE or sequences.after[node] >= sequences.first_head:
            return INFINITY
        return self.time[2 * sequences.owner[sequences.after[node]]] - sequences.setup[sequences.after[node]]
