"""A search for any schedule at all in which the machines that may not idle have no gaps."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, Stack, filled
from dueline.search.local.lists.builder import Builder
from dueline.search.local.lists.dispatcher import Dispatcher
from dueline.search.local.lists.plant import SKIP
from dueline.search.local.rows import copy_into, zeros

_TEMPERATURE: Final = 0.3  # in lengths of a usual task
_DRAWS_FOR_A_RIVAL: Final = 20
_NEAR: Final = 24  # places in the list
# Of a hundred moves. The rest only change the list.
_MOVES_OF_OPENINGS: Final = 15
_MOVES_OF_MODES: Final = 40


def dispatch_seamlessly(builder: Builder, ranking: vec[i64], opens: vec[i64]) -> None:
    """With the wishes as they are. Each machine's time in `opens` then moves on by the idle time it had."""
    dispatcher = Dispatcher(builder, ranking, True)
    dispatcher.avoid_idling(opens)
    dispatcher.fill()
    builder.seams.measure()
    builder.seams.put_off(opens)
    builder.finish()


@final
class GapClosing:
    """Simulated annealing on the list, the modes and the time at which each of those machines opens.

    The builder alone finds such times anew for each list, and is thrown off by every break on the way. Here
    they are kept, and a move is tried a second time with each machine put off by its idle time.
    """

    def __init__(self, builder: Builder, random: Random) -> None:
        """It starts from the list and the modes in the builder."""
        plant = builder.plant
        self.builder, self.plant, self.random = builder, plant, random
        self.order, self.wish = builder.order[:], builder.wish[:]
        self.flexible = Stack()
        for task in range(plant.size):
            if builder.mode[task] != SKIP:
                self.wish[task] = builder.mode[task]
                if plant.modes.count(task) > 1:
                    self.flexible.push(task)
        self.opens = filled(plant.machine_count, min(plant.model.releases))
        self.trial, self.trial_opens, self.later_opens = self.order[:], self.opens[:], self.opens[:]
        self.is_carried, self.carried = zeros(plant.size), Stack()
        self.length: i64 = sum(plant.modes.value) // len(plant.modes.value) + 1  # of a usual task
        self.must_retry = any(builder.placer.lengths.stretches) or builder.pairs is not None
        self.excess: i64 = INFINITY
        self.sore = Stack()  # the places in the list of the tasks that come after a gap, or too late
        self.temperature = _TEMPERATURE * float(self.length)

    def advance(self, work: i64) -> bool:
        """Search for about `work` nanoseconds. True as soon as the builder holds a schedule."""
        placer = self.builder.placer
        last = placer.spent() + work
        while placer.spent() < last:
            copy_into(self.trial, self.order)
            copy_into(self.trial_opens, self.opens)
            copy_into(self.builder.wish, self.wish)
            if self.excess < INFINITY:
                self._change()
            excess = self._evaluate()
            if excess == 0:
                return True
            if float(excess - self.excess) <= -self.temperature * log(1.0 - self.random.random()):
                self._keep(excess)
        return False

    def _evaluate(self) -> i64:
        excess = self._place(self.trial_opens)
        if excess == 0:
            return 0
        copy_into(self.later_opens, self.trial_opens)
        self.builder.seams.put_off(self.later_opens)
        later = self._place(self.later_opens)
        if later < excess:
            copy_into(self.trial_opens, self.later_opens)
        return min(later, excess)

    def _place(self, opens: vec[i64]) -> i64:
        builder, modes = self.builder, self.plant.modes
        builder.begin()
        if not self.must_retry:  # a lag that is missed is a better measure than the gap that it would make
            builder.replacements = 0
        for task in self.trial:
            mode = builder.wish[task]
            if not self.plant.has_pin[task]:
                if mode >= 0 and modes.value[mode] and builder.seams.is_busy[modes.item[mode]]:
                    builder.floor[2 * task] = max(builder.floor[2 * task], opens[modes.item[mode]])
                builder.add(task)
        builder.judge(builder.seams.measure())
        builder.placer.work += 200 + 100 * self.plant.size
        return builder.excess

    def _keep(self, excess: i64) -> None:
        self.excess = excess
        copy_into(self.order, self.trial)
        copy_into(self.opens, self.trial_opens)
        copy_into(self.wish, self.builder.wish)
        self.sore.size = 0
        before = self.builder.excess_before
        for at in range(self.plant.size):
            mode = self.wish[self.order[at]]
            is_late = at + 1 < self.plant.size and before[at + 1] > before[at]
            if is_late or (mode >= 0 and self.builder.seams.gap[mode]):
                self.sore.push(at)

    def _change(self) -> None:
        random, size = self.random, self.plant.size
        draw = random.randrange(100)
        if draw < _MOVES_OF_OPENINGS:
            self._move_openings()
            return
        at = random.randrange(size)
        if self.sore.size and random.randrange(2):
            at = self._near(self.sore.items[random.randrange(self.sore.size)])
        if draw < _MOVES_OF_OPENINGS + _MOVES_OF_MODES and self.flexible.size:
            while self.plant.modes.count(self.trial[at]) == 1 or self.wish[self.trial[at]] == SKIP:
                at = (at + 1) % size
            first, task = self.plant.modes.first, self.trial[at]
            self.builder.wish[task] = random.randrange(first[task], first[task + 1])
            if random.randrange(2):
                return
        self._move(at, self._rival(at))

    def _rival(self, at: i64) -> i64:
        """A place nearby, if possible that of a task on the same machine. Other moves change little."""
        hosts, wish = self.plant.modes.item, self.builder.wish
        own, place = wish[self.trial[at]], at
        for _ in range(_DRAWS_FOR_A_RIVAL):
            place = self._near(at)
            other = wish[self.trial[place]]
            if place != at and (own < 0 or (other >= 0 and hosts[own] == hosts[other])):
                break
        return place

    def _near(self, at: i64) -> i64:
        return self.random.randrange(max(at - _NEAR, i64(0)), min(at + _NEAR + 1, self.plant.size))

    def _move_openings(self) -> None:
        """One, or all together, which changes only where they meet the breaks."""
        machines, random = self.builder.no_idle, self.random
        step = random.randrange(-self.length, self.length + 1)
        if random.randrange(3):
            self.trial_opens[machines[random.randrange(len(machines))]] += step
        else:
            for machine in machines:
                self.trial_opens[machine] += 2 * step

    def _move(self, at: i64, stop: i64) -> None:
        """The tasks on the way that must stay beyond the one that moves go along with it."""
        trial, carried = self.trial, self.carried
        step: i64 = 1 if stop > at else -1
        arcs = self.plant.successors if stop > at else self.plant.predecessors
        self.is_carried[trial[at]] = 1
        free = at
        for distance in range((stop - at) * step + 1):
            task = trial[at + distance * step]
            if self.is_carried[task]:
                carried.push(task)
                for arc in range(arcs.first[task], arcs.first[task + 1]):
                    self.is_carried[arcs.item[arc]] = 1
            else:
                trial[free] = task
                free += step
        while carried.size:
            task = carried.pop()
            trial[stop] = task
            stop -= step
            self.is_carried[task] = 0
            for arc in range(arcs.first[task], arcs.first[task + 1]):
                self.is_carried[arcs.item[arc]] = 0
