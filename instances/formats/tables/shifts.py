"""Weekly shifts, such as Mon-Fri from 06:00 to 14:00, turned into the repeating breaks between them."""

import re
from datetime import timedelta

from dueline.instances.entities import Machine
from dueline.instances.errors import ModelError
from dueline.instances.formats.tables.dates import WEEKDAYS, position_in
from dueline.instances.formats.tables.table import Table
from dueline.instances.model import Model
from dueline.instances.time_scale import SECONDS_IN, TimeScale

Span = tuple[int, int]
DAYS = len(WEEKDAYS)


def weekly_spans(table: Table, starts: list[int], ends: list[int], scale: TimeScale) -> list[list[Span]]:
    """For each row, its shifts in ticks after Monday 00:00. One that ends before it starts runs overnight."""
    day, column = _ticks_in_day(scale), table["days"]
    spans = []
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if not (0 <= start < day and 0 <= end <= day):
            raise table["start"].fault(row, "a shift starts and ends at times of day, from 00:00 to 24:00")
        try:
            days = _days(column.names[row].casefold())
        except ModelError as error:
            raise column.cell_fault(column.cells[row], error) from None
        spans.append([(k * day + start, k * day + end + (day if end <= start else 0)) for k in days])
    return spans


def _ticks_in_day(scale: TimeScale) -> int:
    return int(SECONDS_IN["d"] / scale.tick_seconds)


def _days(text: str) -> list[int]:
    if text in ("", "daily", "all", "every day"):
        return list(range(DAYS))
    days: list[int] = []
    for part in re.split(r"[ ,;|/]+", re.sub(r" ?(?:-|\u2013| to ) ?", "-", text).replace(".", "")):
        first, _, last = part.partition("-")
        begin, end = position_in(WEEKDAYS, first), position_in(WEEKDAYS, last or first)
        days += ((begin + k) % DAYS for k in range((end - begin) % DAYS + 1))
    return days


def add_weekly_shifts(model: Model, machine: Machine, shifts: list[Span]) -> None:
    """Without dates, time 0 is a Monday at 00:00."""
    scale = model.time_scale
    week, offset = DAYS * _ticks_in_day(scale), 0
    if (origin := scale.origin) is not None:
        clock = origin.replace(tzinfo=None)
        since = clock - clock.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(clock.weekday())
        offset = int(since // timedelta(microseconds=1) / scale.tick_seconds) // 10**6
    shifts = sorted(shifts)
    reached = max(end for _, end in shifts) - week  # last week's final shift may run into this one
    for start, end in shifts:
        if reached < start:
            gap_end = (start - offset - 1) % week + 1  # of the first such gap that ends after time 0
            model.add_break(machine, gap_end - (start - reached), gap_end, every=week)
        reached = max(reached, end)
