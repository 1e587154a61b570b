"""The variables of the CP-SAT model, and the way from them to a schedule and back."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr, LinearExprT

from dueline.instances.entities import Machine, Mode, Task
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule
from dueline.reference.calendars import calendars_of
from dueline.reference.horizon import latest_end


class Placement(NamedTuple):
    """A task in one mode, on one machine. It holds if `when`, which is at most one literal, is true."""

    task: int
    machine: int
    duration: int
    when: list[IntVar]
    interval: IntervalVar
    mode: Mode


class SetupStep(NamedTuple):
    """If `taken`, one task follows another directly, or is the first, and needs so long a setup."""

    taken: IntVar
    before: int | None
    after: int
    time: int


def may_vary(mode: Mode) -> bool:
    return mode.idles or mode.leeway != 0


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
        self.placements: list[list[Placement]] = []  # by task, then by mode: on the mode's own machine
        self.further: list[list[Placement]] = []  # by task: on the machines that may meet its needs
        self.named: dict[str, IntVar] = {}  # the user's variables
        self.steps: defaultdict[int, list[SetupStep]] = defaultdict(list)  # by machine
        self._openings: dict[int, list[Placement]] = {}
        self._takes_time: dict[int, IntVar] = {}
        for task in range(problem.size):
            poll()
            self._add_task(task)
        self.hosted: defaultdict[int, list[Placement]] = defaultdict(list)  # by machine
        for place in chain(*self.placements, *self.further):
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
        index = self.problem.index_of(task)
        return self.in_any([place for place in self.hosted[host] if place.task == index])

    def in_any(self, places: list[Placement]) -> IntVar:
        """The literal that is true if one of these holds. No two of them may hold together."""
        if len(places) < 2:
            return self._literal(places[0].when) if places else self.model.new_constant(0)
        literal = self.model.new_bool_var("")
        self.model.add(literal == sum(self._literal(place.when) for place in places))
        return literal

    def when(self, *tasks: int) -> list[IntVar]:
        """The literals that say that the tasks at these indexes all run."""
        return [self.presences[task] for task in tasks if task in self.presences]

    def lasting_on(self, machine: int) -> list[Placement]:
        """A task of length 0 ignores breaks, and is no one's neighbour."""
        return self.lasting(self.hosted[machine])

    def turns_on(self, machine: int) -> list[Placement]:
        """What runs one at a time there. On a batch machine, each of `lasting_on` if it opens a batch."""
        if self.problem.machines[machine].batch is None:
            return self.lasting_on(machine)
        if machine not in self._openings:
            places = self.lasting_on(machine)
            self._openings[machine] = [self._only_if(place, self.model.new_bool_var("")) for place in places]
        return self._openings[machine]

    def lasting(self, places: Iterable[Placement]) -> list[Placement]:
        """The placements, each narrowed to the case that it takes time."""
        kept = (place for place in places if place.duration or may_vary(place.mode))
        return [place if place.duration else self._taking_time(place) for place in kept]

    def keep_apart(self, intervals: list[IntervalVar]) -> None:
        self.model.add_no_overlap(intervals)

    def pauses(self, task: int, mode: Mode) -> bool:
        """Whether the task's length in this mode may depend on when it starts."""
        if task not in self.problem.pausing or not (mode.duration or may_vary(mode)):
            return False
        return any(calendars_of(self.problem, task, mode))

    def schedule(self, value: Callable[[LinearExprT], int]) -> Schedule:
        """The schedule of a solution."""
        machines = list(self.problem.machine_of)
        names, extras = {}, {}
        for task in self.problem.multi_mode:
            for place in (place for place in self.placements[task] if all(map(value, place.when))):
                machines[task] = place.machine
                names.update({} if place.mode.name is None else {task: place.mode.name})
            if held := tuple(place.machine for place in self.further[task] if all(map(value, place.when))):
                extras[task] = held
        skipped = frozenset(task for task, present in self.presences.items() if not value(present))
        starts, ends = list(map(value, self.starts)), list(map(value, self.ends))
        variables = {name: value(variable) for name, variable in self.named.items()}
        return Schedule(self.problem, starts, ends, machines, skipped, names, extras, variables)

    def hint(self, schedule: Schedule) -> None:
        """Have the search begin near this schedule, which need not be feasible."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for task, present in self.presences.items():
            self.model.add_hint(present, task not in schedule.skipped)
        for name in filter(schedule.variables.__contains__, self.named):
            self.model.add_hint(self.named[name], schedule.variables[name])
        for task, start in enumerate(schedule.starts):
            runs = task not in schedule.skipped
            if runs:
                self.model.add_hint(self.starts[task], start)
            for place in self.placements[task] if len(self.placements[task]) > 1 else ():
                chosen = (place.machine, place.mode.name) == (
                    schedule.machines[task],
                    schedule.modes.get(task),
                )
                self.model.add_hint(place.when[0], runs and chosen)

    def _literal(self, when: list[IntVar]) -> IntVar:
        return when[0] if when else self.model.new_constant(1)

    def _add_task(self, task: int) -> None:
        problem, model, when = self.problem, self.model, self.when(task)
        modes, release, shortest = problem.modes_of(task), problem.releases[task], problem.durations[task]
        start = model.new_int_var(release, self.horizon - shortest, problem.names[task])
        lengths = Domain.from_values([mode.duration for mode in modes])
        if any(may_vary(mode) or self.pauses(task, mode) for mode in modes):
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
            self._bound_length(task, modes[0], length, when)
            places = [Placement(task, modes[0].machine, shortest, when, self.intervals[task], modes[0])]
        else:
            places = [self._alternative(task, mode, length) for mode in modes]
            model.add_exactly_one([*(place.when[0] for place in places), *(~present for present in when)])
        self.placements.append(places)
        self.further.append([further for place in places for further in self._meet_needs(place)])

    def _alternative(self, task: int, mode: Mode, length: LinearExprT) -> Placement:
        start, when = self.starts[task], [self.model.new_bool_var("")]
        if may_vary(mode) or self.pauses(task, mode):
            self._bound_length(task, mode, length, when)
            interval = self._interval(start, length, self.ends[task], when)
        else:
            self.model.add(length == mode.duration).only_enforce_if(when)
            interval = self._interval(start, mode.duration, start + mode.duration, when)
        return Placement(task, mode.machine, mode.duration, when, interval, mode)

    def _bound_length(self, task: int, mode: Mode, length: LinearExprT, when: list[IntVar]) -> None:
        if isinstance(length, int):
            return
        self.model.add(length >= mode.duration).only_enforce_if(when)
        if not (mode.leeway is None or mode.idles or self.pauses(task, mode)):
            self.model.add(length <= mode.duration + mode.leeway).only_enforce_if(when)

    def _meet_needs(self, place: Placement) -> list[Placement]:
        """A placement for each need and each machine that may meet it. A machine meets one need at most."""
        further = []
        for need in place.mode.needs:
            picks = [self.model.new_bool_var("") for _ in need.machines]
            self.model.add(sum(picks) == need.count * self._literal(place.when))
            pairs = zip(need.machines, picks, strict=True)
            further += [self._only_if(place._replace(machine=machine), pick) for machine, pick in pairs]
        for machine in {other.machine for other in further}:
            self.model.add_at_most_one(other.when[0] for other in further if other.machine == machine)
        return further

    def _only_if(self, place: Placement, literal: IntVar) -> Placement:
        whole: Any = place.interval
        interval = self.model.new_optional_interval_var(
            whole.start_expr(), whole.size_expr(), whole.end_expr(), literal, ""
        )
        return place._replace(when=[literal], interval=interval)

    def _taking_time(self, place: Placement) -> Placement:
        model, task = self.model, place.task
        if task not in self._takes_time:
            self._takes_time[task] = takes_time = model.new_bool_var("")
            model.add(self.ends[task] > self.starts[task]).only_enforce_if(takes_time)
            model.add(self.ends[task] <= self.starts[task]).only_enforce_if(~takes_time)
        both = model.new_bool_var("")
        model.add_min_equality(both, [self._takes_time[task], self._literal(place.when)])
        return self._only_if(place, both)

    def _interval(
        self, start: IntVar, length: LinearExprT, end: LinearExpr, when: list[IntVar]
    ) -> IntervalVar:
        if when:
            return self.model.new_optional_interval_var(start, length, end, when[0], "")
        return self.model.new_interval_var(start, length, end, "")
