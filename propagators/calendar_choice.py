"""A task's calendar where it depends on who is chosen. Unions are made as the search comes to them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from dueline.engine.meter import Meter
from dueline.instances.downtime import Break
from dueline.propagators.calendar import Calendar

Union = frozenset[int]
"""Calendars, by their numbers in `CalendarUnions`."""

_UNIONS_KEPT = 1024


class CalendarChoice(NamedTuple):
    """The `sure` calendars apply, and each of the `options`, (Boolean, calendar), whose Boolean is true."""

    sure: Union
    options: tuple[tuple[int, int], ...] = ()


class CalendarUnions:
    """Numbers the different calendars of a model, so that all who work alike count as one."""

    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self.distinct: list[Sequence[Break]] = []
        self._numbers: dict[frozenset[Break], int] = {}
        self.calendar = lru_cache(_UNIONS_KEPT)(self._calendar)

    def number(self, breaks: Sequence[Break]) -> int:
        number = self._numbers.setdefault(frozenset(breaks), len(self.distinct))
        if number == len(self.distinct):
            self.distinct.append(breaks)
        return number

    def _calendar(self, union: Union) -> Calendar:
        calendar = Calendar([pause for number in sorted(union) for pause in self.distinct[number]])
        self.meter.spend(300 * len(calendar.starts))
        return calendar
