"""When a task ends: after its least length, or later if it must stay until a given time."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.local.lists.hours import Hours
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros


@final
class Lengths:
    """A task `stretches` if it can last longer and something limits its start. Any other starts later."""

    def __init__(self, plant: PlantArrays) -> None:
        model, modes = plant.model, plant.modes
        self.durations = modes.value
        self.pauses, self.stretches = zeros(plant.size), zeros(plant.size)
        for index in model.pausing:
            self.pauses[index] = 1
        self.leeway, self.idles = zeros(len(modes.item)), zeros(len(modes.item))  # by mode
        for index in model.detailed:
            is_held = plant.lags_from.count(2 * index) > 0 or plant.latest[2 * index] < INFINITY
            for at, mode in enumerate(model.modes_of(index)):
                number = modes.first[index] + at
                self.idles[number] = int(mode.idles)
                self.leeway[number] = INFINITY if mode.idles or mode.leeway is None else mode.leeway
                self.stretches[index] |= int(is_held and mode.is_elastic)

    def shortest(self, hours: Hours | None, task: i64, mode: i64, start: i64) -> tuple[i64, i64]:
        """The first start from `start` on that the hours allow, and the end of the least work."""
        duration = self.durations[mode]
        if hours is None or not duration or hours.is_clear(start, duration):
            return start, start + duration
        if self.pauses[task]:
            return hours.next_working(start), hours.end_of_work(start, duration)
        start = hours.next_fit(start, duration)
        return start, start + duration

    def ending_from(self, hours: Hours | None, task: i64, mode: i64, start: i64, end: i64) -> i64:
        """The first start from `start` on from which the least work lasts until `end` or later."""
        duration = self.durations[mode]
        if hours is not None and duration and self.pauses[task] and end > start + duration:
            last_too_early: i64 = hours.calendar.start_of_work(end - 1, duration)
            return max(start, last_too_early + 1)
        return max(start, end - duration)

    def stretched(self, hours: Hours | None, task: i64, mode: i64, start: i64, until: i64) -> tuple[i64, i64]:
        """As `shortest`, for a task that stays until `until` at least, and uses its leeway for that."""
        most = self.durations[mode] + self.leeway[mode]
        if hours is None or self.idles[mode] or not most:
            start = max(start, until - most)
        elif self.pauses[task]:
            if start < until:
                until = hours.next_working(until - 1) + 1
                if until >= INFINITY:
                    return INFINITY, INFINITY
                if self.leeway[mode] < INFINITY:
                    first: i64 = hours.calendar.start_of_work(until, most)
                    start = max(start, first)
                start = hours.next_working(start)
        else:
            start = max(start, until - most)
            if start < until and not hours.is_clear(start, until - start):
                start = after_last_break(hours, until)
        start, end = self.shortest(hours, task, mode, start)
        return start, max(end, until)


def after_last_break(hours: Hours, end: i64) -> i64:
    """The earliest start from which no break is met before `end`."""
    down: i64 = hours.calendar.previous_down(end - 1)
    return down + 1
