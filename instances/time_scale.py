"""How a model's integer times map to the user's units and dates."""

from datetime import UTC, datetime, timedelta
from fractions import Fraction

import attrs

from dueline.instances.errors import ModelError
from dueline.instances.objectives import Goal, goal_named

SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "d": 86400, "w": 604800}
"""The units of time, by their short names."""

MAX_DECIMALS = 18


def instant(moment: datetime) -> timedelta:
    """A key to order dates by. Python compares two dates of one zone by the clock, which repeats an hour."""
    return moment.replace(tzinfo=None) - datetime.min - (moment.utcoffset() or timedelta())


def origin_key(origin: datetime | None) -> object:
    """Equal for two origins that are the same moment."""
    return origin and (instant(origin), origin.tzinfo is None)


@attrs.frozen
class TimeScale:
    """One tick of the model is `tick` of the user's `unit`; time 0 is `origin` if the user gave dates.

    With `clock`, lengths are written as 1:30. A weight of 1 in the model is `weight_tick` of the user's.
    """

    tick: Fraction = Fraction(1)
    unit: str | None = None
    origin: datetime | None = attrs.field(default=None, eq=origin_key)
    clock: bool = False
    weight_tick: Fraction = Fraction(1)

    @property
    def is_plain(self) -> bool:
        """Whether the model's integers are the user's own numbers."""
        return self.tick == 1 and self.weight_tick == 1 and self.unit is None

    @property
    def tick_seconds(self) -> Fraction:
        """The length of a tick in seconds; without a unit, just `tick`."""
        return self.tick * SECONDS_IN[self.unit or "s"]

    def amount(self, ticks: int) -> int | float:
        """A length, or a time counted from 0, as a number of the user's units."""
        return _number(ticks, self.tick)

    def objective_amount(self, objective: Goal, value: int) -> int | float:
        """An objective's value as a number in the user's units and weights."""
        return _number(value, self._objective_tick(objective))

    def moment(self, time: int) -> datetime:
        """The date and time of day of a tick."""
        if self.origin is None:
            raise ModelError("the model's times are numbers, not dates")
        step, zone = self.tick_seconds, self.origin.tzinfo
        try:
            elapsed = timedelta(microseconds=time * step.numerator * 10**6 // step.denominator)
            if zone is None:
                return self.origin + elapsed
            # Adding to a local time would not count the hour that daylight saving skips or repeats.
            return (self.origin.astimezone(UTC) + elapsed).astimezone(zone)
        except OverflowError:
            raise ModelError(f"{self.show_duration(time)} after {self.origin} is off the calendar") from None

    def ticks_at(self, moment: datetime) -> Fraction:
        """The time of a date, in ticks. A date without an offset is in the zone of the origin."""
        if self.origin is None:
            raise ModelError("the model's times are numbers, not dates")
        if self.origin.tzinfo is None and moment.tzinfo is not None:
            raise ModelError("the model's dates have no UTC offset, so this one cannot have one")
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.origin.tzinfo)
        return seconds_between(self.origin, moment) / self.tick_seconds

    def show_time(self, time: int) -> str:
        """A point in time as the user writes it, exactly."""
        if self.origin is None:
            return self.show_duration(time)
        moment = self.moment(time)
        return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")

    def show_any_time(self, time: int) -> str:
        """The same for a time that may lie off the calendar, as one in a faulty schedule can."""
        try:
            return self.show_time(time)
        except ModelError:
            return f"{self.show_duration(time)} from the plan's start"

    def show_duration(self, ticks: int) -> str:
        """A length of time as the user writes it, exactly."""
        return self._show_length(ticks * self.tick)

    def show_objective(self, objective: Goal, value: int) -> str:
        """An objective's value as the user would write it. Those that count tasks have no unit."""
        exact = value * self._objective_tick(objective)
        is_length = all(term.unit.is_length for term, _ in goal_named(objective).terms)
        return self._show_length(exact) if is_length else decimal_text(exact)

    def _objective_tick(self, objective: Goal) -> Fraction:
        return goal_named(objective).step(self.tick, self.weight_tick)

    def _show_length(self, length: Fraction) -> str:
        if self.unit is None:
            return decimal_text(length)
        if not self.clock and _decimals(length) is not None:
            return f"{decimal_text(length)} {self.unit}"
        minutes, seconds = divmod(abs(length) * SECONDS_IN[self.unit], 60)
        rest = f":{'0' if seconds < 10 else ''}{decimal_text(seconds)}" if seconds else ""
        return f"{'-' if length < 0 else ''}{minutes // 60}:{minutes % 60:02}{rest}"


def seconds_between(first: datetime, second: datetime) -> Fraction:
    """The time that really passes between two dates, both with an offset or both without."""
    return Fraction((instant(second) - instant(first)) // timedelta(microseconds=1), 10**6)


def decimal_text(number: Fraction) -> str:
    """A number in decimals, or as a fraction if those would never end."""
    places = _decimals(number)
    if not places:
        return str(number)
    whole, part = divmod(abs(number.numerator) * 10**places // number.denominator, 10**places)
    return f"{'-' if number < 0 else ''}{whole}.{part:0{places}}"


def _decimals(number: Fraction) -> int | None:
    return next((places for places in range(MAX_DECIMALS + 1) if 10**places % number.denominator == 0), None)


def _number(count: int, step: Fraction) -> int | float:
    scaled = count * step.numerator
    return scaled / step.denominator if scaled % step.denominator else scaled // step.denominator
