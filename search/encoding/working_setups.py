"""Setups outside breaks are the same edges as any setups, between readings of a clock of working time."""

from functools import partial
from itertools import permutations

from dueline.engine.literals import TRUE, mirror
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.downtime import Break
from dueline.instances.modes import duration_on
from dueline.propagators.calendar import Calendar
from dueline.propagators.neighbours import Neighbours, least_gaps
from dueline.propagators.work_clock import WorkClock
from dueline.search.encoding.formulas import Point
from dueline.search.encoding.posting import CONSTRAINTS, Lineup, Posting
from dueline.search.encoding.variables import TaskVariables


@CONSTRAINTS.enter(WorkingSetups)
def post(posting: Posting, table: WorkingSetups) -> None:
    for machine, breaks in table.affected(posting.tasks.model).items():
        posting.after_machines.append(partial(_post_machine, posting, machine, breaks))


def _post_machine(posting: Posting, machine: int, breaks: list[Break]) -> None:
    if (line := posting.lines.get(machine)) is not None:
        tasks, calendar = posting.tasks, Calendar(breaks)
        adjacent, first = (
            _post_gaps(tasks, machine, line, calendar),
            _post_first(tasks, machine, line, calendar),
        )
        if {*adjacent, *first} != {TRUE}:
            rule = Neighbours(tasks.store, line.here, line.before, adjacent, first)
            tasks.store.add_propagator(rule, rule.views())


def _post_gaps(tasks: TaskVariables, machine: int, line: Lineup, calendar: Calendar) -> list[int]:
    """Returns the Booleans for being neighbours. A task in between takes at least its work off the clock."""
    model, members, size = tasks.model, list(line.members), len(line.members)
    tasks.store.meter.spend(200 * size**2)
    direct = [model.setup_time(machine, first, second) for first in members for second in members]
    gaps = least_gaps(direct, [duration_on(model, task, machine) or 0 for task in members], tasks.store.meter)
    starts = [_reading(tasks, calendar, tasks.start[task]) for task in members]
    ends = [_reading(tasks, calendar, tasks.end[task]) for task in members]
    adjacent = [TRUE] * size**2
    for i, j in permutations(range(size), 2):
        at = i * size + j
        if gaps[at]:
            tasks.separate(ends[i], starts[j], gaps[at], line.before[at])
        if direct[at] > gaps[at]:
            adjacent[at] = tasks.domains.new_boolean()
            tasks.separate(ends[i], starts[j], direct[at], adjacent[at])
    return adjacent


def _post_first(tasks: TaskVariables, machine: int, line: Lineup, calendar: Calendar) -> list[int]:
    """Returns the Booleans for being first, where a break holds up the initial setup."""
    first = [TRUE] * len(line.members)
    for task, at in line.members.items():
        setup = tasks.model.setup_time(machine, None, task)
        if setup and (ready := calendar.end_of_work(0, setup)) > setup:
            first[at] = tasks.domains.new_boolean()
            tasks.from_time(tasks.start[task], ready, first[at])
    return first


def _reading(tasks: TaskVariables, calendar: Calendar, time: Point) -> Point:
    domains, (view, offset) = tasks.domains, time
    bounds = (calendar.work_until(bound + offset) for bound in (domains.lower[view], domains.upper(view)))
    clock: int = domains.new_variable(*bounds)
    rule = WorkClock(tasks.store, calendar, view, offset, clock)
    tasks.store.add_propagator(rule, [view, mirror(view), clock, mirror(clock)])
    return clock, 0
