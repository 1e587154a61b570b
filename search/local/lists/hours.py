"""Compiled fronts for the calendars. Each remembers the stretch of work that it was last asked about."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import Break
from dueline.propagators.calendar import Calendar
from dueline.search.local.lists.details import all_modes
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.rows import zeros

_MOST_STRETCHES: Final = 12  # walked one by one; for more, the calendar's arithmetic is quicker


@final
class Hours:
    """A break lasts from `since` until `opens`, and work from then until `closes`."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.breaks: frozenset[Break] = frozenset(calendar.breaks)
        self.starts = vec[i64](calendar.starts)
        self.ends = vec[i64](calendar.ends)
        self.repeats: bool = calendar.repeats
        self.cycle_start: i64 = calendar.cycle_start
        self.period: i64 = calendar.period
        self.down_before = zeros(len(self.starts) + 1)
        for at in range(len(self.starts)):
            self.down_before[at + 1] = self.down_before[at] + self.ends[at] - self.starts[at]
        worked: i64 = calendar.work_until(calendar.cycle_end) - calendar.work_until(calendar.cycle_start)
        self.down_per_period = self.period - worked
        self.since: i64 = 0
        self.opens: i64 = 0
        self.closes: i64 = 0
        self.down: i64 = 0  # the length of all breaks up to `opens`

    def next_working(self, time: i64) -> i64:
        """The first instant from `time` on that is not in a break; INFINITY if there is none."""
        if time < self.since or time >= self.closes:
            self._seek(time)
        return max(time, self.opens)

    def _seek(self, time: i64) -> None:
        periods: i64 = (
            (time - self.cycle_start) // self.period if self.repeats and time > self.cycle_start else i64(0)
        )
        shift = periods * self.period
        begun: i64 = 0
        high: i64 = len(self.starts)
        while begun < high:
            middle = (begun + high) >> 1
            if self.starts[middle] <= time - shift:
                begun = middle + 1
            else:
                high = middle
        self.since = self.starts[begun - 1] + shift if begun else i64(-3 * INFINITY)
        if periods:  # what lies before the cycle does not repeat
            self.since = max(self.since, self.cycle_start + shift)
        self.opens = self.ends[begun - 1] + shift if begun else i64(-3 * INFINITY)
        self.closes = self.starts[begun] + shift if begun < len(self.starts) else i64(3 * INFINITY)
        self.down = self.down_before[begun] + periods * self.down_per_period
        if self.repeats and begun == len(self.starts):
            self.opens = INFINITY

    def work_until(self, time: i64) -> i64:
        """A clock that stands still during breaks."""
        return self.next_working(time) - self.down

    def is_clear(self, start: i64, duration: i64) -> bool:
        """Whether [start, start + duration) meets no break."""
        return self.next_working(start) == start and start + duration <= self.closes

    def end_of_work(self, start: i64, duration: i64) -> i64:
        """When a task of positive duration ends if it pauses over breaks."""
        for _step in range(_MOST_STRETCHES):
            start = self.next_working(start)
            if start + duration <= self.closes:
                return start + duration
            duration -= self.closes - start
            start = self.closes
        end: i64 = self.calendar.end_of_work(start, duration)
        return end

    def next_fit(self, start: i64, duration: i64) -> i64:
        """The first start from `start` on at which a task of positive duration meets no break."""
        for _step in range(_MOST_STRETCHES):
            start = self.next_working(start)
            if start + duration <= self.closes:
                return start
            start = self.closes
        found: i64 = self.calendar.next_fit(start, duration)
        return found


@final
class AllHours:
    """Those of each machine, and those that bind a task in each mode whoever is chosen for it."""

    def __init__(self, plant: PlantArrays) -> None:
        model, table = plant.model, plant.model.constraints.table(Breaks)
        self.modes = plant.modes
        self.known: dict[frozenset[Break], Hours] = {}
        self.of_machine: list[Hours | None] = [None] * (plant.machine_count + 1)  # the last is for no machine
        for machine, breaks in model.breaks.items():
            self.of_machine[machine] = self.of(breaks)
        self.of_mode: list[Hours | None] = []  # left empty if the mode's machine says it all
        if table.extensions() or (table.calendars and plant.by_mode):
            for task, mode in all_modes(model):
                plant.limits.check()
                self.of_mode.append(
                    self.of(table.joined(table.owners(model, task, mode, mode.sure_machines)))
                )

    def of(self, breaks: list[Break]) -> Hours | None:
        distinct = frozenset(breaks)
        if distinct and distinct not in self.known:
            self.known[distinct] = Hours(Calendar(list(distinct)))
        return self.known.get(distinct)

    def in_mode(self, mode: i64) -> Hours | None:
        return self.of_mode[mode] if self.of_mode else self.of_machine[self.modes.item[mode]]

    def adds_breaks(self, mode: i64, machine: i64) -> bool:
        """Whether to hold this machine too would bind the task any further."""
        own, further = self.in_mode(mode), self.of_machine[machine]
        return (
            further is not None and further is not own and (own is None or not further.breaks <= own.breaks)
        )
