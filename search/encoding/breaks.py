"""A propagator for each task on a machine with breaks. They hold at the lower bounds, as edges do."""

from dueline.engine.literals import mirror
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.modes import tasks_by_machine
from dueline.propagators.breaks import AvoidBreaks, PauseOverBreaks
from dueline.propagators.calendar import Calendar
from dueline.search.encoding.posting import CONSTRAINTS, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(Breaks)
def post(posting: Posting, breaks: Breaks) -> None:
    for machine, members in enumerate(tasks_by_machine(posting.tasks.model)):
        if members and breaks.calendars.get(machine):
            _post_calendar(posting.tasks, Calendar(breaks.calendars[machine]), machine, members)


def _post_calendar(
    tasks: TaskVariables, calendar: Calendar, machine: int, members: list[tuple[int, int]]
) -> None:
    store = tasks.store
    for task, length in members:
        store.meter.spend(500)
        mode, start, end = tasks.on[task][machine], tasks.start[task][0], tasks.end[task][0]
        if not tasks.is_rigid_on(task, machine):
            pausing = PauseOverBreaks(store, calendar, mode, start, length, end)
            store.add_propagator(pausing, [mode, start, mirror(start), end, mirror(end)])
        elif length:
            avoiding = AvoidBreaks(store, calendar, mode, start, length)
            store.add_propagator(avoiding, [mode, start, mirror(start)])
