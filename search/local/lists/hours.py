"""Compiled fronts for the calendars, which are asked only when a task meets a break."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.constraints.breaks import Breaks
from dueline.instances.downtime import Break
from dueline.propagators.calendar import Calendar
from dueline.search.local.lists.details import all_modes
from dueline.search.local.lists.plant import PlantArrays


@final
class Hours:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.breaks: frozenset[Break] = frozenset(calendar.breaks)
        self.starts = vec[i64](calendar.starts)
        self.ends = vec[i64](calendar.ends)
        self.repeats: bool = calendar.repeats
        self.cycle_start: i64 = calendar.cycle_start
        self.period: i64 = calendar.period

    def is_clear(self, start: i64, duration: i64) -> bool:
        """Whether [start, start + duration) meets no break."""
        if start > self.cycle_start:
            start = self.cycle_start + (start - self.cycle_start) % self.period
        low: i64 = 0
        high: i64 = len(self.ends)
        while low < high:
            middle = (low + high) >> 1
            if self.ends[middle] <= start:
                low = middle + 1
            else:
                high = middle
        return not self.repeats if low == len(self.ends) else start + duration <= self.starts[low]


@final
class AllHours:
    """Those of each machine, and those that bind a task in each mode whoever is chosen for it."""

    def __init__(self, plant: PlantArrays) -> None:
        model, table = plant.model, plant.model.constraints.table(Breaks)
        self.modes = plant.modes
        self.known: dict[frozenset[Break], Hours] = {}
        self.of_machine: list[Hours | None] = [None] * (plant.machine_count + 1)  # the last is for no machine
        for machine, breaks in model.breaks.items():
            self.of_machine[machine] = self._of(breaks)
        self.of_mode: list[Hours | None] = []  # left empty if the mode's machine says it all
        if table.extensions() or (table.calendars and plant.by_mode):
            for task, mode in all_modes(model):
                plant.limits.check()
                self.of_mode.append(
                    self._of(table.joined(table.owners(model, task, mode, mode.sure_machines)))
                )

    def _of(self, breaks: list[Break]) -> Hours | None:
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
