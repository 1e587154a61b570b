"""Finds the first room for one task among those already placed."""

from typing import final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.horizon import horizon
from dueline.search.local.lists.extras import Extras
from dueline.search.local.lists.hours import AllHours, Hours
from dueline.search.local.lists.lanes import Lanes
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.lists.supplies import Profiles, Stocks
from dueline.search.local.rows import zeros


def _lane_reach(plant: PlantArrays) -> i64:
    """How far back to look for gaps. Independent tasks leave none that another order would not close."""
    model = plant.model
    if plant.has_maximum_lags or len(plant.pinned):
        return 64
    has_ties = model.precedences or plant.by_mode or len(plant.groups.item) or len(plant.capacity)
    return 16 if has_ties or model.constraints.table(Breaks) else 0


@final
class Placer:
    """Minds all that a task holds or uses, with setups and breaks, but no dates or precedences."""

    def __init__(self, plant: PlantArrays) -> None:
        model = plant.model
        self.plant = plant
        self.modes, self.groups, self.needs = plant.modes, plant.groups, plant.needs
        self.lanes = Lanes(plant, _lane_reach(plant))
        self.profiles = Profiles(plant, max(16, min(400, 4_000_000 // (len(plant.needs.item) + 1))))
        self.stocks = Stocks(plant)
        self.hours = AllHours(plant)
        self.extras = Extras(plant, self.lanes, self.hours)
        self.pauses = zeros(plant.size)
        for index in model.pausing:
            self.pauses[index] = 1
        self.plain = zeros(plant.size)  # 1 for a task that needs only a machine, and one without breaks
        for task in range(plant.size):
            needs = plant.groups.count(task)
            for mode in range(self.modes.first[task], self.modes.first[task + 1]):
                row = plant.row(task, mode)
                needs += plant.needs.count(row) + plant.uses.count(row) + int(self._has_extras(mode))
                needs += int(self.hours.in_mode(mode) is not None)
            self.plain[task] = int(needs == 0)
        self.horizon: i64 = horizon(model)  # up to which costs are known not to overflow
        self.end: i64 = 0  # of the room last found
        self.work: i64 = 0

    def _has_extras(self, mode: i64) -> bool:
        return self.plant.by_mode and self.plant.wanted.count(mode) > 0

    def spent(self) -> i64:
        """The work so far, in nanoseconds or thereabouts."""
        return self.work + 4 * (self.lanes.steps + self.profiles.steps) + 700 * self.lanes.setups.asked

    def clear(self) -> None:
        self.lanes.clear()
        self.profiles.clear()
        self.stocks.clear()
        self.work += 3 * self.lanes.count

    def fit(self, task: i64, mode: i64, start: i64, least_end: i64) -> i64:
        """The first start from `start` on that ends at `least_end` or later; INFINITY if there is none."""
        machine, duration = self.modes.item[mode], self.modes.value[mode]
        self.work += 20
        if self.plain[task]:
            start = max(start, least_end - duration)
            if machine >= 0:
                start = self.lanes.fit(machine, mode, start, duration)
            self.end = start + duration
            return start if self.end <= self.horizon else INFINITY
        hours = self.hours.in_mode(mode) if duration else None
        if hours is not None and self.pauses[task] and least_end > start + duration:
            last_too_early: i64 = hours.calendar.start_of_work(least_end - 1, duration)
            start = max(start, last_too_early + 1)
        else:
            start = max(start, least_end - duration)
        start = max(start, self.stocks.ready(self.plant.row(task, mode)))
        # People whose shifts never meet would put the task off day by day, as far as the horizon.
        tries: i64 = 1000 + 4 * self.plant.size if self._has_extras(mode) else INFINITY
        while start <= self.horizon and tries > 0:
            tries -= 1
            self.end = start + duration
            if hours is not None and not hours.is_clear(start, duration):
                start = self._around_breaks(hours, task, start, duration)
            if self.end > self.horizon:
                break
            later = self._first_objection(task, mode, start, self.end - start)
            if later == start:
                return start
            start = later
        return INFINITY

    def _around_breaks(self, hours: Hours, task: i64, start: i64, duration: i64) -> i64:
        self.work += 1000
        if self.pauses[task]:
            self.end = hours.calendar.end_of_work(start, duration)
            start = hours.calendar.next_working(start)
        else:
            start = hours.calendar.next_fit(start, duration)
            self.end = start + duration
        return start

    def _first_objection(self, task: i64, mode: i64, start: i64, length: i64) -> i64:
        """`start` if everything the task needs is free then, and else a later time to try."""
        self.work += 25
        later = start
        if self.modes.item[mode] >= 0:
            later = self.lanes.fit(self.modes.item[mode], mode, later, length)
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            later = self.lanes.fit(self.groups.item[member], self.lanes.first_member + member, later, length)
        row = self.plant.row(task, mode)
        for use in range(self.needs.first[row], self.needs.first[row + 1]):
            if length and later <= self.horizon:
                later = self.profiles.fit(use, later, length)
        if later == start and self._has_extras(mode):
            later = self.extras.fit(mode, start, length)
        return later

    def insert(self, task: i64, mode: i64, start: i64) -> None:
        """Take the room that `fit` has just found."""
        lanes, end = self.lanes, self.end
        if self.modes.item[mode] >= 0:
            lanes.insert(self.modes.item[mode], mode, start, end)
        if self.plain[task]:
            return
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            lanes.insert(self.groups.item[member], lanes.first_member + member, start, end)
        row = self.plant.row(task, mode)
        if end > start:
            for use in range(self.needs.first[row], self.needs.first[row + 1]):
                self.profiles.insert(use, start, end)
        if self._has_extras(mode):
            self.extras.insert(mode, start, end)
        self.stocks.take(task, row, 1)

    def remove(self, task: i64, mode: i64) -> None:
        """Undo the last `insert` that still stands."""
        if self.modes.item[mode] >= 0:
            self.lanes.remove(self.modes.item[mode], mode)
        for member in range(self.groups.first[task], self.groups.first[task + 1]):
            self.lanes.remove(self.groups.item[member], self.lanes.first_member + member)
        row = self.plant.row(task, mode)
        if self.modes.value[mode]:
            for use in range(self.needs.first[row], self.needs.first[row + 1]):
                self.profiles.remove(use)
        if self._has_extras(mode):
            self.extras.remove(mode)
        self.stocks.take(task, row, -1)
