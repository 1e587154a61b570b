"""Batch machines. Of two tasks that hold one, either goes first or they are together in a batch.

Each batch has a leader: its member that comes first when the tasks are ranked, longest first. Leaders run one
at a time, so setups, the ban on idling and the rules of an ordinary machine apply to them.
"""

from functools import partial
from itertools import combinations, permutations

from dueline.engine.literals import FALSE, TRUE, negated
from dueline.instances.constraints.batches import Batches
from dueline.instances.modes import greatest_length, tasks_by_machine
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by
from dueline.search.encoding.batch_loads import Candidate, post_batch_loads
from dueline.search.encoding.inequalities import post_at_most
from dueline.search.encoding.machines import PAIR_BUDGET, TooLarge
from dueline.search.encoding.posting import CONSTRAINTS, Lineup, Posting
from dueline.search.encoding.sequences import MachineSequence


@CONSTRAINTS.enter(Batches)
def post(posting: Posting, table: Batches) -> None:
    """They wait until the successions are known, and go before all that reads their orders."""
    hosted = tasks_by_machine(posting.tasks.model)
    if sum(len(hosted[machine]) ** 2 // 2 for machine in table.limits) > PAIR_BUDGET:
        raise TooLarge
    posting.after_machines[:0] = (
        partial(_post_oven, posting, table, machine, hosted[machine])
        for machine in table.limits
        if hosted[machine]
    )


def _post_oven(posting: Posting, table: Batches, machine: int, members: list[tuple[int, int]]) -> None:
    oven = _Oven(posting, table, machine, sorted(members, key=lambda m: (-m[1], -table.size_of(m[0]))))
    for i, j in combinations(range(oven.count), 2):
        oven.post_pair(i, j)
    candidates = [oven.post_member(i) for i in range(oven.count)]
    posting.batch_lines[machine] = Lineup(oven.place, oven.here, oven.before)
    if machine in posting.successions:
        oven.post_successions(candidates)
    post_batch_loads(posting, oven.limit, candidates, oven.before)


class _Oven:
    """Members are numbered by rank, and a pair is at i * count + j."""

    def __init__(
        self, posting: Posting, table: Batches, machine: int, members: list[tuple[int, int]]
    ) -> None:
        self.posting, self.tasks, self.machine = posting, posting.tasks, machine
        self.members = [task for task, _ in members]
        self.lengths = [length for _, length in members]
        self.place = {task: at for at, task in enumerate(self.members)}
        self.count = len(members)
        self.sizes = [table.size_of(task) for task in self.members]
        self.limit = min(table.limits[machine], max(1, sum(self.sizes)))  # more might overflow
        self.greatest = [greatest_length(self.tasks.model, task) for task in self.members]
        self.here = [self.tasks.lasting_on(task, machine) for task in self.members]
        self.before = [FALSE] * self.count**2
        self.together = [FALSE] * self.count**2
        self._followed: Schedule | None = None
        self._stays: list[tuple[int, int] | None] = []  # in that schedule

    def post_pair(self, i: int, j: int) -> None:
        tasks, one, other = self.tasks, self.members[i], self.members[j]
        tasks.store.meter.spend(600)
        apart = tasks.both(tasks.on[one][self.machine], tasks.on[other][self.machine])
        if self._may_share(i, j):
            apart = tasks.both(apart, negated(self._new_together(i, j)))
        forward, backward = self.before[i * self.count + j], self.before[j * self.count + i] = tasks.either(
            apart
        )
        tasks.separate(tasks.end[one], tasks.start[other], 0, forward)
        tasks.separate(tasks.end[other], tasks.start[one], 0, backward)
        tasks.guided.append((forward, partial(self._is_before, i, j)))
        if apart != TRUE:
            tasks.guided.append((backward, partial(self._is_before, j, i)))
        self.posting.orders.kept += [(forward, one, other), (backward, one, other)]

    def _may_share(self, i: int, j: int) -> bool:
        families, later = self.tasks.model.families, self.posting.orders.descendants
        one, other, greatest = self.members[i], self.members[j], self.greatest[j]
        return (
            families.get(one) == families.get(other)
            and self.sizes[i] + self.sizes[j] <= self.limit
            and (greatest is None or greatest >= self.lengths[i])
            and not (later[one] >> other & 1 or later[other] >> one & 1)
        )

    def _new_together(self, i: int, j: int) -> int:
        tasks, one, other = self.tasks, self.members[i], self.members[j]
        together = self.together[i * self.count + j] = self.together[j * self.count + i] = (
            tasks.new_decision()
        )
        tasks.any_of(negated(together), self.here[i])
        tasks.any_of(negated(together), self.here[j])
        for times in (tasks.start, tasks.end):
            tasks.separate(times[one], times[other], 0, together)
            tasks.separate(times[other], times[one], 0, together)
        tasks.guided.append((together, partial(self._is_together, i, j)))
        self.posting.orders.kept.append((together, one, other))
        return together

    def post_member(self, i: int) -> Candidate:
        """Its batch fits the machine, and it leads unless it is together with a member of earlier rank."""
        tasks, here, mates = self.tasks, self.here[i], self.together[i * self.count : (i + 1) * self.count]
        load = [(mate, size) for mate, size in zip(mates, self.sizes, strict=True) if mate != FALSE]
        post_at_most(tasks, load, self.limit - self.sizes[i], here)
        leads, seniors = here, [mate for mate in mates[:i] if mate != FALSE]
        if seniors:
            leads = tasks.domains.new_boolean()
            tasks.any_of(negated(here), leads, *seniors)
            for excluded in (negated(here), *seniors):
                tasks.any_of(negated(leads), negated(excluded))
        return Candidate(self.members[i], max(1, self.lengths[i]), self.sizes[i], here, leads)

    def post_successions(self, candidates: list[Candidate]) -> None:
        """Setups here are between families, so the least gap between two tasks holds whoever leads."""
        tasks, count, leads = self.tasks, self.count, [one.leads for one in candidates]
        members = [(one.task, one.length) for one in candidates]
        sequence = MachineSequence(
            tasks, self.machine, self.posting.successions[self.machine], members, leads
        )
        for i, j in permutations(range(count), 2):
            at = i * count + j
            tasks.store.meter.spend(300)
            sequence.before[at] = tasks.both(self.before[at], tasks.both(leads[i], leads[j]))
            if sequence.gaps[at]:
                guard = self.before[at]
                if not (self.lengths[i] and self.lengths[j]):
                    guard = tasks.both(guard, tasks.both(self.here[i], self.here[j]))
                tasks.separate(
                    tasks.end[self.members[i]], tasks.start[self.members[j]], sequence.gaps[at], guard
                )
        sequence.post_neighbours()
        self.posting.lines[self.machine] = Lineup(self.place, leads, sequence.before)

    def _stays_in(self, schedule: Schedule) -> list[tuple[int, int] | None]:
        if schedule is not self._followed:
            self._followed = schedule
            self._stays = [
                (schedule.starts[task], schedule.ends[task])
                if task not in schedule.skipped and self.machine in held_by(schedule, task)
                else None
                for task in self.members
            ]
        return self._stays

    def _is_together(self, i: int, j: int, schedule: Schedule) -> bool:
        stays = self._stays_in(schedule)
        return (stay := stays[i]) is not None and stay == stays[j] and stay[0] < stay[1]

    def _is_before(self, i: int, j: int, schedule: Schedule) -> bool:
        stays = self._stays_in(schedule)
        one, other = stays[i], stays[j]
        if one is None or other is None or self._is_together(i, j, schedule):
            return False
        return (one, i) < (other, j)
