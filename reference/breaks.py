"""The breaks of all that a task needs, stated to CP-SAT."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from math import lcm

from ortools.sat.python.cp_model import IntervalVar, IntVar

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.entities import Mode
from dueline.instances.errors import UnsupportedError
from dueline.instances.model import Model
from dueline.reference.calendars import Downs, calendars_of, teams
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel, Placement
from dueline.reference.windows import WorkingWindows, longest_span, spans_of

WindowsOf = Callable[[Downs], WorkingWindows]


@CONSTRAINTS.enter(Breaks)
def add(cp: CpSatModel, breaks: Breaks) -> None:
    windows_of = cache(partial(WorkingWindows, cp, origin=cp.origin))
    for task, places in enumerate(cp.placements):
        cp.poll()
        working = (place for place in places if place.duration or not place.mode.idles)
        for place in cp.lasting(p for p in working if any(calendars_of(cp.problem, task, p.mode))):
            if task in cp.problem.pausing:
                for union, when in unions(cp, place):
                    _add_pausing(cp, windows_of(union), place, when)
            else:
                _add_whole(cp, windows_of, place)
    for machine, calendar in breaks.calendars.items():
        _add_breaks_as_tasks(cp, windows_of, machine, frozenset(calendar))


@ROOM.enter(Breaks)
def room(model: Model, breaks: Breaks) -> Room:
    tables = (breaks.calendars, breaks.of_resources, breaks.of_tasks, {0: breaks.of_all})
    pauses = [pause for table in tables for calendar in table.values() for pause in calendar]
    period, span = lcm(*(pause.every for pause in pauses if pause.every)), cache(longest_span)

    def stretch(task: int, mode: Mode) -> int:
        try:
            return max(span(union, mode.duration) for union, _, _ in teams(model, task, mode)) - mode.duration
        except UnsupportedError:  # too many to list, but each period has some working time
            return (mode.duration + 1) * period

    stretches = (max(stretch(task, mode) for mode in model.modes_of(task)) for task in model.pausing)
    return Room(dates=tuple(pause.end for pause in pauses), period=period, in_all=sum(stretches))


def unions(cp: CpSatModel, place: Placement) -> Iterator[tuple[Downs, list[IntVar]]]:
    """Each calendar that the placement may have, with at most one literal for its holding with that one."""
    picks = _picks(cp, place)
    for union, groups, others in teams(cp.problem, place.task, place.mode):
        held = [_any(cp, [pick for machine in group for pick in picks[machine]]) for group in groups]
        conditions = [*held, *(~pick for machine in others for pick in picks[machine])]
        if not conditions:
            yield union, place.when
            continue
        together = cp.model.new_bool_var("")
        cp.model.add_bool_and([*conditions, *place.when]).only_enforce_if(together)
        cp.model.add_bool_or([together, *(~one for one in (*conditions, *place.when))])
        yield union, [together]


def _picks(cp: CpSatModel, place: Placement) -> dict[int, list[IntVar]]:
    """By machine, the literals for its meeting a need of this mode."""
    picks: dict[int, list[IntVar]] = defaultdict(list)
    for further in cp.further[place.task]:
        if further.mode == place.mode:
            picks[further.machine] += further.when
    return picks


def _any(cp: CpSatModel, literals: list[IntVar]) -> IntVar:
    some = cp.model.new_bool_var("")
    cp.model.add_max_equality(some, literals)
    return some


def _add_whole(cp: CpSatModel, windows_of: WindowsOf, place: Placement) -> None:
    """A task that does not pause fits the union if it fits each calendar."""
    sure, offered = calendars_of(cp.problem, place.task, place.mode)
    cases = [(frozenset(pause for breaks in sure for pause in breaks), place.when)] if sure else []
    picks = _picks(cp, place)
    for machine, breaks in offered.items():
        held = cp.model.new_bool_var("")
        for pick in picks[machine]:
            cp.model.add_bool_or([held]).only_enforce_if([pick, *place.when])
        cases.append((frozenset(breaks), [held]))
    start, last = cp.starts[place.task], cp.ends[place.task] - 1
    for calendar, when in cases:
        windows = windows_of(calendar)
        if place.mode.idles or place.mode.leeway == 0:
            windows.fit(start, place.duration, when)
        else:
            work = windows.work_before(last, when) - windows.work_before(start, when)
            cp.model.add(work == last - start).only_enforce_if(when)


def _add_pausing(cp: CpSatModel, windows: WorkingWindows, place: Placement, when: list[IntVar]) -> None:
    mode, last = place.mode, cp.ends[place.task] - 1  # the last instant of its work
    if mode.idles:
        last = cp.model.new_int_var(cp.origin, cp.horizon, "")
        cp.model.add(last < cp.ends[place.task]).only_enforce_if(when)
    work = windows.work_before(last, when) - windows.work_before(cp.starts[place.task], when) + 1
    leeway = 0 if mode.idles else cp.horizon - cp.origin if mode.leeway is None else mode.leeway
    cp.model.add_linear_constraint(work, mode.duration, mode.duration + leeway).only_enforce_if(when)


def _add_breaks_as_tasks(cp: CpSatModel, windows_of: WindowsOf, machine: int, calendar: Downs) -> None:
    """Redundant, but it lets CP-SAT count the breaks in the machine's load."""
    whole: list[IntervalVar] = [
        place.interval
        for place in cp.hosted[machine]
        if place.duration and not place.mode.idles and place.task not in cp.problem.pausing
    ]
    if len(whole) > 1 and cp.problem.machines[machine].batch is None:  # the tasks of a batch overlap
        spans = spans_of(windows_of(calendar).down)
        cp.keep_apart(whole + [cp.model.new_fixed_size_interval_var(a, b - a, "") for a, b in spans])
