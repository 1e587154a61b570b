"""Working time as a variable of its own, so that edges can ask for so much of it between two times."""

from typing import final

from mypy_extensions import i64

from dueline.engine.literals import TRUE
from dueline.engine.propagator import Deduction, Repeat
from dueline.engine.store import DomainStore
from dueline.propagators.breaks import CalendarRule
from dueline.propagators.calendar import Calendar
from dueline.propagators.repeats import on_a_clock


@final
class WorkClock(CalendarRule):
    """`clock` is the calendar's working time up to `start + offset`. It never falls as that time rises."""

    def __init__(self, store: DomainStore, calendar: Calendar, time: i64, offset: i64, clock: i64) -> None:
        super().__init__(store, calendar, TRUE, time, 0)
        self.offset = offset
        self.clock = clock

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        return on_a_clock(self.calendar, step, self.clock, self.offset, gain)

    def propagate(self) -> bool:
        domains, calendar, time, clock, offset = (
            self.domains,
            self.calendar,
            self.start,
            self.clock,
            self.offset,
        )
        least: i64 = max(domains.lower[clock], calendar.work_until(domains.lower[time] + offset))
        most: i64 = min(domains.upper(clock), calendar.work_until(domains.upper(time) + offset))
        first: i64 = calendar.instant_of(least - 1) + 1 - offset
        last: i64 = calendar.instant_of(most) - offset
        return (
            self.implies(time, first, clock, least)
            and self.implies(clock, least, time, first)
            and self.caps(time, last, clock, most)
            and self.caps(clock, most, time, last)
        )
