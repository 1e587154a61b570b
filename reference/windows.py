"""The working time of one calendar, stated to CP-SAT."""

from collections.abc import Iterable
from math import lcm

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from dueline.instances.downtime import Break
from dueline.instances.errors import UnsupportedError
from dueline.reference.calendars import Downs, named
from dueline.reference.variables import CpSatModel

_MOST_LISTED = 20_000
_PERIODS_WORTH_LISTING = 40


def covered(breaks: Iterable[Break], origin: int, last: int, what: str) -> Domain:
    """The instants of [origin, last) that lie in a break."""
    spans: list[list[int]] = []
    for pause in breaks:
        shifts = range(1)
        if pause.every:
            long_past = max(0, origin - pause.end) // pause.every * pause.every
            shifts = range(long_past, last - pause.start, pause.every)
            if len(spans) + len(shifts) > _MOST_LISTED:
                raise UnsupportedError(f"cp-sat cannot list {what}: it would take over {_MOST_LISTED}")
        spans += [[pause.start + shift, pause.end - 1 + shift] for shift in shifts]
    return Domain.from_intervals(spans).intersection_with(Domain(origin, last - 1))


def spans_of(times: Domain) -> list[tuple[int, int]]:
    edges = times.flattened_intervals()
    return [(start, last + 1) for start, last in zip(edges[::2], edges[1::2], strict=True)]


def longest_span(breaks: Iterable[Break], work: int) -> int:
    """How long so much work can take after the last date, its pauses included."""
    repeating = [pause for pause in breaks if pause.every]
    if not repeating:
        return work
    period, begun = lcm(*(pause.every or 1 for pause in repeating)), max(pause.end for pause in repeating)
    up: int = period - covered(repeating, begun, begun + period, "one period").size()
    return (work // up + 1) * period if up else work


class WorkingWindows:
    """The windows [start, end) in which a calendar works, from `origin` on.

    They are listed up to the horizon if that is near. If not, they are listed until they have begun to
    repeat, and a later time is `folded` back by whole periods.
    """

    def __init__(self, cp: CpSatModel, breaks: Downs, origin: int) -> None:
        self.cp, self.origin = cp, origin
        self.period = lcm(*(pause.every for pause in breaks if pause.every))
        self.settled = max([origin, *(pause.end for pause in breaks)])
        self.folds = self.period > 1 and cp.horizon - self.settled > _PERIODS_WORTH_LISTING * self.period
        # Two periods, so that a window which begins in the first is whole.
        self.last = self.settled + 2 * self.period if self.folds else cp.horizon + 1
        self.down = covered(breaks, origin, self.last, named(cp.problem, breaks))
        self.windows = spans_of(self.down.complement().intersection_with(Domain(origin, self.last - 1)))

    def _folded(self, time: LinearExpr, when: list[IntVar]) -> tuple[LinearExpr, LinearExpr | int]:
        """(phase, turns) such that time = phase + turns * period, and the two have the same future."""
        if not self.folds:
            return time, 0
        model = self.cp.model
        phase = model.new_int_var(self.origin, self.settled + self.period - 1, "")
        turns = model.new_int_var(0, (self.cp.horizon - self.settled) // self.period, "")
        repeats = model.new_bool_var("")
        model.add(time == phase + self.period * turns).only_enforce_if(when)
        model.add(phase >= self.settled).only_enforce_if(repeats)
        model.add(turns == 0).only_enforce_if(~repeats)
        return phase, turns

    def fit(self, start: LinearExpr, length: int, when: list[IntVar]) -> None:
        """So long a stretch from `start` lies within one window."""
        fitting = [[opens, closes - length] for opens, closes in self.windows if closes - opens >= length]
        phase, _ = self._folded(start, when)
        self.cp.model.add_linear_expression_in_domain(phase, Domain.from_intervals(fitting)).only_enforce_if(
            when
        )

    def work_before(self, time: LinearExpr, when: list[IntVar]) -> LinearExpr:
        """Hold `time` to a window, and give the working time up to it. `when` is at most one literal."""
        model = self.cp.model
        phase, turns = self._folded(time, when)
        inside = [model.new_bool_var("") for _ in self.windows]
        model.add_exactly_one([*inside, *(~here for here in when)])
        lost, worked = [], 0
        for literal, (start, end) in zip(inside, self.windows, strict=True):
            model.add_linear_constraint(phase, start, end - 1).only_enforce_if(literal)
            lost.append(start - self.origin - worked)
            worked += end - start
        lost_in_period: int = self.down.intersection_with(
            Domain(self.settled, self.settled + self.period - 1)
        ).size()
        return time - LinearExpr.weighted_sum(inside, lost) - lost_in_period * turns
