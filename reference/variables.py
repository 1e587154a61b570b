"""The variables of the CP-SAT model, and the way from them to a schedule and back."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT

from dueline.instances.entities import Machine, Task
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.reference.horizon import latest_end


class Placement(NamedTuple):
    """A task on one of its machines. It holds if all of `when` are true, which is at most one literal."""

    task: int
    machine: int
    duration: int
    when: list[IntVar]
    interval: IntervalVar


class CpSatModel:
    """A model in CP-SAT's terms. This is the `cp` that a custom rule's `to_cp_sat(cp)` is given.

    `model` is the `CpModel` to add constraints to. No task ends after `horizon`. The constraints of a rule
    are void if one of its tasks is skipped, unless it `handles_optional`; such a task's times mean nothing.
    """

    def __init__(self, problem: Model, poll: Callable[[], None]) -> None:
        self.model = CpModel()
        self.problem, self.poll = problem, poll
        self.origin, self.horizon = min(problem.releases, default=0), latest_end(problem)
        self.presences = {task: self.model.new_bool_var("") for task in sorted(problem.optional)}
        self.starts: list[IntVar] = []
        self.ends: list[LinearExpr] = []
        self.intervals: list[IntervalVar] = []
        self.placements: list[list[Placement]] = []
        for task in range(problem.size):
            poll()
            self._add_task(task)
        self.hosted: defaultdict[int, list[Placement]] = defaultdict(list)  # by machine
        for place in chain.from_iterable(self.placements):
            self.hosted[place.machine].append(place)

    def start(self, task: Task | str) -> IntVar:
        """The variable for the start of the task."""
        return self.starts[self.problem.index_of(task)]

    def end(self, task: Task | str) -> LinearExpr:
        """The end of the task: a variable, or its start plus a constant."""
        return self.ends[self.problem.index_of(task)]

    def present(self, task: Task | str) -> IntVar:
        """The literal that is true if the task runs."""
        return self._literal(self.when(self.problem.index_of(task)))

    def runs_on(self, task: Task | str, machine: Machine | str) -> IntVar:
        """The literal that is true if the task runs on that machine."""
        host = self.problem.machine(machine).index
        for placement in self.placements[self.problem.index_of(task)]:
            if placement.machine == host:
                return self._literal(placement.when)
        return self.model.new_constant(0)

    def when(self, *tasks: int) -> list[IntVar]:
        """The literals that say that the tasks at these indexes all run."""
        return [self.presences[task] for task in tasks if task in self.presences]

    def lasting_on(self, machine: int) -> list[Placement]:
        """A task of length 0 ignores breaks, and is no one's neighbour."""
        return [place for place in self.hosted[machine] if place.duration]

    def keep_apart(self, intervals: list[IntervalVar]) -> None:
        self.model.add_no_overlap(intervals)

    def pauses(self, task: int, machine: int, duration: int) -> bool:
        """Whether the task's length on this machine depends on when it starts."""
        return bool(duration and task in self.problem.pausing and self.problem.breaks.get(machine))

    def schedule(self, value: Callable[[LinearExprT], int]) -> Schedule:
        """The schedule of a solution."""
        machines = list(self.problem.machine_of)
        for task in self.problem.multi_mode:
            chosen = (place.machine for place in self.placements[task] if value(place.when[0]))
            machines[task] = next(chosen, machines[task])
        skipped = frozenset(task for task, present in self.presences.items() if not value(present))
        return Schedule(
            self.problem, list(map(value, self.starts)), list(map(value, self.ends)), machines, skipped
        )

    def hint(self, schedule: Schedule) -> None:
        """Have the search begin near this schedule, which need not be feasible."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for task, present in self.presences.items():
            self.model.add_hint(present, task not in schedule.skipped)
        for task, start in enumerate(schedule.starts):
            runs = task not in schedule.skipped
            if runs:
                self.model.add_hint(self.starts[task], start)
            for place in self.placements[task] if task in self.problem.multi_mode else ():
                self.model.add_hint(place.when[0], runs and place.machine == schedule.machines[task])

    def _literal(self, when: list[IntVar]) -> IntVar:
        return when[0] if when else self.model.new_constant(1)

    def _add_task(self, task: int) -> None:
        problem, model, when = self.problem, self.model, self.when(task)
        modes, release, shortest = problem.modes_of(task), problem.releases[task], problem.durations[task]
        start = model.new_int_var(release, self.horizon - shortest, problem.names[task])
        lengths = Domain.from_values([mode.duration for mode in modes])
        if any(self.pauses(task, mode.machine, mode.duration) for mode in modes):
            lengths = Domain(shortest, self.horizon - release)
        end: LinearExpr = start + shortest
        length: LinearExprT = shortest
        if lengths.size() > 1:
            end = model.new_int_var(release + shortest, self.horizon, "")
            length = model.new_int_var_from_domain(lengths, "")
        self.starts.append(start)
        self.ends.append(end)
        self.intervals.append(self._interval(start, length, end, when))
        if len(modes) == 1:
            self.placements.append([Placement(task, modes[0].machine, shortest, when, self.intervals[task])])
        else:
            self.placements.append(list(self._alternatives(task, length)))
            literals = [place.when[0] for place in self.placements[task]]
            model.add_exactly_one([*literals, *(~present for present in when)])

    def _alternatives(self, task: int, length: LinearExprT) -> Iterable[Placement]:
        start, end = self.starts[task], self.ends[task]
        for mode in self.problem.modes_of(task):
            machine, duration = mode.machine, mode.duration
            when = [self.model.new_bool_var("")]
            if self.pauses(task, machine, duration):
                self.model.add(length >= duration).only_enforce_if(when)
                interval = self._interval(start, length, end, when)
            else:
                self.model.add(length == duration).only_enforce_if(when)
                interval = self._interval(start, duration, start + duration, when)
            yield Placement(task, machine, duration, when, interval)

    def _interval(
        self, start: IntVar, length: LinearExprT, end: LinearExpr, when: list[IntVar]
    ) -> IntervalVar:
        if when:
            return self.model.new_optional_interval_var(start, length, end, when[0], "")
        return self.model.new_interval_var(start, length, end, "")
