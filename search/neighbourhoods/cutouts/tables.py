"""The tables that speak of all tasks or machines. A cut looks up its own rows, and no others."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

from dueline.instances.constraints.batches import Batches
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.no_idle import NoIdle
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.resources import Resources
from dueline.instances.constraints.setups import Setups
from dueline.instances.constraints.working_setups import WorkingSetups
from dueline.instances.downtime import Break, BreakIndex
from dueline.instances.modes import tasks_by_machine, used_machines
from dueline.instances.owners import EVERY_TASK, MACHINE, RESOURCE, TASK, Owner
from dueline.instances.schedule import Schedule
from dueline.search.neighbourhoods.cutouts.cut import Cutout, Cutter
from dueline.search.run import Run


def _rows(cut: Cutout, table: dict[int, int]) -> dict[int, int]:
    """Those of all but the ghosts, by place."""
    return {cut.place[task]: table[task] for task in cut.free | cut.held if task in table}


class DateLimitCutter(Cutter):
    def carry(self, cut: Cutout) -> None:
        whole, part = self.records[0], cut.model.constraints.table(DateLimits)
        for at, time in _rows(cut, whole.latest_starts).items():
            part.enter(at, min(time, part.latest_starts.get(at, time)), None)
        for at, time in _rows(cut, whole.earliest_ends).items():
            part.enter(at, None, max(time, part.earliest_ends.get(at, time)))


class PinCutter(Cutter):
    def carry(self, cut: Cutout) -> None:
        cut.model.constraints.add(Pins(_rows(cut, self.records[0].starts)))


class BatchCutter(Cutter):
    def carry(self, cut: Cutout) -> None:
        limits, used = self.records[0].limits, sorted(used_machines(cut.model))
        part = Batches(
            {host: limits[host] for host in used if host in limits}, _rows(cut, self.records[0].sizes)
        )
        cut.model.constraints.add(part)


class NoIdleCutter(Cutter):
    """On a machine that no free task can hold, the cut has stray tasks, which are not truly neighbours."""

    def carry(self, cut: Cutout) -> None:
        cut.model.constraints.add(
            NoIdle([host for host in sorted(cut.machines) if self.model.machines[host].no_idle])
        )


class WorkingSetupCutter(Cutter):
    def carry(self, cut: Cutout) -> None:
        cut.model.constraints.add(WorkingSetups(cut.machines & self.records[0].hosts))


class SetupCutter(Cutter):
    """As for idling, only the machines of the free tasks count."""

    def carry(self, cut: Cutout) -> None:
        times, hosted, tasks = self.records[0].times, tasks_by_machine(cut.model), list(cut.place)
        part = Setups()
        for machine in sorted(host for host in cut.machines if host in times):
            sides: dict[Any, Any] = {tasks[at]: at for at, _ in hosted[machine]}
            sides |= {
                name: name for at, _ in hosted[machine] if (name := cut.model.families.get(at)) is not None
            }
            firsts = sides if machine in cut.preceded else {None: None} | sides
            cut.looked_at += 2 * len(sides) ** 2
            table = times[machine]
            part.times[machine] = {
                (firsts[a], sides[b]): table[a, b] for a, b in product(firsts, sides) if (a, b) in table
            }
        cut.model.constraints.add(part)


class BreakCutter(Cutter):
    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        super().__init__(run, whole, records)
        self.index_of = cache(lambda owner: BreakIndex(records[0].of(owner)))

    def carry(self, cut: Cutout) -> None:
        whole, part, (opens, closes) = self.records[0], Breaks(), cut.hull()
        if (cut.machines & self.model.constraints.table(WorkingSetups).hosts) - cut.preceded:
            opens = min(opens, 0)  # from where an initial setup counts its working time
        owners: list[Owner] = [EVERY_TASK, *((RESOURCE, resource) for resource in whole.of_resources)]
        owners += ((MACHINE, host) for host in sorted(used_machines(cut.model)) if host in whole.calendars)
        for owner in owners:
            part.enter([owner], self.index_of(owner).near(opens - 1, closes + 1))
        for task in cut.free | cut.held:
            part.enter([(TASK, cut.place[task])], whole.of_tasks.get(task, ()))
        cut.model.constraints.add(part)


class ResourceCutter(Cutter):
    def __init__(self, run: Run, whole: Schedule, records: list[Any]) -> None:
        super().__init__(run, whole, records)
        changes = records[0].changes
        self.ranks = {
            at: {change.times: rank for rank, change in enumerate(own)} for at, own in changes.items()
        }
        self.indexes = {at: BreakIndex(list(ranks)) for at, ranks in self.ranks.items()}

    def carry(self, cut: Cutout) -> None:
        whole, (opens, closes) = self.records[0], cut.hull()
        part = Resources(whole.resources, [_rows(cut, own) for own in whole.demands], {}, whole.released)
        cut.looked_at += len(whole.demands) * len(cut.place)
        for resource, index in self.indexes.items():
            near: Sequence[Break] = index.near(opens - 1, closes + 1)
            if ranks := sorted(self.ranks[resource][times] for times in near):
                part.changes[resource] = [whole.changes[resource][rank] for rank in ranks]
        cut.model.constraints.add(part)
