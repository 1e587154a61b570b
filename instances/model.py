"""The scheduling model and the methods that build it."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import attrs

from dueline.instances.amounts import stated_amounts
from dueline.instances.constraint import Constraints, distinct_tasks
from dueline.instances.constraints import KINDS
from dueline.instances.constraints.batches import USUAL_SIZE, Batches
from dueline.instances.constraints.consumables import Consumables
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.no_idle import NoIdle
from dueline.instances.constraints.no_overlap import NoOverlap
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.setups import Setups
from dueline.instances.constraints.span import Span
from dueline.instances.entities import (
    NO_JOB,
    NO_MACHINE,
    Consumable,
    Job,
    Machine,
    Mode,
    Resource,
    Rule,
    Task,
)
from dueline.instances.errors import DroppedTaskError, ModelError
from dueline.instances.methods.calendars import CalendarMethods
from dueline.instances.methods.lengths import LengthMethods
from dueline.instances.methods.relations import RelationMethods
from dueline.instances.methods.variables import VariableMethods
from dueline.instances.methods.views import ViewMethods
from dueline.instances.names import Named, as_named
from dueline.instances.objectives import Goal, Objective
from dueline.instances.objectives.stated import Level, stated_goal
from dueline.instances.replanning import keep_elapsed_length
from dueline.instances.stated_modes import Duration, equipped, modes_on_machines, named_modes
from dueline.instances.time_scale import TimeScale
from dueline.instances.values import integer, name_of, optional_integer
from dueline.instances.views import AlternativesView, Pairs


def _as_machines(machines: Iterable[Machine]) -> Named[Machine]:
    return as_named("machine", machines)


def _as_jobs(jobs: Iterable[Job]) -> Named[Job]:
    return as_named("job", jobs)


@attrs.define(eq=False, repr=False)
class Model(CalendarMethods, LengthMethods, RelationMethods, VariableMethods, ViewMethods):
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
    multi_mode: dict[int, tuple[Mode, ...]] = attrs.field(factory=dict, init=False)  # or one not plain
    detailed: set[int] = attrs.field(factory=set, init=False)  # the tasks with a mode that is not plain
    families: dict[int, str] = attrs.field(factory=dict, init=False)
    earliness_weights: dict[int, int] = attrs.field(factory=dict, init=False)  # where not the weight
    arrivals: dict[int, int] = attrs.field(factory=dict, init=False)  # the releases before `replan`
    optional: set[int] = attrs.field(factory=set, init=False)
    pausing: set[int] = attrs.field(factory=set, init=False)

    machines: Named[Machine] = attrs.field(default=(), converter=_as_machines, init=False)
    jobs: Named[Job] = attrs.field(default=(), converter=_as_jobs, init=False)
    constraints: Constraints = attrs.field(factory=lambda: Constraints(KINDS), init=False)
    propagators: list[Rule] = attrs.field(factory=list, init=False)
    stated_objectives: tuple[Goal, ...] = attrs.field(default=(), init=False)

    # Set by file readers: the user's units, and remarks on how the file was understood.
    time_scale: TimeScale = attrs.field(factory=TimeScale, init=False)
    notes: list[str] = attrs.field(factory=list, init=False)

    # Shared with the models derived from this one, so that rules and schedules can name its tasks there.
    lineage: object = attrs.field(factory=object, init=False)
    _task_index: dict[str, int] = attrs.field(factory=dict, init=False)
    _alternatives: dict[int, Pairs] | None = attrs.field(default=None, init=False)

    def __repr__(self) -> str:
        return f"Model({self.name!r}, tasks={self.size}, machines={len(self.machines)})"

    # Reading

    @property
    def size(self) -> int:
        """The number of tasks."""
        return len(self.names)

    @property
    def tasks(self) -> list[Task]:
        return [Task(self, index) for index in range(self.size)]

    @property
    def has_due_dates(self) -> bool:
        return any(due is not None for due in self.dues) or any(job.due is not None for job in self.jobs)

    @property
    def objectives(self) -> tuple[Goal, ...]:
        """The objectives in order of priority. The default is max-lateness with due dates, else makespan."""
        return self.stated_objectives or (
            Objective.MAX_LATENESS if self.has_due_dates else Objective.MAKESPAN,
        )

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
        return self.machines.find(machine)

    def job(self, job: Job | str) -> Job:
        """The job of that name."""
        return self.jobs.find(job)

    def resource(self, resource: Resource | str) -> Resource:
        """The resource of that name."""
        return self.resources.find(resource)

    def modes_of(self, task: int) -> tuple[Mode, ...]:
        """The ways in which the task at this index can run."""
        return self.multi_mode.get(task) or (Mode(self.machine_of[task], self.durations[task]),)

    def setup_time(self, machine: int, before: int | None, after: int) -> int:
        """The setup between two neighbours, by index. An entry for a task overrides one for its family."""
        return self.constraints.table(Setups).between(self, machine, before, after)

    # Machines, jobs and resources

    def add_machine(self, name: str, *, no_idle: bool = False, batch: int | None = None) -> Machine:
        """A machine. With `no_idle` it may not stand idle between its first and its last task.

        With `batch` it runs tasks of one family together, from one start to one end, up to that total `size`.
        """
        name = self.machines.new_name(name)
        batch = None if batch is None else integer(batch, f"the batch size of machine {name!r}", 1)
        self.machines.append(Machine(name, len(self.machines)))
        if batch is not None:
            self.constraints.table(Batches).enter(self, len(self.machines) - 1, batch)
        if no_idle:
            self.constraints.table(NoIdle).enter(self, len(self.machines) - 1)
        return self.machines[-1]

    def add_job(
        self,
        name: str,
        *,
        release: int | None = None,
        due: int | None = None,
        deadline: int | None = None,
        weight: int = 1,
        earliness_weight: int | None = None,
    ) -> Job:
        """A group of tasks. Its release and deadline bind each of them; its due date is for the last.

        A job puts no order on its tasks: see `add_chain` and `add_no_overlap`.
        """
        name = self.jobs.new_name(name)
        job = Job(
            name,
            len(self.jobs),
            optional_integer(release, f"the release of job {name!r}"),
            optional_integer(due, f"the due date of job {name!r}"),
            optional_integer(deadline, f"the deadline of job {name!r}"),
            integer(weight, f"the weight of job {name!r}", 0),
            optional_integer(earliness_weight, f"the earliness weight of job {name!r}", 0),
        )
        self.jobs.append(job)
        return job

    def add_resource(self, name: str, capacity: int) -> Resource:
        """A resource that running tasks share, such as a crew."""
        return self.constraints.table(Resources).enter(name, capacity)

    def add_consumable(
        self, name: str, deliveries: Mapping[int, int] | None = None, *, ceiling: int | None = None
    ) -> Consumable:
        """A material that tasks use up as they start, and may produce as they end.

        `deliveries` maps a time to the amount arriving. After all the changes at any one time, the level is
        at least 0, and at most `ceiling`.
        """
        return self.constraints.table(Consumables).enter(
            name, {} if deliveries is None else deliveries, ceiling
        )

    # Tasks

    def add_task(
        self,
        name: str,
        duration: Duration | None = None,
        machine: Machine | str | None = None,
        *,
        machines: Mapping[Any, Duration] | Iterable[Machine | str] | None = None,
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
        modes: Iterable[Any] | None = None,
        needs: Iterable[Any] = (),
        produces: Mapping[Any, int] | None = None,
        idles: bool = False,
        latest_start: int | None = None,
        earliest_end: int | None = None,
        earliness_weight: int | None = None,
        size: int = USUAL_SIZE,
    ) -> Task:
        """A task, which occupies [start, end).

        `machines` offers a choice: a mapping from machine to duration, or a list that shares `duration`.
        `release` defaults to the job's, else 0. `due` is a wish; `deadline` is hard. A new `job` name
        creates the job. `family` groups tasks for setups. `demands` maps resources, and `consumes`
        consumables, to amounts. An `optional` task may be skipped. A task that `pauses` stops over the
        breaks of all that it needs; any other must fit between them.

        A duration may be a (least, greatest) pair, with None for no limit. `modes` lists ways to run, each
        made by `dueline.mode`, in place of a duration and a machine. `needs` lists further machines or
        people that the task holds: each one by itself, or some `dueline.any_of` several. `produces` adds to
        consumables as it ends. A task that `idles` may stay on after its work, and keeps all that it holds.
        `latest_start` and `earliest_end` are hard, like the release and the deadline.
        `size` is the room that it takes in a batch.
        The objective "earliness" counts the `earliness_weight`, which defaults to the `weight`.
        """
        name = name_of(name, "a task")
        if self.has_task(name):
            raise ModelError(f"there is already a task named {name!r}")
        of = f"of task {name!r}"
        if modes is None:
            ways = modes_on_machines(self, duration, machine, machines, of)
        elif duration is None and machine is None and machines is None:
            ways = named_modes(self, modes, of)
        else:
            raise ModelError(f"give the duration and the machine {of} either in modes= or outside")
        if needs != () or produces is not None or idles:
            ways = equipped(self, ways, needs, produces, idles, of)
        release = optional_integer(release, f"the release {of}")
        due = optional_integer(due, f"the due date {of}")
        deadline = optional_integer(deadline, f"the deadline {of}")
        if size is not USUAL_SIZE:
            size = integer(size, f"the size {of}", 0)
        if has_limits := latest_start is not None or earliest_end is not None:
            latest_start = optional_integer(latest_start, f"the latest start {of}")
            earliest_end = optional_integer(earliest_end, f"the earliest end {of}")
        weight = integer(weight, f"the weight {of}", 0)
        if earliness_weight is not None:
            earliness_weight = integer(earliness_weight, f"the earliness weight {of}", 0)
        family = None if family is None else name_of(family, f"the family {of}")
        held = [] if demands is None else stated_amounts(self.resources, demands, of)
        used = [] if consumes is None else stated_amounts(self.consumables, consumes, of)
        owner = None if job is None else self._job_or_new(job)
        if owner is not None:
            release = max((time for time in (release, owner.release) if time is not None), default=None)
            deadline = min((time for time in (deadline, owner.deadline) if time is not None), default=None)

        # Nothing is stored until everything has passed, so a refused task leaves no trace.
        index = self.size
        self.names.append(name)
        self.durations.append(ways[0].duration)
        self.machine_of.append(ways[0].machine)
        if len(ways) > 1 or not ways[0].is_plain:
            self.set_modes(index, ways)
        self.releases.append(release or 0)
        self.dues.append(due)
        self.deadlines.append(deadline)
        self.weights.append(weight)
        self.job_of.append(NO_JOB if owner is None else owner.index)
        if family is not None:
            self.families[index] = family
        if earliness_weight is not None:
            self.earliness_weights[index] = earliness_weight
        if optional:
            self.optional.add(index)
        if pauses:
            self.pausing.add(index)
        if size != USUAL_SIZE:
            self.constraints.table(Batches).sizes[index] = size
        if has_limits:
            self.constraints.table(DateLimits).enter(index, latest_start, earliest_end)
        for resource, amount in held:
            self.demands[resource][index] = amount
        for consumable, amount in used:
            self.consumption[consumable][index] = amount
        return Task(self, index)

    def set_modes(self, task: int, modes: tuple[Mode, ...]) -> None:
        """Replace the ways in which the task at this index can run. They are not checked."""
        machine, least, is_plain = modes[0].machine, modes[0].duration, True
        for mode in modes:
            machine = machine if mode.machine == machine else NO_MACHINE
            least = mode.duration if mode.duration < least else least
            is_plain = is_plain and mode.is_plain
        self.machine_of[task], self.durations[task] = machine, least
        (self.detailed.discard if is_plain else self.detailed.add)(task)
        if is_plain and len(modes) == 1:
            self.multi_mode.pop(task, None)
        else:
            self.multi_mode[task] = modes
        if isinstance(self._alternatives, AlternativesView):
            self._alternatives.refresh(task, modes)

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
        self.constraints.add(Precedence.between(self, before, after, lag, max_lag, link))

    def add_chain(self, tasks: Iterable[Task | str]) -> None:
        """Each task starts after the one before it ends."""
        self.precedences.extend(Precedence(*pair) for pair in pairwise(distinct_tasks(self, tasks)))

    def add_no_overlap(self, tasks: Iterable[Task | str]) -> None:
        """The tasks run one at a time in any order, like the operations of a job in an open shop."""
        self.constraints.add(NoOverlap(distinct_tasks(self, tasks)))

    def add_setup(
        self, machine: Machine | str, before: Task | str | None, after: Task | str, time: int
    ) -> None:
        """The machine needs `time` between two neighbours, each a task or the name of a family.

        With `before=None` it is the initial setup, counted from time 0. A setup may run before the next
        task's release and during a break. Tasks of length 0 are no one's neighbours.
        """
        self.constraints.table(Setups).enter(self, machine, before, after, time)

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

    def minimize(self, objective: Level, *then: Level) -> None:
        """Set the objective. Further ones break ties, in order of priority.

        Each is a name or a weighted sum: `{"tardiness": 3, "makespan": 1}`, or "3*tardiness + makespan".
        """
        self.stated_objectives = tuple(dict.fromkeys(stated_goal(one, self) for one in (objective, *then)))

    # Replanning

    def pin(
        self,
        task: Task | str,
        start: int,
        machine: Machine | str | None = None,
        *,
        mode: str | None = None,
        extras: Iterable[Machine | str] | None = None,
    ) -> None:
        """The task runs and starts exactly at `start`.

        Where given, it uses `machine`, runs in the `mode` of that name, and meets its needs by `extras`.
        """
        self.constraints.table(Pins).enter(self, task, start, machine, mode, extras)

    def replan(self, schedule: Mapping[Task, Any], now: int) -> None:
        """Pin the tasks that `schedule` starts before `now`, and let no other start before `now`.

        They keep their machine, mode and extras. One whose length may vary keeps its end if that is past,
        and else does not end before `now`. Tasks are matched by name, so the schedule may come from
        yesterday's model.
        """
        now = integer(now, "the time of replanning")
        spanning = {span.task for span in self.constraints.of(Span)}  # their members settle their ends
        for slot in schedule.values():
            if slot.start < now and self.has_task(slot.task.name):
                host, extras = slot.machine and slot.machine.name, [extra.name for extra in slot.extras]
                self.pin(slot.task.name, slot.start, host, mode=slot.mode, extras=extras or None)
                if (index := self.index_of(slot.task.name)) in self.detailed and index not in spanning:
                    keep_elapsed_length(self, index, slot, now)
        pins = self.pins
        for index, release in enumerate(self.releases):
            if index not in pins and release < now:
                self.arrivals.setdefault(index, release)
                self.releases[index] = now

    def _tasks_by_name(self) -> dict[str, int]:
        # Filled on demand: a model made from arrays may never be asked for a task by name.
        known = len(self._task_index)
        if known < self.size:
            self._task_index.update(zip(self.names[known:], range(known, self.size), strict=True))
        return self._task_index

    def _job_or_new(self, job: Job | str) -> Job:
        if isinstance(job, Job) or self.jobs.place_of(name_of(job, "a job")) is not None:
            return self.job(job)
        return self.add_job(job)
