"""One scale of integer ticks for all the times in an input, such that none is rounded."""

import math
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any

from dueline.instances.errors import InputError, ModelError
from dueline.instances.formats.faults import fault
from dueline.instances.formats.tables.numbers import CLOCK, ONE, UNIT_NAMES
from dueline.instances.formats.tables.quantities import Quantities, Values
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.phrases import quoted
from dueline.instances.time_scale import SECONDS_IN, TimeScale, instant, seconds_between

_SERIAL_DAYS = range(36526, 73051)
"""The years 2000 to 2099, as spreadsheets count days."""
_UNIT_REMEDY = "write it in the cell (90 min) or the header (duration [h]), or use --time-unit"


class Times:
    """`scale` fits every length and instant given; `ticks` gives a column on that scale.

    The first of `lengths` holds the durations, and the first of `instants` the releases. With `daily`,
    a day is a whole number of ticks.
    """

    def __init__(
        self,
        reader: Quantities,
        lengths: Sequence[Column],
        instants: Sequence[Column],
        *,
        daily: bool = False,
    ) -> None:
        self.context = reader.context
        self.values = {column: reader.read(column) for column in (*lengths, *instants)}
        for column in lengths:
            for cell in self.values[column].moments:
                raise column.cell_fault(cell, "is a date where a length belongs; format the cell as [h]:mm")
        self.start = self._stated_start(reader)
        self.origin = self._origin([self.values[column] for column in instants])
        self.stated_unit = stated_unit(self.context.options.get("time_unit"))
        self.named_units = {unit for v in self.values.values() for unit in (*v.units, v.column.unit) if unit}
        unit = self._shown_unit(self.values[lengths[0]])
        self.bare_seconds = {c: self._bare_seconds(self.values[c], c in instants) for c in self.values}
        self.elapsed = {column: self._elapsed(values) for column, values in self.values.items()}
        unit_length = SECONDS_IN[_plain(unit) or "s"] * ONE
        self.step = math.gcd(unit_length, SECONDS_IN["d"] * ONE * daily, *self._divisors())
        self.scale = TimeScale(Fraction(self.step, unit_length), _plain(unit), self.origin, unit == CLOCK)

    def ticks(self, column: Column) -> list[Any]:
        """The column in ticks, with None for each blank."""
        return self.values[column].in_steps(self.step, self.bare_seconds[column], self.elapsed[column])

    def _divisors(self) -> list[int]:
        divisors = []
        for column, values in self.values.items():
            divisors.append(values.bare_divisor() * self.bare_seconds[column])
            divisors.append(math.gcd(*values.lengths.values(), *self.elapsed[column].values()))
        if self.origin is not None:
            # Whole minutes of the clock are ticks, so that a schedule can be edited and replanned.
            divisors += [60 * ONE, self.origin.second * ONE + self.origin.microsecond * ONE // 10**6]
        return divisors

    def _stated_start(self, reader: Quantities) -> datetime | None:
        given = self.context.options.get("start")
        if given is None:
            return None
        text = given.isoformat() if isinstance(given, date) else str(given).strip()
        moments = (moment for values in self.values.values() for moment in values.moments.values())
        zone = reader.zone or next((moment.tzinfo for moment in moments), None)
        try:
            start = present(text, zone) or reader.dates.moment(text)
        except ModelError as error:
            raise InputError(f"--start {quoted(text)} {error}") from None
        if start is None:
            raise InputError(
                f"--start is a date such as 2026-03-02T08:00, or now or today; not {quoted(text)}"
            )
        return start.replace(tzinfo=zone) if start.tzinfo is None else start

    def _origin(self, instants: list[Values]) -> datetime | None:
        dated = [values for values in instants if values.moments]
        if not dated and self.start is None:
            return None
        first = self.start or next(iter(dated[0].moments.values()))
        for values in instants:
            self._check_dates(values, with_offset=first.tzinfo is not None)
        if self.start is not None:
            return self.start
        releases = instants[0]
        if not releases.moments:
            cause = (
                "has dates, but no release date; say when the plan begins with --start DATE or --start now"
            )
            raise fault(self.context.name, cause)
        return min(releases.moments.values(), key=instant)

    def _check_dates(self, values: Values, *, with_offset: bool) -> None:
        column = values.column
        for cell, moment in values.moments.items():
            if (moment.tzinfo is not None) != with_offset:
                cause = "mixes dates with and without a UTC offset; name the local zone with --timezone"
                raise column.cell_fault(cell, cause)
        if CLOCK in values.units:
            cell = next(cell for cell in column.cells if cell in values.lengths and not cell.isalpha())
            raise column.cell_fault(cell, "needs its date, as the other times are dates")
        if self.start is None and (values.lengths or values.bare_divisor()):
            cell = next(iter(values.lengths), None) or values.first_bare()
            raise column.cell_fault(
                cell, "is not a date, as other times are; --start says what it counts from"
            )
        if any(":" not in cell for cell in values.moments):
            self.context.notes.append("a date with no time means 00:00, when that day begins")

    def _elapsed(self, values: Values) -> dict[str, int]:
        return {} if self.origin is None else elapsed_since(self.origin, values)

    def _shown_unit(self, durations: Values) -> str | None:
        """The unit in which results are given: that of the durations, as far as it is known."""
        if unit := self.stated_unit or durations.column.unit:
            return unit
        units = durations.units or self.named_units
        if not units:
            return "min" if self.origin else None
        return min(units - {CLOCK}, key=SECONDS_IN.__getitem__, default=CLOCK)

    def _bare_seconds(self, values: Values, is_instant: bool) -> int:
        """The seconds that 1 stands for in the cells of a column that name no unit."""
        column = values.column
        if not values.bare_divisor():
            return 1
        if column.remark:
            self.context.notes.append(
                f"{quoted(column.remark)} in the header is not a unit that is understood"
            )
        if unit := column.unit or self.stated_unit:
            return SECONDS_IN[unit]
        if not self.named_units and self.origin is None:
            return 1
        if values.units or len(self.named_units) != 1 or CLOCK in self.named_units or column.remark:
            raise column.cell_fault(values.first_bare(), f"needs a unit of time; {_UNIT_REMEDY}")
        if is_instant and all(
            n in _SERIAL_DAYS for n in values.whole or [n // ONE for n in values.bare.values()]
        ):
            cause = "may be a spreadsheet's number for a date; format it as a date, or use --time-unit"
            raise column.cell_fault(values.first_bare(), cause)
        (unit,) = self.named_units
        self.context.notes.append(
            f"column {quoted(column.title)} read in {unit}, like the rest; see --time-unit"
        )
        return SECONDS_IN[unit]


def _plain(unit: str | None) -> str | None:
    return "h" if unit == CLOCK else unit


def stated_unit(name: str | None) -> str | None:
    if name is not None and name.casefold() not in UNIT_NAMES:
        raise InputError(f"--time-unit is one of {', '.join(SECONDS_IN)}, not {quoted(name)}")
    return name and UNIT_NAMES[name.casefold()]


def present(word: str, zone: Any) -> datetime | None:
    """The coming whole minute for "now", last midnight for "today", and None for any other word."""
    now = datetime.now(zone).replace(second=0, microsecond=0)
    steps = {"now": (now, 1), "today": (now.replace(hour=0, minute=0, fold=0), 0)}
    if word.casefold() not in steps:
        return None
    moment, minutes = steps[word.casefold()]
    if zone is None:
        return moment + timedelta(minutes=minutes)
    # By way of UTC, since the clocks may skip or repeat that minute.
    return (moment.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(zone)


def elapsed_since(origin: datetime, values: Values) -> dict[str, int]:
    """The dates of a column, as billionths of a second after the origin."""
    if origin.tzinfo is None:
        step = timedelta(microseconds=1)
        return {cell: (moment - origin) // step * (ONE // 10**6) for cell, moment in values.moments.items()}
    return {cell: int(seconds_between(origin, moment) * ONE) for cell, moment in values.moments.items()}
