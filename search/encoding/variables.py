"""The variables of each task: start, end, presence and machine."""

from itertools import combinations, pairwise

from dueline.engine.literals import FALSE, TRUE, at_least, at_most, negated
from dueline.engine.store import DomainStore
from dueline.instances.constraint import stretched_modes
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.propagators.activities import Activities

Point = tuple[int, int]
"""A time: (view, offset to add to it)."""


class TaskVariables:
    """`on[task]` maps each machine open to the task (or NO_MACHINE) to the Boolean for running there.

    Nothing constrains the times of a skipped task, so its start needs no value to stand for absence.
    """

    def __init__(self, model: Model, store: DomainStore, horizon: int) -> None:
        self.model = model
        self.store = store
        self.domains = store.domains
        self.horizon = horizon
        self.start: list[Point] = []
        self.end: list[Point] = []
        self.presence: list[int] = []
        self.on: list[dict[int, int]] = []
        self.decisions: list[int] = []  # the Booleans that the search must decide
        self.disjunctions: list[Activities] = []  # the sets of tasks that run one at a time, for branchers
        self.stretched = stretched_modes(model)
        for task in range(model.size):
            self._add_task(task)

    def new_decision(self) -> int:
        self.decisions.append(self.domains.new_boolean())
        return self.decisions[-1]

    def any_of(self, *booleans: int) -> None:
        self.store.add_clause([(boolean, 1) for boolean in booleans])

    def exactly_one(self, booleans: list[int]) -> None:
        self.any_of(*booleans)
        if len(booleans) <= 8:
            for first, second in combinations(booleans, 2):
                self.any_of(negated(first), negated(second))
            return
        # A ladder: each rung is true if any Boolean up to it is, which keeps the count of clauses linear.
        rung = booleans[0]
        for boolean in booleans[1:]:
            self.any_of(negated(rung), negated(boolean))
            below, rung = rung, self.domains.new_boolean()
            self.any_of(negated(below), rung)
            self.any_of(negated(boolean), rung)

    def both(self, first: int, second: int) -> int:
        """A Boolean that is true exactly when these two are."""
        if TRUE in (first, second) or first == second:
            return second if first == TRUE else first
        together: int = self.domains.new_boolean()
        self.any_of(negated(first), negated(second), together)
        self.any_of(negated(together), first)
        self.any_of(negated(together), second)
        return together

    def separate(self, earlier: Point, later: Point, gap: int, guard: int) -> None:
        """If the guard is true, `later` is at least `gap` after `earlier`."""
        self.store.add_edge(earlier[0], later[0], earlier[1] + gap - later[1], guard)

    def from_time(self, point: Point, time: int, guard: int) -> None:
        self.store.add_clause([(negated(guard), 1), at_least(point[0], time - point[1])])

    def by_time(self, point: Point, time: int, guard: int) -> None:
        self.store.add_clause([(negated(guard), 1), at_most(point[0], time - point[1])])

    def has_fixed_length(self, task: int) -> bool:
        return self.end[task][0] == self.start[task][0]

    def row(self, task: int, length: int, presence: int) -> tuple[int, int, int, int, int]:
        """The task as `activities_of` takes it."""
        self.store.meter.spend(150)
        return (self.start[task][0], *self.end[task], length, presence)

    def schedule(self) -> Schedule:
        """The schedule at the lower bounds."""
        lower = self.domains.lower
        return Schedule(
            self.model,
            [lower[view] for view, _ in self.start],
            [lower[view] + offset for view, offset in self.end],
            [max(modes, key=lambda machine: lower[modes[machine]]) for modes in self.on],
            frozenset(task for task in self.model.optional if lower[self.presence[task]] <= 0),
        )

    def _add_task(self, task: int) -> None:
        model, domains = self.model, self.domains
        self.store.meter.spend(1000)
        modes, release, shortest = model.modes_of(task), model.releases[task], model.durations[task]
        presence = self.new_decision() if task in model.optional else TRUE
        on = {mode.machine: presence if len(modes) == 1 else self.new_decision() for mode in modes}
        start = (domains.new_variable(release, self.horizon - shortest), 0)
        fixed_length = all(m.duration == shortest and (task, m.machine) not in self.stretched for m in modes)
        end = (
            (start[0], shortest)
            if fixed_length
            else (domains.new_variable(release + shortest, self.horizon), 0)
        )
        self.start.append(start)
        self.end.append(end)
        self.presence.append(presence)
        self.on.append(on)
        if len(modes) > 1:
            self.exactly_one([*on.values(), negated(presence)])
        if not fixed_length:
            self._tie_length_to_mode(task)
        if (deadline := model.deadlines[task]) is not None:
            self.by_time(end, deadline, presence)

    def _tie_length_to_mode(self, task: int) -> None:
        """A Boolean for each step up in duration, so that ruling out the quick machines delays the end."""
        modes, on, start, end = self.model.modes_of(task), self.on[task], self.start[task], self.end[task]
        lengths = sorted({mode.duration for mode in modes})
        steps = [TRUE, *(self.domains.new_boolean() for _ in lengths[1:]), FALSE]
        for length, step in zip(lengths, steps, strict=False):
            self.separate(start, end, length, step)
            for longer, side in ((True, step), (False, negated(step))):
                fitting = [on[mode.machine] for mode in modes if (mode.duration >= length) == longer]
                self.any_of(negated(side), negated(self.presence[task]), *fitting)
                for chosen in fitting:
                    self.any_of(negated(chosen), side)
        rigid = [mode for mode in modes if (task, mode.machine) not in self.stretched]
        if len(rigid) == len(modes):
            for length, (_, next_step) in zip(lengths, pairwise(steps), strict=True):
                self.separate(end, start, -length, negated(next_step))
        else:
            for mode in rigid:
                self.separate(end, start, -mode.duration, on[mode.machine])
