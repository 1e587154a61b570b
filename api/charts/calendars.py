"""When the rows and the tasks of a chart stand still."""

from collections.abc import Iterable

from dueline.charts.breaks import Span, down_spans, last_work, working_spans
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.entities import NO_MACHINE
from dueline.instances.owners import EVERY_TASK, MACHINE, Owner
from dueline.instances.schedule import Schedule
from dueline.instances.timing import held_by

TOO_MANY_BREAKS = "Breaks that repeat too often to be seen are not drawn."
_MOST_BREAKS_IN_A_SETUP = 100


class Standstills:
    """The breaks within [start, end). Where there are more than `most`, it answers as if there were none."""

    def __init__(self, schedule: Schedule, start: int, end: int, most: int) -> None:
        self.schedule = schedule
        self.table = schedule.model.constraints.table(Breaks)
        self.window = start, end, most
        self.is_partial = False  # whether it has left any out
        self._known: dict[tuple[Owner, ...], list[Span]] = {}

    def of(self, owners: Iterable[Owner]) -> list[Span]:
        key = tuple(owners)
        if key not in self._known:
            down = down_spans(self.table.joined(key), *self.window)
            self.is_partial |= down is None
            self._known[key] = down or []
        return self._known[key]

    def of_task(self, task: int) -> list[Span]:
        return self.of(self.table.owners_in(self.schedule.model, self.schedule, task)) if self.table else []

    def of_row(self, machine: int, tasks: list[int]) -> list[Span]:
        """A task's row shows its calendar, unless the rows of its machines do."""
        if machine != NO_MACHINE:
            return self.of([(MACHINE, machine), EVERY_TASK])
        if len(tasks) == 1 and (tasks[0] in self.table.of_tasks or not held_by(self.schedule, tasks[0])):
            return self.of_task(tasks[0])
        return self.of([EVERY_TASK])

    def work(self, task: int, end: int) -> list[Span]:
        """The stretches up to `end` in which the task does not pause."""
        start = self.schedule.starts[task]
        down = self.of_task(task) if task in self.schedule.model.pausing else []
        return working_spans(down, start, end) or [(start, end)]


def setup_spans(schedule: Schedule, machine: int, since: int, start: int, setup: int) -> list[Span]:
    """A setup as late as it can be done between `since` and the `start` of its task."""
    constraints = schedule.model.constraints
    if machine not in constraints.table(WorkingSetups).hosts:
        return [(start - setup, start)]
    breaks, reach = constraints.table(Breaks).joined([(MACHINE, machine), EVERY_TASK]), setup
    while True:  # looking back no further than it takes, as the machine may have idled for ages
        first = max(since, start - reach)
        down = down_spans(breaks, first, start, _MOST_BREAKS_IN_A_SETUP)
        if down is None:
            return [(start - setup, start)]
        pieces = last_work(down, first, start, setup)
        if first == since or sum(right - left for left, right in pieces) == setup:
            return pieces
        reach *= 2
