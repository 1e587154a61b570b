"""The scheduling model and the methods that build it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from dueline.instances.entities import (
    NO_JOB,
    NO_MACHINE,
    Break,
    Consumable,
    Job,
    Link,
    Machine,
    Objective,
    Precedence,
    Resource,
    Rule,
    Task,
)
from dueline.instances.errors import DroppedTaskError, ModelError
from dueline.instances.milestones import own_tasks
from dueline.instances.time_scale import TimeScale
from dueline.instances.values import integer, name_of, optional_integer

if TYPE_CHECKING:
    from dueline.instances.schedule import Schedule

Named = TypeVar("Named", Machine, Job, Resource, Consumable)
Mode = tuple[int, int]
"""One way to run a task: (machine index, duration)."""
SetupKey = tuple[int | str | None, int | str]
"""(before, after): each a task index or a family name; `before` is None for an initial setup."""


@attrs.define(eq=False, repr=False)
class Model:
    """Tasks, the machines and resources they need, the constraints between them, and an objective.

    Build it with the `add_` methods, which take things or their names. Task data are kept in columns
    indexed by task, so a million tasks cost no object each. Read the fields freely; do not write them.
    """

    name: str = "model"

    names: list[str] = attrs.field(factory=list, init=False)
    durations: list[int] = attrs.field(factory=list, init=False)
    releases: list[int] = attrs.field(factory=list, init=False)
    dues: list[int | None] = attrs.field(factory=list, init=False)
    deadlines: list[int | None] = attrs.field(factory=list, init=False)
    weights: list[int] = attrs.field(factory=list, init=False)
    machine_of: list[int] = attrs.field(factory=list, init=False)  # NO_MACHINE if none, or a choice
    job_of: list[int] = attrs.field(factory=list, init=False)

    # What few tasks have, by task index.
    alternatives: dict[int, tuple[Mode, ...]] = attrs.field(factory=dict, init=False)
    families: dict[int, str] = attrs.field(factory=dict, init=False)
    pins: dict[int, int] = attrs.field(factory=dict, init=False)
    optional: set[int] = attrs.field(factory=set, init=False)
    pausing: set[int] = attrs.field(factory=set, init=False)

    machines: list[Machine] = attrs.field(factory=list, init=False)
    jobs: list[Job] = attrs.field(factory=list, init=False)
    resources: list[Resource] = attrs.field(factory=list, init=False)
    consumables: list[Consumable] = attrs.field(factory=list, init=False)
    demands: list[dict[int, int]] = attrs.field(factory=list, init=False)  # by resource, then task
    consumption: list[dict[int, int]] = attrs.field(factory=list, init=False)  # by consumable, then task
    setups: dict[int, dict[SetupKey, int]] = attrs.field(factory=dict, init=False)  # by machine
    breaks: dict[int, list[Break]] = attrs.field(factory=dict, init=False)  # by machine
    precedences: list[Precedence] = attrs.field(factory=list, init=False)
    no_overlaps: list[tuple[int, ...]] = attrs.field(factory=list, init=False)
    choices: list[tuple[int, ...]] = attrs.field(factory=list, init=False)
    propagators: list[Rule] = attrs.field(factory=list, init=False)
    stated_objectives: tuple[Objective, ...] = attrs.field(default=(), init=False)

    # Set by file readers: the user's units, and remarks on how the file was understood.
    time_scale: TimeScale = attrs.field(factory=TimeScale, init=False)
    notes: list[str] = attrs.field(factory=list, init=False)

    # Shared with the models derived from this one, so that rules and schedules can name its tasks there.
    lineage: object = attrs.field(factory=object, init=False)
    _task_index: dict[str, int] = attrs.field(factory=dict, init=False)
    _name_index: dict[str, dict[str, int]] = attrs.field(factory=dict, init=False)

    def __repr__(self) -> str:
        return f"Model({self.name!r}, tasks={self.size}, machines={len(self.machines)})"

    # Reading

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.names)

    @property
    def tasks(self) -> list[Task]:
        return [Task(self, index) for index in own_tasks(self)]

    @property
    def has_due_dates(self) -> bool:
        return any(due is not None for due in self.dues) or any(job.due is not None for job in self.jobs)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """The objectives in order of priority. The default is max-lateness with due dates, else makespan."""
        default = Objective.MAX_LATENESS if self.has_due_dates else Objective.MAKESPAN
        return self.stated_objectives or (default,)

    def task(self, task: Task | str) -> Task:
        """The task of that name."""
        return Task(self, self.index_of(task))

    def index_of(self, task: Task | str) -> int:
        """The position of a task in the columns."""
        if isinstance(task, Task):
            if task.model is self:
                return task.index
            if task.model.lineage is not self.lineage:
                raise ModelError(f"task {task.name!r} belongs to another model")
            if not self.has_task(task.name):
                raise DroppedTaskError(f"unknown task {task.name!r}")
            task = task.name
        index = self._tasks_by_name().get(task) if isinstance(task, str) else None
        if index is None:
            raise ModelError(f"unknown task {task!r}")
        return index

    def has_task(self, name: str) -> bool:
        return name in self._tasks_by_name()

    def machine(self, machine: Machine | str) -> Machine:
        """The machine of that name."""
        return self._find(self.machines, machine, "machine")

    def job(self, job: Job | str) -> Job:
        """The job of that name."""
        return self._find(self.jobs, job, "job")

    def resource(self, resource: Resource | str) -> Resource:
        """The resource of that name."""
        return self._find(self.resources, resource, "resource")

    def modes(self, task: int) -> tuple[Mode, ...]:
        """The (machine index, duration) pairs open to the task at this index."""
        return self.alternatives.get(task) or ((self.machine_of[task], self.durations[task]),)

    def setup_time(self, machine: int, before: int | None, after: int) -> int:
        """The setup between two neighbours, by index. An entry for a task overrides one for its family."""
        table = self.setups.get(machine)
        if table:
            family = self.families.get
            for first in (None,) if before is None else (before, family(before, before)):
                for second in (after, family(after, after)):
                    if (first, second) in table:
                        return table[first, second]
        return 0

    # Machines, jobs and resources

    def add_machine(self, name: str, *, no_idle: bool = False) -> Machine:
        """A machine. With `no_idle` it may not stand idle between its first and its last task."""
        name = self._new_name(self.machines, name, "machine")
        self.machines.append(Machine(name, len(self.machines), bool(no_idle)))
        return self.machines[-1]

    def add_job(
        self,
        name: str,
        *,
        release: int | None = None,
        due: int | None = None,
        deadline: int | None = None,
        weight: int = 1,
    ) -> Job:
        """A group of tasks. Its release and deadline bind each of them; its due date is for the last.

        A job puts no order on its tasks: see `add_chain` and `add_no_overlap`.
        """
        name = self._new_name(self.jobs, name, "job")
        job = Job(
            name,
            len(self.jobs),
            optional_integer(release, f"the release of job {name!r}"),
            optional_integer(due, f"the due date of job {name!r}"),
            optional_integer(deadline, f"the deadline of job {name!r}"),
            integer(weight, f"the weight of job {name!r}", 0),
        )
        self.jobs.append(job)
        return job

    def add_resource(self, name: str, capacity: int) -> Resource:
        """A resource that running tasks share, such as a crew."""
        name = self._new_name(self.resources, name, "resource")
        capacity = integer(capacity, f"the capacity of resource {name!r}", 0)
        self.resources.append(Resource(name, len(self.resources), capacity))
        self.demands.append({})
        return self.resources[-1]

    def add_consumable(self, name: str, deliveries: Mapping[int, int]) -> Consumable:
        """A material that tasks use up as they start. `deliveries` maps a time to the amount arriving."""
        name = self._new_name(self.consumables, name, "consumable")
        dated = sorted(
            (integer(time, f"a delivery time of {name!r}"), integer(amount, f"a delivery of {name!r}", 0))
            for time, amount in _items(deliveries, f"the deliveries of {name!r}")
        )
        self.consumables.append(Consumable(name, len(self.consumables), tuple(dated)))
        self.consumption.append({})
        return self.consumables[-1]

    # Tasks

    def add_task(
        self,
        name: str,
        duration: int | None = None,
        machine: Machine | str | None = None,
        *,
        machines: Mapping[Any, int] | Iterable[Machine | str] | None = None,
        release: int | None = None,
        due: int | None = None,
        deadline: int | None = None,
        weight: int = 1,
        job: Job | str | None = None,
        family: str | None = None,
        demands: Mapping[Any, int] | None = None,
        consumes: Mapping[Any, int] | None = None,
        optional: bool = False,
        pauses: bool = False,
    ) -> Task:
        """A task, which occupies [start, end).

        `machines` offers a choice: a mapping from machine to duration, or a list that shares `duration`.
        `release` defaults to the job's, else 0. `due` is a wish; `deadline` is hard. A new `job` name
        creates the job. `family` groups tasks for setups. `demands` maps resources, and `consumes`
        consumables, to amounts. An `optional` task may be skipped. A task that `pauses` stops over its
        machine's breaks; any other must fit between them.
        """
        name = name_of(name, "a task")
        if self.has_task(name):
            raise ModelError(f"there is already a task named {name!r}")
        of = f"of task {name!r}"
        modes = self._modes_from(duration, machine, machines, of)
        release = optional_integer(release, f"the release {of}")
        due = optional_integer(due, f"the due date {of}")
        deadline = optional_integer(deadline, f"the deadline {of}")
        weight = integer(weight, f"the weight {of}", 0)
        family = None if family is None else name_of(family, f"the family {of}")
        held = self._amounts(self.resources, demands, "resource", of)
        used = self._amounts(self.consumables, consumes, "consumable", of)
        owner = None if job is None else self._job_or_new(job)
        if owner is not None:
            release = max((time for time in (release, owner.release) if time is not None), default=None)
            deadline = min((time for time in (deadline, owner.deadline) if time is not None), default=None)

        # Nothing is stored until everything has passed, so a refused task leaves no trace.
        index = self.size
        self.names.append(name)
        self.durations.append(0)
        self.machine_of.append(NO_MACHINE)
        self._set_modes(index, modes)
        self.releases.append(release or 0)
        self.dues.append(due)
        self.deadlines.append(deadline)
        self.weights.append(weight)
        self.job_of.append(NO_JOB if owner is None else owner.index)
        if family is not None:
            self.families[index] = family
        if optional:
            self.optional.add(index)
        if pauses:
            self.pausing.add(index)
        for resource, amount in held:
            self.demands[resource][index] = amount
        for consumable, amount in used:
            self.consumption[consumable][index] = amount
        return Task(self, index)

    # Constraints

    def add_precedence(
        self,
        before: Task | str,
        after: Task | str,
        lag: int = 0,
        *,
        max_lag: int | None = None,
        link: Link | str = Link.END_START,
    ) -> None:
        """`after` starts at least `lag`, and at most `max_lag`, after `before` ends.

        `link` picks other points: "start-start", "end-end" or "start-end". `max_lag=0` means no wait.
        A precedence with a skipped task is void.
        """
        first, second = self.index_of(before), self.index_of(after)
        what = f"of the precedence from {self.names[first]!r} to {self.names[second]!r}"
        if link not in tuple(Link):
            raise ModelError(f"the link {what} must be one of {', '.join(Link)}, not {link!r}")
        lag = integer(lag, f"the lag {what}")
        max_lag = None if max_lag is None else integer(max_lag, f"the maximum lag {what}", lag)
        self.precedences.append(Precedence(first, second, lag, max_lag, Link(link)))

    def add_chain(self, tasks: Iterable[Task | str]) -> None:
        """Each task starts after the one before it ends."""
        self.precedences += (Precedence(*pair) for pair in pairwise(self._distinct(tasks)))

    def add_no_overlap(self, tasks: Iterable[Task | str]) -> None:
        """The tasks run one at a time in any order, like the operations of a job in an open shop."""
        self.no_overlaps.append(self._distinct(tasks))

    def add_choice(self, tasks: Iterable[Task | str]) -> None:
        """Exactly one of these optional tasks is run."""
        group = self._distinct(tasks)
        if not group:
            raise ModelError("a choice needs at least one task")
        for index in group:
            if index not in self.optional:
                raise ModelError(f"task {self.names[index]!r} is in a choice, so it needs optional=True")
        self.choices.append(group)

    def add_setup(
        self, machine: Machine | str, before: Task | str | None, after: Task | str, time: int
    ) -> None:
        """The machine needs `time` between two neighbours, each a task or the name of a family.

        With `before=None` it is the initial setup, counted from time 0. A setup may run before the next
        task's release and during a break. Tasks of length 0 are no one's neighbours.
        """
        host = self.machine(machine)
        key = (None if before is None else self._setup_side(before, host), self._setup_side(after, host))
        time = integer(time, f"the setup from {before!r} to {after!r} on {host.name!r}", 0)
        self.setups.setdefault(host.index, {})[key] = time

    def add_break(self, machine: Machine | str, start: int, end: int, *, every: int | None = None) -> None:
        """The machine is down during [start, end); with `every`, again at that period for ever after."""
        host = self.machine(machine)
        start = integer(start, f"the start of a break on {host.name!r}")
        end = integer(end, f"the end of the break at {start} on {host.name!r}", start + 1)
        if every is not None:
            every = integer(every, f"the period of the break at {start} on {host.name!r}", end - start + 1)
        self.breaks.setdefault(host.index, []).append(Break(start, end, every))

    def add_shifts(self, machine: Machine | str, shifts: Iterable[tuple[int, int]], *, every: int) -> None:
        """From time 0 on, the machine works only in these (start, end) shifts, repeated at a period."""
        host = self.machine(machine)
        of = f"of a shift on {host.name!r}"
        every = integer(every, f"the period {of}", 1)
        spans = sorted((integer(a, f"the start {of}", 0), integer(b, f"the end {of}")) for a, b in shifts)
        if not spans:
            raise ModelError(f"machine {host.name!r} needs at least one shift")
        first = spans[0][0]
        gaps = [(end, start) for (_, end), (start, _) in pairwise([*spans, (first + every, 0)])]
        if any(start >= end for start, end in spans) or any(start > end for start, end in gaps):
            raise ModelError(f"the shifts of {host.name!r} must each end after they start, and not overlap")
        if first > 0:
            self.add_break(host, 0, first)
        for start, end in gaps:
            if start < end:
                self.add_break(host, start, end, every=every)

    def add_propagator(self, propagator: Rule) -> None:
        """A rule of your own: an instance of a `dueline.Propagator` subclass."""
        if isinstance(propagator, type) or not hasattr(propagator, "accepts"):
            raise ModelError(f"{propagator!r} is not an instance of a dueline.Propagator subclass")
        if not hasattr(propagator, "tasks"):
            raise ModelError(f"rule {propagator.name} must call super().__init__(tasks)")
        for task in propagator.tasks:
            try:
                self.index_of(task)
            except ModelError as error:
                raise ModelError(f"rule {propagator.name}: {error}") from None
        self.propagators.append(propagator)

    def minimize(self, objective: Objective | str, *then: Objective | str) -> None:
        """Set the objective. Further ones break ties, in order of priority."""
        for name in (objective, *then):
            if name not in tuple(Objective):
                raise ModelError(f"unknown objective {name!r}; choose from {', '.join(Objective)}")
        self.stated_objectives = tuple(dict.fromkeys(map(Objective, (objective, *then))))

    # Replanning

    def pin(self, task: Task | str, start: int, machine: Machine | str | None = None) -> None:
        """The task runs, starts exactly at `start`, and uses `machine` if one is given."""
        index = self.index_of(task)
        start = integer(start, f"the pinned start of task {self.names[index]!r}")
        if machine is not None:
            host = self.machine(machine)
            modes = tuple(mode for mode in self.modes(index) if mode[0] == host.index)
            if not modes:
                raise ModelError(f"task {self.names[index]!r} cannot run on {host.name!r}")
            self._set_modes(index, modes)
        self.pins[index] = start
        self.optional.discard(index)

    def replan(self, schedule: Schedule, now: int) -> None:
        """Pin the tasks that `schedule` starts before `now`, and let no other start before `now`.

        Tasks are matched by name, so the schedule may come from yesterday's model.
        """
        now = integer(now, "the time of replanning")
        for slot in schedule.values():
            if slot.start < now and self.has_task(slot.task.name):
                self.pin(slot.task.name, slot.start, slot.machine.name if slot.machine else None)
        for index in own_tasks(self):
            if index not in self.pins:
                self.releases[index] = max(self.releases[index], now)

    # Validation of arguments

    def _tasks_by_name(self) -> dict[str, int]:
        # Filled on demand: a model made from arrays may never be asked for a task by name.
        known = len(self._task_index)
        if known < self.size:
            self._task_index.update(zip(self.names[known:], range(known, self.size), strict=True))
        return self._task_index

    def _by_name(self, things: Sequence[Named], kind: str) -> dict[str, int]:
        index = self._name_index.setdefault(kind, {})
        index.update((thing.name, thing.index) for thing in things[len(index) :])
        return index

    def _new_name(self, things: Sequence[Named], name: str, kind: str) -> str:
        name = name_of(name, f"a {kind}")
        if name in self._by_name(things, kind):
            raise ModelError(f"there is already a {kind} named {name!r}")
        return name

    def _find(self, things: Sequence[Named], wanted: Named | str, kind: str) -> Named:
        name = name_of(getattr(wanted, "name", wanted), f"a {kind}")
        index = self._by_name(things, kind).get(name)
        if index is None or (hasattr(wanted, "name") and things[index] != wanted):
            raise ModelError(f"unknown {kind} {name!r}; add it to this model first")
        return things[index]

    def _job_or_new(self, job: Job | str) -> Job:
        if isinstance(job, Job) or name_of(job, "a job") in self._by_name(self.jobs, "job"):
            return self.job(job)
        return self.add_job(job)

    def _modes_from(
        self, duration: int | None, machine: Machine | str | None, machines: Iterable[Any] | None, of: str
    ) -> tuple[Mode, ...]:
        if machines is None:
            host = NO_MACHINE if machine is None else self.machine(machine).index
            return ((host, integer(duration, f"the duration {of}", 0)),)
        if machine is not None or isinstance(machines, str | Machine):
            raise ModelError(f"give either one machine= or a collection of machines= {of}")
        if isinstance(machines, Mapping) and duration is not None:
            raise ModelError(f"the duration {of} is given twice: in duration= and in machines=")
        pairs = machines.items() if isinstance(machines, Mapping) else ((m, duration) for m in machines)
        modes = tuple((self.machine(m).index, integer(time, f"the duration {of}", 0)) for m, time in pairs)
        if not modes or len(dict(modes)) < len(modes):
            raise ModelError(f"the machines {of} must be at least one, each named once")
        return modes

    def _set_modes(self, index: int, modes: tuple[Mode, ...]) -> None:
        if len(modes) == 1:
            self.machine_of[index], self.durations[index] = modes[0]
            self.alternatives.pop(index, None)
        else:
            self.durations[index] = min(duration for _, duration in modes)
            self.alternatives[index] = modes

    def _amounts(
        self, things: Sequence[Named], amounts: Mapping[Any, int] | None, kind: str, of: str
    ) -> list[tuple[int, int]]:
        if amounts is None:
            return []
        checked = (
            (self._find(things, thing, kind).index, integer(amount, f"a {kind} amount {of}", 0))
            for thing, amount in _items(amounts, f"the {kind} amounts {of}")
        )
        return [(index, amount) for index, amount in checked if amount]

    def _distinct(self, tasks: Iterable[Task | str]) -> tuple[int, ...]:
        group = tuple(map(self.index_of, tasks))
        if len(set(group)) < len(group):
            twice = next(index for index in group if group.count(index) > 1)
            raise ModelError(f"task {self.names[twice]!r} is listed twice")
        return group

    def _setup_side(self, side: Task | str, machine: Machine) -> int | str:
        if not isinstance(side, Task):
            side = name_of(side, "a family")
            if not self.has_task(side) or side in self.families.values():
                return side
        index = self.index_of(side)
        if machine.index not in dict(self.modes(index)):
            raise ModelError(
                f"task {self.names[index]!r} has a setup on {machine.name!r} but cannot run there"
            )
        return index


def _items(mapping: Mapping[Any, int], what: str) -> Iterable[tuple[Any, int]]:
    if not isinstance(mapping, Mapping):
        raise ModelError(f"{what} must be a mapping, not {mapping!r}")
    return mapping.items()
