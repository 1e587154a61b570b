"""Tasks that must have the same machine, or different ones."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.constraints.assignments import DifferentMachines, SameMachine
from dueline.instances.entities import NO_MACHINE
from dueline.instances.model import Model
from dueline.search.local.lists.details import may_hold
from dueline.search.local.lists.extras import Extras
from dueline.search.local.lists.plant import NO_ROLE, PlantArrays
from dueline.search.local.rows import Entries, SparseRows


@final
class _Group:
    """`holders` counts, for each machine that is compared, the tasks placed that hold it."""

    def __init__(self, model: Model, record: SameMachine | DifferentMachines) -> None:
        self.is_same = isinstance(record, SameMachine)
        self.counts_extras = record.among is not None
        ways = {task: self._ways(model, task) for task in record.tasks}
        hosts = set(record.among or [host for own in ways.values() for host in own])
        self.holders: dict[int, int] = dict.fromkeys(hosts if self.is_same else hosts - {NO_MACHINE}, 0)
        self.placed: i64 = 0
        self.width: i64 = 0  # the number of machines that have holders
        sure = {task: own for task, own in ways.items() if task not in model.optional}
        # Looking ahead: the machines that all can have, or the one task that cannot do without a machine.
        self.common: set[int] = hosts.intersection(*sure.values())
        self.reserved: dict[int, int] = {
            min(own): task for task, own in sure.items() if len(own) == 1 and _always_holds(model, task, own)
        }

    def _ways(self, model: Model, task: int) -> set[int]:
        return may_hold(model, task) if self.counts_extras else {m.machine for m in model.modes_of(task)}

    def bans(self, task: int, machine: int) -> bool:
        if machine not in self.holders:
            return False
        if not self.is_same:
            return self.holders[machine] > 0 or self.reserved.get(machine, task) != task
        return self.holders[machine] == 0 if self.placed else machine not in self.common

    def take(self, machine: int, sign: int) -> None:
        if machine in self.holders:
            before = self.holders[machine]
            self.holders[machine] = before + sign
            self.width += int(before + sign > 0) - int(before > 0)

    def breaches(self) -> i64:
        total: i64 = 0
        for count in self.holders.values():
            if count:
                total += self.placed - count if self.is_same else count - 1
        return total


def _always_holds(model: Model, task: int, hosts: set[int]) -> bool:
    return all(hosts.issubset((mode.machine, *mode.sure_machines)) for mode in model.modes_of(task))


@final
class Assignments:
    """Steers the choice of modes and of extras, and counts what is broken all the same."""

    def __init__(self, plant: PlantArrays, extras: Extras) -> None:
        model = plant.model
        records: list[SameMachine | DifferentMachines] = [
            *model.constraints.of(SameMachine),
            *model.constraints.of(DifferentMachines),
        ]
        entries = Entries()
        for at, record in enumerate(records):
            for task in record.tasks:
                entries.add(task, at, 0)
        self.of_task = SparseRows(plant.size, entries)
        self.groups = [_Group(model, record) for record in records]
        self.machine: vec[i64] = plant.modes.item
        self.candidates = plant.candidates
        self.has_extras = plant.by_mode
        self.extras = extras
        self.steps: i64 = 0

    def clear(self) -> None:
        for group in self.groups:
            group.holders = dict.fromkeys(group.holders, 0)
            group.placed = group.width = 0

    def objections(self, task: i64, mode: i64) -> i64:
        """How many groups the mode's own machine goes against."""
        count: i64 = 0
        machine = self.machine[mode]
        may_add = self.has_extras and self.candidates.count(mode) > 0
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            group = self.groups[self.of_task.item[at]]
            stays_out = group.is_same and group.width > 0 and not may_add and machine not in group.holders
            count += int(stays_out or group.bans(task, machine))
            self.steps += 20
        return count

    def bans_extra(self, task: i64, machine: i64) -> bool:
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            group = self.groups[self.of_task.item[at]]
            self.steps += 20
            if group.counts_extras and group.bans(task, machine):
                return True
        return False

    def take(self, task: i64, mode: i64, sign: i64) -> None:
        """With a sign of -1, give back."""
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            group = self.groups[self.of_task.item[at]]
            group.placed += sign
            group.take(self.machine[mode], sign)
            if group.counts_extras and self.has_extras:
                for entry in range(self.candidates.first[mode], self.candidates.first[mode + 1]):
                    if self.extras.role[entry] != NO_ROLE:
                        group.take(self.candidates.item[entry], sign)
            self.steps += 40

    def breaches(self) -> i64:
        total: i64 = 0
        for group in self.groups:
            total += group.breaches()
        return total
