"""A propagator for each task that has a calendar. They hold at the lower bounds, as edges do."""

from functools import cache

from dueline.engine.literals import mirror, negated
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.owners import MACHINE
from dueline.propagators.breaks import AvoidBreaks, PauseOverBreaks
from dueline.propagators.calendar_choice import CalendarChoice, CalendarUnions, Union
from dueline.propagators.joint_breaks import JointBreaks
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


class TaskCalendars:
    """The calendars of the tasks in their modes. People who work alike share one Boolean for being held."""

    def __init__(self, tasks: TaskVariables) -> None:
        self.tasks = tasks
        self.breaks = tasks.model.constraints.table(Breaks)
        self.unions = CalendarUnions(tasks.store.meter)
        self._number = cache(lambda owner: self.unions.number(self.breaks.of(owner)))
        self._holds_any = cache(self._new_holds_any)

    def sure(self, task: int, mode: Mode) -> Union:
        """Those that do not come with its needs."""
        return frozenset(map(self._number, self.breaks.owners(self.tasks.model, task, mode)))

    def choice(self, task: int, mode: Mode) -> CalendarChoice:
        if not mode.needs:
            return CalendarChoice(self.sure(task, mode))
        sure = set(self.sure(task, mode))
        alike: dict[int, list[int]] = {}  # the machines, by calendar
        for machine in mode.candidates:
            if machine in self.breaks.calendars:
                alike.setdefault(self._number((MACHINE, machine)), []).append(machine)
        for number, machines in alike.items():
            if any(len(set(need.machines).difference(machines)) < need.count for need in mode.needs):
                sure.add(number)
        options = ((self._holds_any(task, tuple(alike[n])), n) for n in sorted(alike.keys() - sure))
        return CalendarChoice(frozenset(sure), tuple(options))

    def _new_holds_any(self, task: int, machines: tuple[int, ...]) -> int:
        tasks = self.tasks
        held = [tasks.on[task][machine] for machine in machines]
        if len(held) == 1:
            return held[0]
        some: int = tasks.domains.new_boolean()
        tasks.any_of(negated(some), *held)
        for boolean in held:
            tasks.any_of(negated(boolean), some)
        return some


@CONSTRAINTS.enter(Breaks)
def post(posting: Posting, breaks: Breaks) -> None:
    """Modes with the same work and calendars share a propagator, which can act before one is chosen."""
    tasks, calendars = posting.tasks, TaskCalendars(posting.tasks)
    for task in range(tasks.model.size):
        alike: dict[tuple[CalendarChoice, Mode], list[int]] = {}
        for mode, boolean in tasks.ways(task):
            if mode.works and any(choice := calendars.choice(task, mode)):
                work = Mode(NO_MACHINE, mode.duration, mode.leeway, mode.idles)
                alike.setdefault((choice, work), []).append(boolean)
        for (choice, work), booleans in alike.items():
            _post_calendar(calendars, task, choice, work, tasks.in_modes(task, booleans))


def _post_calendar(
    calendars: TaskCalendars, task: int, choice: CalendarChoice, mode: Mode, guard: int
) -> None:
    tasks, unions, store = calendars.tasks, calendars.unions, calendars.tasks.store
    store.meter.spend(500)
    start, end, pauses = tasks.start[task][0], tasks.end[task][0], task in tasks.model.pausing
    if choice.options or mode.is_elastic:
        guard = guard if mode.duration else tasks.both(guard, tasks.lasting(task))
        joint = JointBreaks(store, unions, choice, guard, start, end, mode, pauses)
        store.add_propagator(joint, joint.views())
    elif pauses:
        pausing = PauseOverBreaks(store, unions.calendar(choice.sure), guard, start, mode.duration, end)
        store.add_propagator(pausing, [guard, start, mirror(start), end, mirror(end)])
    else:
        avoiding = AvoidBreaks(store, unions.calendar(choice.sure), guard, start, mode.duration)
        store.add_propagator(avoiding, [guard, start, mirror(start)])
