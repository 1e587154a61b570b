"""The Booleans that order pairs of tasks."""

from collections.abc import Sequence
from itertools import combinations

from dueline.engine.literals import FALSE, TRUE, negated
from dueline.engine.vectors import INFINITY
from dueline.instances.entities import NO_MACHINE
from dueline.search.encoding.variables import TaskVariables
from dueline.search.exact.precedence_graph import descendants

_MOST_TASKS_FOR_CLOSURE = 5000


class Orders:
    """Each method returns the Booleans for (first before second, second before first).

    Two tasks that surely exclude each other share one Boolean and its negation. Otherwise there are two,
    both false if the tasks turn out not to meet. `made` lists (Boolean, earlier, later, may not meet).
    """

    def __init__(self, tasks: TaskVariables) -> None:
        self.tasks = tasks
        self.made: list[tuple[int, int, int, bool]] = []
        # Other Booleans on how two tasks lie in time, as (Boolean, task, task). Their makers guide them.
        self.kept: list[tuple[int, int, int]] = []
        self._known: dict[tuple[int, int, bool], tuple[int, int]] = {}
        model = tasks.model
        # A task that closes by the time another opens comes first. This goes only for those sure to run.
        self._opens = [tasks.domains.lower[view] for view, _ in tasks.start]
        self._closes = [tasks.domains.upper(view) + offset for view, offset in tasks.end]
        for task in model.optional:
            self._opens[task], self._closes[task] = -INFINITY, INFINITY
        self.descendants = descendants(model) if model.size <= _MOST_TASKS_FOR_CLOSURE else [0] * model.size

    def whenever_present(self, first: int, second: int) -> tuple[int, int]:
        """The two never overlap."""
        return self._shared(first, second, by_machine=False)

    def on_any_machine(self, first: int, second: int) -> tuple[int, int]:
        """They do not overlap if they get the same machine. One pair of Booleans serves all machines."""
        on = self.tasks.on
        return self._shared(first, second, by_machine=len(on[first]) + len(on[second]) > 2)

    def when(self, first: int, second: int, meet: int, gaps: tuple[int, int] = (0, 0)) -> tuple[int, int]:
        """New Booleans: if `meet` is true, one task follows the other after the gap for that order."""
        tasks = self.tasks
        forward, backward = tasks.either(meet)
        self.made.append((forward, first, second, meet != TRUE))
        if meet != TRUE:
            self.made.append((backward, second, first, True))
        tasks.separate(tasks.end[first], tasks.start[second], gaps[0], forward)
        tasks.separate(tasks.end[second], tasks.start[first], gaps[1], backward)
        tasks.store.meter.spend(300)
        return forward, backward

    def matrix(self, members: Sequence[int], by_machine: bool) -> list[int]:
        """The Boolean for "members[i] before members[j]" at i * n + j."""
        size = len(members)
        before = [FALSE] * size**2
        for i, j in combinations(range(size), 2):
            order = self.on_any_machine if by_machine else self.whenever_present
            before[i * size + j], before[j * size + i] = order(members[i], members[j])
        return before

    def _shared(self, first: int, second: int, by_machine: bool) -> tuple[int, int]:
        if first > second:
            return self._shared(second, first, by_machine)[::-1]
        if self.descendants[first] >> second & 1 or self._closes[first] <= self._opens[second]:
            return TRUE, FALSE
        if self.descendants[second] >> first & 1 or self._closes[second] <= self._opens[first]:
            return FALSE, TRUE
        key = (first, second, by_machine)
        if key not in self._known:
            presence = self.tasks.presence
            meet = (
                self._same_machine(first, second)
                if by_machine
                else self.tasks.both(presence[first], presence[second])
            )
            self._known[key] = self.when(first, second, meet)
        return self._known[key]

    def _same_machine(self, first: int, second: int) -> int:
        tasks = self.tasks
        mine, theirs = sorted((tasks.on[first], tasks.on[second]), key=len)
        common = [machine for machine in mine if machine in theirs and machine != NO_MACHINE]
        common = [machine for machine in common if machine not in tasks.shared] if tasks.shared else common
        if len(common) == 1:
            return tasks.both(mine[common[0]], theirs[common[0]])
        same: int = tasks.domains.new_boolean()
        # Tasks that hold several machines may also be put in order when they share none, which does no harm.
        holds_one = not any(
            mode.needs for task in (first, second) for mode in tasks.model.multi_mode.get(task, ())
        )
        for machine in common:
            tasks.any_of(negated(mine[machine]), negated(theirs[machine]), same)
            if holds_one:
                tasks.any_of(negated(mine[machine]), theirs[machine], negated(same))
        tasks.any_of(negated(same), *(mine[machine] for machine in common))
        return same
