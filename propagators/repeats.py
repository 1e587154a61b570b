"""How far on in time a calendar allows the same deduction. `engine/laps.py` asks."""

from bisect import bisect_right
from functools import lru_cache

from dueline.engine.literals import mirror_value, variable_of
from dueline.engine.propagator import Deduction, Repeat
from dueline.engine.vectors import INFINITY
from dueline.propagators.calendar import Calendar

_MARGIN = 2  # a deduction may rest on the instant next to a bound
_LAPS_WORTH_A_STRETCH = 16
_CALENDARS_KEPT = 64


def on_one_task(calendar: Calendar, step: Deduction, length: int, gain: int) -> Repeat | None:
    """For a deduction between the start and the end of a task that needs `length` of working time.

    From the one to the other it only counts the work between them, so it also holds a single unit further.
    """
    forwards = step.view == variable_of(step.view)
    times = [_time(step.premise, step.bound), _time(step.view, step.value)]
    in_stretch = 0
    if variable_of(step.premise) != variable_of(step.view):
        in_stretch = min(_room_in_stretch(calendar, time, forwards) for time in times)
    in_pattern = _room_in_pattern(calendar, min(times), max(times) + length, forwards)
    return _better(Repeat(1, 1, in_stretch), Repeat(calendar.period, calendar.period, in_pattern), gain)


def on_a_clock(calendar: Calendar, step: Deduction, clock: int, offset: int, gain: int) -> Repeat | None:
    """For a deduction between a time plus `offset` and the working time up to then."""
    forwards, reads_clock = step.view == variable_of(step.view), variable_of(step.premise) == clock
    time = offset + (_time(step.view, step.value) if reads_clock else _time(step.premise, step.bound))
    period, periods = calendar.period, _room_in_pattern(calendar, time, time, forwards) // calendar.period
    other = time + period if forwards else time - period
    work = abs(calendar.work_until(other) - calendar.work_until(time))
    takes, gives = (work, period) if reads_clock else (period, work)
    by_periods = Repeat(takes, gives, periods * takes if work else 0)
    return _better(Repeat(1, 1, _room_in_stretch(calendar, time, forwards)), by_periods, gain)


def _better(by_units: Repeat, by_periods: Repeat, gain: int) -> Repeat | None:
    if by_units.room < _LAPS_WORTH_A_STRETCH * gain and by_periods.room >= max(1, by_periods.takes):
        return by_periods
    return by_units if by_units.room > 0 else None


def _time(view: int, value: int) -> int:
    return value if view == variable_of(view) else int(mirror_value(value))


def _room_in_stretch(calendar: Calendar, time: int, forwards: bool) -> int:
    """Until the time comes near a break."""
    closes = calendar.next_down(time - _MARGIN)
    if closes <= time + _MARGIN:
        return 0
    return closes - time - _MARGIN - 1 if forwards else time - _MARGIN - calendar.previous_down(time) - 1


def _room_in_pattern(calendar: Calendar, first: int, last: int, forwards: bool) -> int:
    """Until the times from `first` to `last` come near a single break, or the first of repeating ones."""
    marks = _marks(calendar)
    at = bisect_right(marks, first - _MARGIN)
    if marks[at] <= last + _MARGIN:
        return 0
    return marks[at] - last - _MARGIN - 1 if forwards else first - _MARGIN - marks[at - 1]


@lru_cache(_CALENDARS_KEPT)
def _marks(calendar: Calendar) -> list[int]:
    starts, ends = (pause.start for pause in calendar.breaks), (p.end for p in calendar.breaks if not p.every)
    return sorted({-INFINITY, *starts, *ends, INFINITY})
