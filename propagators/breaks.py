"""Keeps one task, in one of its modes, in step with its machine's calendar."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.literals import TRUE, mirror, mirror_value, negation_value, variable_of
from dueline.engine.propagator import CHEAP, BoundsPropagator, Deduction, Repeat
from dueline.engine.store import DomainStore
from dueline.propagators.calendar import Calendar
from dueline.propagators.repeats import on_one_task

CALLS_IN_A_LAP: Final = 4


class CalendarRule(BoundsPropagator):
    def __init__(self, store: DomainStore, calendar: Calendar, mode: i64, start: i64, length: i64) -> None:
        super().__init__(store.domains, store.tally("breaks"), CHEAP)
        self.may_repeat, self.calls_in_a_lap = True, CALLS_IN_A_LAP
        self.meter = store.meter
        self.calendar = calendar
        self.mode = mode
        self.start = start
        self.length = length

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        if variable_of(self.mode) in (variable_of(step.premise), variable_of(step.view)):
            return None
        return on_one_task(self.calendar, step, self.length, gain)

    def implies(self, view: i64, value: i64, then_view: i64, then_value: i64) -> bool:
        """In this mode the first literal, which is true, implies the second."""
        domains = self.domains
        self.meter.spend(200)
        chosen = domains.is_true(self.mode)
        if domains.lower[then_view] >= then_value or not (chosen or domains.upper(then_view) < then_value):
            return True
        hint = domains.begin_statement()
        domains.state(hint, view, value)
        domains.state(hint, self.mode if chosen else TRUE, 1)
        if chosen:
            return domains.raise_to(then_view, then_value, self.cause(hint))
        domains.state(hint, mirror(then_view), negation_value(then_value))
        return domains.set_false(self.mode, self.cause(hint))

    def caps(self, view: i64, most: i64, then_view: i64, then_most: i64) -> bool:
        """The same for upper bounds: `view <= most` implies `then_view <= then_most`."""
        return self.implies(mirror(view), mirror_value(most), mirror(then_view), mirror_value(then_most))


@final
class AvoidBreaks(CalendarRule):
    """A bound of the start that lies in a stretch where the task would meet a break jumps the stretch."""

    def propagate(self) -> bool:
        if self.domains.is_false(self.mode):
            return True
        return self._jump(self.domains.lower[self.start], True) and self._jump(
            self.domains.upper(self.start), False
        )

    def _jump(self, time: i64, forwards: bool) -> bool:
        later: i64 = self.calendar.next_fit(time, self.length)
        if later == time:
            return True
        earlier: i64 = self.calendar.previous_fit(time, self.length)
        if forwards:
            return self.implies(self.start, earlier + 1, self.start, later)
        return self.caps(self.start, later - 1, self.start, earlier)


@final
class PauseOverBreaks(CalendarRule):
    """The task starts at a working instant, and ends when the machine has worked its length since.

    The end never falls as the start rises, so each bound of the one gives a bound of the other.
    """

    def __init__(
        self, store: DomainStore, calendar: Calendar, mode: i64, start: i64, length: i64, end: i64
    ) -> None:
        super().__init__(store, calendar, mode, start, length)
        self.end = end

    def propagate(self) -> bool:
        domains, calendar, start, end, length = self.domains, self.calendar, self.start, self.end, self.length
        if domains.is_false(self.mode):
            return True
        est, lst, ect, lct = (
            domains.lower[start],
            domains.upper(start),
            domains.lower[end],
            domains.upper(end),
        )
        last_working: i64 = calendar.start_of_work(lst + 1, 1)
        return (
            self.implies(start, est, start, calendar.next_working(est))
            and self.implies(start, est, end, calendar.end_of_work(est, length))
            and self.implies(end, ect, start, calendar.start_of_work(ect - 1, length) + 1)
            and self.caps(start, lst, start, last_working)
            and self.caps(start, lst, end, calendar.end_of_work(last_working, length))
            and self.caps(end, lct, start, calendar.start_of_work(lct, length))
        )
