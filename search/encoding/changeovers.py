"""Setup time is the length of a tour through each machine's tasks, with a Boolean for each possible step."""

from functools import partial
from itertools import product

from dueline.engine.brancher import Brancher
from dueline.engine.literals import FALSE, negated
from dueline.engine.store import DomainStore
from dueline.instances.constraints.batches import batches_in
from dueline.instances.objectives.changeovers import SetupTime
from dueline.instances.objectives.goal import Goal, terms_of
from dueline.instances.schedule import Schedule
from dueline.instances.timing import lasting, sequences
from dueline.propagators.tour_length import TourLength
from dueline.propagators.tour_order import TourOrder
from dueline.search.branching.short_steps import ShortStepBrancher
from dueline.search.encoding.machines import TooLarge
from dueline.search.encoding.posting import TERMS, Lineup, Posting
from dueline.search.encoding.sums import post_linear

_MOST_STEPS = 250_000


@TERMS.enter(SetupTime)
def post(posting: Posting, term: SetupTime) -> int:
    setups = posting.tasks.model.setups
    lines = {host: line for host, line in posting.lines.items() if any(setups.get(host, {}).values())}
    if sum(len(line.members) ** 2 for line in lines.values()) > _MOST_STEPS:
        raise TooLarge
    return post_linear(posting.tasks, [((_Tour(posting, *pair).post(), 0), 1) for pair in lines.items()])


class _Tour:
    """Its stops are the members and, last, the idle machine. A stop that is left out steps to itself.

    Each step agrees with the order of its two tasks, which rules out any circle but the one tour.
    """

    def __init__(self, posting: Posting, machine: int, line: Lineup) -> None:
        self.tasks, self.machine, self.line = posting.tasks, machine, line
        self.stops = [*line.members, None]
        self.size = len(self.stops)
        self._followed: Schedule | None = None
        self._taken: set[tuple[int | None, int | None]] = set()  # by that schedule
        self.steps = [self._new_step(i, j) for i, j in product(range(self.size), repeat=2)]
        self.times = [self._time(*pair) for pair in product(self.stops, repeat=2)]

    def post(self) -> int:
        """Returns the view of a variable that is at least the tour's length."""
        tasks, size = self.tasks, self.size
        for stop in range(size):
            tasks.exactly_one(self.steps[stop * size : (stop + 1) * size])
            tasks.exactly_one(self.steps[stop::size])
        length = post_linear(tasks, [((self._setup_of(stop), 0), 1) for stop in range(size - 1)])
        rules: list[TourOrder | TourLength] = [self._order_rule(1), self._order_rule(-1)]
        for rule in (*rules, TourLength(tasks.store, length, size, self.steps, self.times)):
            tasks.store.add_propagator(rule, rule.views())
        return length

    def _order_rule(self, direction: int) -> TourOrder:
        count = self.size - 1
        pairs = [pair[::direction] for pair in product(range(count), repeat=2)]
        steps = [FALSE if i == j else self.steps[i * self.size + j] for i, j in pairs]
        return TourOrder(self.tasks.store, count, steps, [self.line.before[i * count + j] for i, j in pairs])

    def _time(self, before: int | None, after: int | None) -> int:
        if after is None or after == before:
            return 0
        return self.tasks.model.setup_time(self.machine, before, after)

    def _new_step(self, i: int, j: int) -> int:
        tasks, line, count = self.tasks, self.line, self.size - 1
        if i == j < count:
            return negated(line.here[i])
        step = tasks.new_decision()
        tasks.store.meter.spend(400)
        tasks.guided.append((step, partial(self._takes, self.stops[i], self.stops[j])))
        if max(i, j) < count:
            tasks.any_of(negated(step), line.before[i * count + j])
        elif i != j:  # nothing comes before the first task, or after the last
            for beyond in line.before[j::count] if i == count else line.before[i * count : (i + 1) * count]:
                tasks.any_of(negated(step), negated(beyond))
        return step

    def _setup_of(self, stop: int) -> int:
        tasks, times = self.tasks, self.times[stop :: self.size]
        setup: int = tasks.domains.new_variable(0, max(times))
        for step, time in zip(self.steps[stop :: self.size], times, strict=True):
            tasks.from_time((setup, 0), time, step)
        return setup

    def _takes(self, before: int | None, after: int | None, schedule: Schedule) -> bool:
        if schedule is not self._followed:
            order = lasting(schedule, sequences(schedule, [self.machine])[self.machine])
            if self.machine in self.tasks.shared:  # a batch is there by its leader
                order = [min(batch, key=self.stops.index) for batch in batches_in(schedule, order)]
            self._followed, self._taken = schedule, set(zip((None, *order), (*order, None), strict=True))
        return (before, after) in self._taken


def tour_branchers(store: DomainStore, goal: Goal) -> list[Brancher]:
    """Where other terms count too, short setups are no guide to a good schedule."""
    tours = [rule for rule in store.propagators if isinstance(rule, TourLength)]
    return [ShortStepBrancher(store, tours)] if tours and terms_of([goal]) == [SetupTime()] else []
