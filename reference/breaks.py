"""A machine's breaks, stated to CP-SAT."""

from math import gcd, lcm

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import Break
from dueline.instances.entities import Machine
from dueline.instances.errors import UnsupportedError
from dueline.instances.model import Model
from dueline.reference.kinds import CONSTRAINTS, ROOM, Room
from dueline.reference.variables import CpSatModel, Placement

_PERIODS_WORTH_LISTING = 40
_MOST_BREAKS = 20_000


@CONSTRAINTS.enter(Breaks)
def add(cp: CpSatModel, breaks: Breaks) -> None:
    for machine, calendar in breaks.calendars.items():
        if calendar and (places := cp.lasting_on(machine)):
            WorkingWindows(cp, cp.problem.machines[machine]).add(places)


@ROOM.enter(Breaks)
def room(model: Model, breaks: Breaks) -> Room:
    pauses = [pause for calendar in breaks.calendars.values() for pause in calendar]
    stretches = (
        max(
            _longest_span(breaks.calendars.get(mode.machine, []), mode.duration) - mode.duration
            for mode in modes
        )
        for modes in map(model.modes_of, model.pausing)
    )
    period = lcm(*(pause.every for pause in pauses if pause.every))
    return Room(dates=tuple(pause.end for pause in pauses), period=period, in_all=sum(stretches))


def _longest_span(breaks: list[Break], duration: int) -> int:
    """How long a task that pauses can take after the last date, its pauses included."""
    repeating = {(pause.start, pause.end, pause.every) for pause in breaks if pause.every}
    if not repeating:
        return duration
    period = lcm(*(every for _, _, every in repeating))
    down = sum((end - start) * (period // every) for start, end, every in repeating)
    # Breaks may overlap, but work comes in multiples of what divides all their dates.
    grain = gcd(*(time for pause in repeating for time in pause))
    return (duration // max(period - down, grain) + 1) * period


class WorkingWindows:
    """The windows [start, end) in which a machine works.

    They are listed up to the horizon if that is near. If not, they are listed until they have begun to
    repeat, and a later time is `folded` back by whole periods.
    """

    def __init__(self, cp: CpSatModel, machine: Machine) -> None:
        self.cp, self.machine = cp, machine
        self.breaks = cp.problem.breaks[machine.index]
        self.period = lcm(*(pause.every for pause in self.breaks if pause.every))
        self.settled = max(cp.origin, *(pause.end for pause in self.breaks))
        self.folds = self.period > 1 and cp.horizon - self.settled > _PERIODS_WORTH_LISTING * self.period
        # Two periods, so that a window which begins in the first is whole.
        self.last = self.settled + 2 * self.period if self.folds else cp.horizon
        self.down = self._downtime()
        self.windows = self._spans(self.down.complement())

    def add(self, places: list[Placement]) -> None:
        for place in places:
            self.cp.poll()
            if self.cp.pauses(place.task, place.machine, place.duration):
                first, last = self.cp.starts[place.task], self.cp.ends[place.task] - 1
                work = self._work_before(last, place.when) - self._work_before(first, place.when)
                self.cp.model.add(work == place.duration - 1).only_enforce_if(place.when)
            else:
                self._add_within_window(place)
        self._add_breaks_as_tasks(places)

    def _downtime(self) -> Domain:
        origin, last = self.cp.origin, self.last
        if sum((last - max(origin, b.start)) // b.every for b in self.breaks if b.every) > _MOST_BREAKS:
            raise UnsupportedError(
                f"cp-sat cannot list the breaks of {self.machine.name!r}: over {_MOST_BREAKS} come before "
                "their pattern repeats"
            )
        spans = []
        for pause in self.breaks:
            shifts = range(1)
            if pause.every:
                long_past = max(0, origin - pause.end) // pause.every * pause.every
                shifts = range(long_past, last - pause.start, pause.every)
            spans += [[pause.start + shift, pause.end - 1 + shift] for shift in shifts]
        return Domain.from_intervals(spans)

    def _spans(self, times: Domain) -> list[tuple[int, int]]:
        edges = times.intersection_with(Domain(self.cp.origin, self.last - 1)).flattened_intervals()
        return [(start, last + 1) for start, last in zip(edges[::2], edges[1::2], strict=True)]

    def _folded(self, time: LinearExpr, when: list[IntVar]) -> tuple[LinearExpr, LinearExpr | int]:
        """(phase, turns) such that time = phase + turns * period, and the two have the same future."""
        if not self.folds:
            return time, 0
        model = self.cp.model
        phase = model.new_int_var(self.cp.origin, self.settled + self.period - 1, "")
        turns = model.new_int_var(0, (self.cp.horizon - self.settled) // self.period, "")
        repeats = model.new_bool_var("")
        model.add(time == phase + self.period * turns).only_enforce_if(when)
        model.add(phase >= self.settled).only_enforce_if(repeats)
        model.add(turns == 0).only_enforce_if(~repeats)
        return phase, turns

    def _add_within_window(self, place: Placement) -> None:
        fitting = [
            [start, end - place.duration] for start, end in self.windows if end - start >= place.duration
        ]
        phase, _ = self._folded(self.cp.starts[place.task], place.when)
        starts = Domain.from_intervals(fitting)
        self.cp.model.add_linear_expression_in_domain(phase, starts).only_enforce_if(place.when)

    def _work_before(self, time: LinearExpr, when: list[IntVar]) -> LinearExpr:
        """Hold `time` to a window, and give the machine's working time up to it."""
        model = self.cp.model
        phase, turns = self._folded(time, when)
        inside = [model.new_bool_var("") for _ in self.windows]
        model.add_exactly_one([*inside, *(~here for here in when)])
        lost, worked = [], 0
        for literal, (start, end) in zip(inside, self.windows, strict=True):
            model.add_linear_constraint(phase, start, end - 1).only_enforce_if(literal)
            lost.append(start - self.cp.origin - worked)
            worked += end - start
        lost_in_period: int = self.down.intersection_with(
            Domain(self.settled, self.settled + self.period - 1)
        ).size()
        return time - LinearExpr.weighted_sum(inside, lost) - lost_in_period * turns

    def _add_breaks_as_tasks(self, places: list[Placement]) -> None:
        """Redundant, but it lets CP-SAT count the breaks in the machine's load."""
        model = self.cp.model
        whole = [place.interval for place in places if place.task not in self.cp.problem.pausing]
        if len(whole) > 1:
            fixed = [model.new_fixed_size_interval_var(a, b - a, "") for a, b in self._spans(self.down)]
            self.cp.keep_apart(whole + fixed)
