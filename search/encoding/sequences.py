"""Machines on which it matters who follows whom directly."""

from itertools import combinations, permutations

from dueline.engine.literals import FALSE, TRUE
from dueline.propagators.neighbours import Neighbours, least_gaps
from dueline.search.encoding.orders import Orders
from dueline.search.encoding.posting import Lineup, Posting, Succession
from dueline.search.encoding.variables import TaskVariables


def post_sequence(posting: Posting, machine: int, members: list[tuple[int, int]]) -> list[int]:
    """Returns the matrix of order Booleans of the members, which are (task, duration)."""
    tasks, orders = posting.tasks, posting.orders
    lasting = [
        (task, max(1, least)) for task, least in members if least or not tasks.is_rigid_on(task, machine)
    ]
    here = [tasks.lasting_on(task, machine) for task, _ in lasting]
    sequence = MachineSequence(tasks, machine, posting.successions[machine], lasting, here)
    place = {task: at for at, task in enumerate(sequence.members)}
    size = len(members)
    before = [FALSE] * size**2
    for (i, (first, one_lasts)), (j, (second, other_lasts)) in combinations(enumerate(members), 2):
        if first in place and second in place:
            pair = sequence.order(orders, place[first], place[second])
        if not (one_lasts and other_lasts):
            pair = orders.on_any_machine(first, second)
        before[i * size + j], before[j * size + i] = pair
    if place:
        sequence.post_neighbours()
        posting.lines[machine] = Lineup(place, sequence.here, sequence.before)
    return before


class MachineSequence:
    """Any order of two tasks carries the least gap between them. Being neighbours adds what is missing."""

    def __init__(
        self,
        tasks: TaskVariables,
        machine: int,
        succession: Succession,
        members: list[tuple[int, int]],
        here: list[int],
    ) -> None:
        """`here` holds the Booleans for being in the sequence."""
        self.tasks = tasks
        self.succession = succession
        self.machine = machine
        self.members = [task for task, _ in members]
        self.lengths = [length for _, length in members]
        self.size = len(members)
        self.here = here
        self.direct: list[int] = []  # the gap between neighbours, at i * size + j
        for first in self.members:
            self.direct += (succession.least_gap(first, second) for second in self.members)
            tasks.store.meter.spend(150 * self.size)
        self.gaps = (
            least_gaps(self.direct, self.lengths, tasks.store.meter) if any(self.direct) else self.direct
        )
        self.before = [FALSE] * self.size**2

    def order(self, orders: Orders, i: int, j: int) -> tuple[int, int]:
        forward, backward = i * self.size + j, j * self.size + i
        meet = self.tasks.both(self.here[i], self.here[j])
        pair = orders.when(self.members[i], self.members[j], meet, (self.gaps[forward], self.gaps[backward]))
        self.before[forward], self.before[backward] = pair
        return pair

    def post_neighbours(self) -> None:
        tasks = self.tasks
        glued = self.succession.is_exact and not self._bound_the_span()
        adjacent = [TRUE] * self.size**2
        for i, j in permutations(range(self.size), 2):
            at = i * self.size + j
            tasks.store.meter.spend(30)
            if glued or self.direct[at] > self.gaps[at]:
                end, start = tasks.end[self.members[i]], tasks.start[self.members[j]]
                adjacent[at] = tasks.domains.new_boolean()
                tasks.separate(end, start, self.direct[at], adjacent[at])
                if glued:
                    tasks.separate(start, end, -self.direct[at], adjacent[at])
        first = self._initial_gaps()
        if {*adjacent, *first} != {TRUE}:
            rule = Neighbours(tasks.store, self.here, self.before, adjacent, first)
            tasks.store.add_propagator(rule, rule.views())

    def _bound_the_span(self) -> bool:
        """Without idling, all the work lies in one block. Returns whether saying so is the whole rule."""
        tasks, size = self.tasks, self.size
        if not all(tasks.is_rigid_on(task, self.machine) for task in self.members):
            return False
        span = sum(self.lengths) + sum(max(self.direct[i * size : (i + 1) * size]) for i in range(size))
        begin = (tasks.domains.new_variable(min(tasks.model.releases), tasks.horizon), 0)
        for task, here in zip(self.members, self.here, strict=True):
            tasks.separate(begin, tasks.start[task], 0, here)
            tasks.separate(tasks.end[task], begin, -span, here)
        return set(self.here) == {TRUE} and not any(self.direct)

    def _initial_gaps(self) -> list[int]:
        tasks, model = self.tasks, self.tasks.model
        initial = [self.succession.least_gap(None, task) for task in self.members]
        as_first = [setup or model.releases[task] for setup, task in zip(initial, self.members, strict=True)]
        first = [TRUE] * self.size
        for j, task in enumerate(self.members):
            if initial[j]:
                tasks.store.meter.spend(30 * self.size)
                behind = (
                    as_first[i] + self.lengths[i] + self.gaps[i * self.size + j] for i in range(self.size)
                )
                soonest = min(initial[j], *behind)
                tasks.from_time(tasks.start[task], soonest, self.here[j])
                if soonest < initial[j]:
                    first[j] = tasks.domains.new_boolean()
                    tasks.from_time(tasks.start[task], initial[j], first[j])
        return first
