"""The time axis: which stretch of time a chart shows, and where a time lies in the user's units."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import count

from dueline.charts.chart import Axis
from dueline.charts.plan import Plan
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.time_scale import TimeScale

EPOCH = datetime(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)
_CALENDAR = (datetime(100, 1, 1) - EPOCH) / _MILLISECOND, (datetime(9999, 12, 31) - EPOCH) / _MILLISECOND
_FAR = 1000  # spans; what lies further off is drawn as if it lay there, which keeps coordinates small
_CLOCK_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_DAY = 86400


class Timeline:
    """Covers the schedule and the dates near it: one far-off due date must not squeeze the bars away."""

    def __init__(self, plan: Plan) -> None:
        self.start, self.end = _extent(plan)
        scale, span = plan.model.time_scale, self.end - self.start
        self._zero, self._offset, self._step = 0, 0.0, float(scale.tick)
        self._limits = self.start - _FAR * span, self.end + _FAR * span
        self._dated = scale.origin is not None
        title = scale.unit or ""
        if self._dated:
            # The axis keeps the first moment's UTC offset, so that equal lengths look equal.
            moment = scale.moment(self.start)
            self._zero, self._step = self.start, float(scale.tick_seconds * 1000)
            self._offset = (moment.replace(tzinfo=None) - EPOCH) / _MILLISECOND
            title = f"the schedule starts at {scale.show_time(self.start)}"
        elif abs(self.start) > 10**6 * span:
            self._zero = self.start  # a float could not tell such times apart
            title = f"{scale.unit or 'time'} since {scale.show_time(self.start)}"
        first, last = self.position(self.start), self.position(self.end)
        margin = (last - first) / 100
        self.axis = Axis(first - margin, last + margin, title, self._dated)

    def position(self, time: int) -> float:
        """The place of a time on the axis."""
        place = self._offset + (min(max(time, self._limits[0]), self._limits[1]) - self._zero) * self._step
        return min(max(place, _CALENDAR[0]), _CALENDAR[1]) if self._dated else place


def _extent(plan: Plan) -> tuple[int, int]:
    start = plan.first_activity()
    end = max(plan.end, start + 1)
    if plan.has_tails:
        return start, max(
            end, max((plan.ends[task] - (plan.dues[task] or 0) for task in plan.running), default=0)
        )
    low, high = start - (end - start) // 2, end + (end - start) // 2
    limits = plan.model.constraints.table(DateLimits)
    columns: list[Iterable[int | None]] = [plan.model.releases, plan.dues, plan.model.deadlines]
    columns += [limits.latest_starts.values(), limits.earliest_ends.values()]
    near = [time for column in columns for time in column if time is not None and low <= time <= high]
    return min(start, min(near, default=start)), max(end, max(near, default=end))


def round_times(scale: TimeScale, start: int, end: int, most: int) -> range:
    """Up to `most` evenly spaced times in [start, end] that are round to the user, or else `start`."""
    on_clock = scale.origin is not None or scale.clock
    tick = scale.tick_seconds if on_clock else scale.tick
    midnight = Fraction(0)
    if scale.origin is not None:
        midnight = scale.ticks_at(scale.moment(start).replace(hour=0, minute=0, second=0, microsecond=0))
    step = next(
        size / tick for size in _round_sizes(on_clock) if size / tick >= max(1, (end - start + 1) / most)
    )
    # Where round times fall between ticks, the nearest ticks have to do.
    whole = -(-step.numerator // step.denominator)
    return range(start + (round(midnight) - start) % whole, end + 1, whole) or range(start, start + 1)


def _round_sizes(on_clock: bool) -> Iterator[Fraction]:
    if on_clock:
        yield from map(Fraction, _CLOCK_STEPS)
    for power in count(0 if on_clock else -9):
        for digit in 1, 2, 5:
            yield digit * Fraction(10) ** power * (_DAY if on_clock else 1)
