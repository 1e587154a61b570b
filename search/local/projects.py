"""A genetic algorithm for projects with shared resources, under makespan.

Children come from two-point crossover of task lists (Hartmann, 1998), and are improved by forward and
backward passes (Valls, Ballestín and Quintanilla, 2005).
"""

from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, sort_by
from dueline.instances.schedule import Schedule
from dueline.search.local.lists.priorities import as_scheduled
from dueline.search.local.rows import SparseRows, copy_into, zeros
from dueline.search.local.timetable import TimeGrid
from dueline.search.run import Run

_FIRST_CAPACITY: Final = 32
_MUTATIONS: Final = 2
_STALE_GENERATIONS: Final = 40
_LONG_WORK: Final = 2_000_000
_MOST_STORED_TASKS: Final = 2_000_000


@final
class Member:
    """A list for each direction of time, both from one schedule."""

    def __init__(self, size: i64) -> None:
        self.lists = [zeros(size), zeros(size)]
        self.length: i64 = INFINITY
        self.signature: i64 = 0


@final
class ProjectSearch:
    """A steady population; when it has gone stale, a fresh one of twice the size takes over."""

    def __init__(self, run: Run, random: Random) -> None:
        model = run.model
        self.limits = run.limits
        size: i64 = model.size
        self.model = model
        self.size = size
        self.random = random
        self.timetable = TimeGrid(model)
        self.members: list[Member] = []
        self.capacity: i64 = _FIRST_CAPACITY
        self.stale: i64 = 0
        self.record: i64 = INFINITY  # of this population
        self.child = Member(size)
        self.order, self.marks = zeros(size), zeros(size)
        self.best_length: i64 = INFINITY
        self.best_ends = zeros(size)
        self.ranking = self.timetable.behind[1].in_topological_order()

    def value(self) -> i64:
        return self.timetable.time_of(self.best_length)

    def schedule(self) -> Schedule:
        durations: list[int] = self.model.durations
        starts = [self.timetable.time_of(end) - durations[task] for task, end in enumerate(self.best_ends)]
        return Schedule.from_starts(self.model, starts)

    def adopt(self, schedule: Schedule) -> None:
        copy_into(self.order, as_scheduled(schedule, self.ranking))
        self._improve(0)
        self._admit()

    def advance(self, work: i64, goal: i64) -> i64:
        self.timetable.work = 0
        while self.timetable.work < work and self.value() > goal:
            side = self.random.randrange(2)
            if len(self.members) < self.capacity:
                self._sample(self.timetable.behind[side], side)
            else:
                self._cross(self._parent().lists[side], self._parent().lists[side])
                for _ in range(_MUTATIONS):
                    self._mutate(self.timetable.behind[side], self.timetable.behind[1 - side])
            self._improve(side)
            self._admit()
            self.timetable.work += 15 * self.size
        return self.timetable.work

    def _parent(self) -> Member:
        return self.members[self.random.randrange(len(self.members))]

    def _sample(self, behind: SparseRows, side: i64) -> None:
        """A random list that leans towards the tasks with the longest chains after them."""
        chains, key = self.timetable.chains[1 - side], self.marks
        spread = self.timetable.longest_chain // 2 + 1
        for at in range(self.size):
            task = self.ranking[self.size - 1 - at if side else at]
            key[task] = self.timetable.longest_chain - chains[task] + self.random.randrange(spread)
            for arc in range(behind.first[task], behind.first[task + 1]):
                key[task] = max(key[task], key[behind.item[arc]])
            self.order[at] = task
        sort_by(self.order, self.size, key)

    def _cross(self, mother: vec[i64], father: vec[i64]) -> None:
        """The mother's list, with a stretch in the middle filled in the father's order."""
        order, taken, size = self.order, self.marks, self.size
        one, other = self.random.randrange(size + 1), self.random.randrange(size + 1)
        first, last = min(one, other), max(one, other)
        for at in range(size):
            order[at] = mother[at]
            taken[mother[at]] = 1 if at < first else 0
        count = first
        for task in father:
            if count < last and not taken[task]:
                taken[task] = 1
                order[count] = task
                count += 1
        for task in mother:
            if not taken[task]:
                order[count] = task
                count += 1

    def _mutate(self, behind: SparseRows, ahead: SparseRows) -> None:
        """Move one task to a random place between its last predecessor and its first successor."""
        order, position = self.order, self.marks
        for at in range(self.size):
            position[order[at]] = at
        at = self.random.randrange(self.size)
        task = order[at]
        low: i64 = 0
        high = self.size
        for arc in range(behind.first[task], behind.first[task + 1]):
            low = max(low, position[behind.item[arc]] + 1)
        for arc in range(ahead.first[task], ahead.first[task + 1]):
            high = min(high, position[ahead.item[arc]])
        target = self.random.randrange(low, high)
        step: i64 = 1 if target > at else -1
        while at != target:
            order[at] = order[at + step]
            at += step
        order[at] = task

    def _improve(self, side: i64) -> None:
        """Schedule `order`, then push all tasks to the other end of time and back while that helps."""
        timetable, child = self.timetable, self.child
        length = timetable.place(self.order, side)
        timetable.turn(self.order, child.lists[1 - side], length)
        passes: i64 = 1
        previous = length
        # Only a forward pass gives a schedule to keep.
        while passes < 3 or length < previous or (side == 1 and length < self.best_length):
            if timetable.work > _LONG_WORK:
                self.limits.check()
            previous = length
            side = 1 - side
            length = timetable.place(child.lists[side], side)
            timetable.turn(child.lists[side], child.lists[1 - side], length)
            passes += 1
        child.length = length
        child.signature = timetable.signature()
        if length < self.best_length:
            self.best_length = length
            copy_into(self.best_ends, timetable.end)

    def _admit(self) -> None:
        """The child replaces the worse of two members drawn, unless it is worse still or is there already."""
        members, child = self.members, self.child
        self.stale += 1
        if child.length < self.record:
            self.record = child.length
            self.stale = 0
        if len(members) < self.capacity:
            members.append(child)
            self.child = Member(self.size)
            return
        one, other = self.random.randrange(len(members)), self.random.randrange(len(members))
        loser = one if members[one].length >= members[other].length else other
        if child.length <= members[loser].length and not self._is_known(child):
            self.child, members[loser] = members[loser], child
        if self.stale > _STALE_GENERATIONS * self.capacity:
            members.clear()
            self.record = INFINITY
            if 2 * self.capacity * self.size <= _MOST_STORED_TASKS:
                self.capacity *= 2

    def _is_known(self, child: Member) -> bool:
        self.timetable.work += 2 * len(self.members)
        for member in self.members:
            if member.signature == child.signature:
                return True
        return False
