"""Keeps one task, in one of its modes, in step with its machine's calendar."""

from typing import final

from mypy_extensions import i64

from dueline.engine.domains import TRUE
from dueline.engine.propagator import CHEAP, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.propagators.calendar import Calendar


class CalendarRule(BoundsPropagator):
    def __init__(self, store: DomainStore, calendar: Calendar, mode: i64, start: i64, length: i64) -> None:
        super().__init__(store.domains, store.tally("breaks"), CHEAP)
        self.meter = store.meter
        self.calendar = calendar
        self.mode = mode
        self.start = start
        self.length = length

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
        domains.state(hint, then_view ^ 1, 2 - then_value)
        return domains.raise_to(self.mode ^ 1, 1, self.cause(hint))


@final
class AvoidBreaks(CalendarRule):
    """A bound of the start that lies in a stretch where the task would meet a break jumps the stretch."""

    def propagate(self) -> bool:
        if self.domains.is_true(self.mode ^ 1):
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
        return self.implies(self.start ^ 1, 2 - later, self.start ^ 1, 1 - earlier)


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
        if domains.is_true(self.mode ^ 1):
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
            and self.implies(start ^ 1, 1 - lst, start ^ 1, 1 - last_working)
            and self.implies(start ^ 1, 1 - lst, end ^ 1, 1 - calendar.end_of_work(last_working, length))
            and self.implies(end ^ 1, 1 - lct, start ^ 1, 1 - calendar.start_of_work(lct, length))
        )
