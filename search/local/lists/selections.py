"""Rules on which tasks run, and in which ways: choices, selections and implications."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.constraints.implication import Implication, WayToRun
from dueline.instances.constraints.selection import Quota, Selection
from dueline.search.local.lists.plant import ANY_MODE, NO_ROLE, SKIP, UNSET, PlantArrays
from dueline.search.local.rows import Entries, SparseRows

_OWN: Final = -1  # in place of an entry of the candidates: the mode alone is that way to run
_ALWAYS: Final = -1  # in place of the task on which a quota depends
_ALL_OR_NONE: Final = 0
_AT_LEAST_ONE: Final = 1
_EXACTLY_ONE: Final = 2
_QUOTAS: Final = [Quota.ALL_OR_NONE, Quota.AT_LEAST_ONE, Quota.EXACTLY_ONE]


@final
class Quotas:
    def __init__(self, plant: PlantArrays) -> None:
        records = [Selection(Quota.EXACTLY_ONE, rivals) for rivals in plant.rivals]
        records += plant.model.constraints.of(Selection)
        entries = Entries()
        for at, record in enumerate(records):
            for task in record.tasks:
                entries.add(at, task, 0)
        self.members = SparseRows(len(records), entries)
        self.quota = vec[i64]([_QUOTAS.index(record.quota) for record in records])
        self.only_if = vec[i64]([_ALWAYS if one.only_if is None else one.only_if for one in records])

    def breaches(self, modes: vec[i64]) -> i64:
        """The number of tasks that would have to be added or skipped, for each rule on its own."""
        total: i64 = 0
        for rule in range(self.members.size):
            if self.only_if[rule] != _ALWAYS and modes[self.only_if[rule]] == SKIP:
                continue
            count: i64 = 0
            for at in range(self.members.first[rule], self.members.first[rule + 1]):
                count += int(modes[self.members.item[at]] != SKIP)
            if self.quota[rule] == _ALL_OR_NONE:
                total += min(count, self.members.count(rule) - count)
            elif count == 0 or self.quota[rule] == _EXACTLY_ONE:
                total += max(count - 1, 1 - count)
        return total


@final
class Implications:
    """Rule r has the ways from `first[r]` up to `first[r + 1]`, of which the first is its premise."""

    def __init__(
        self, plant: PlantArrays, wish: vec[i64], mode: vec[i64], time: vec[i64], role: vec[i64]
    ) -> None:
        self.wish, self.mode, self.time, self.role = wish, mode, time, role
        ways: list[WayToRun] = []
        first, rules, takers = [0], Entries(), Entries()
        for at, record in enumerate(plant.model.constraints.of(Implication)):
            ways += [record.premise, *record.consequences]
            first.append(len(ways))
            for task in sorted({way.task for way in ways[first[at] :]}):
                rules.add(task, at, 0)
        for at, way in enumerate(ways):
            _enter_takers(plant, takers, at, way)
        self.first, self.task = vec[i64](first), vec[i64]([way.task for way in ways])
        self.of_task = SparseRows(plant.size, rules)
        self.takers = SparseRows(len(ways), takers)  # by way: (mode, the entry of the candidates to be held)

    def objections(self, task: i64, mode: i64) -> i64:
        """How many rules could no longer be met if the task were placed in this mode."""
        count: i64 = 0
        for at in range(self.of_task.first[task], self.of_task.first[task + 1]):
            rule = self.of_task.item[at]
            premise = self.first[rule]
            is_broken = self._admits(premise, mode) if self.task[premise] == task else self._is_taken(premise)
            for way in range(premise + 1, self.first[rule + 1]):
                if self._admits(way, mode) if self.task[way] == task else self._is_possible(way):
                    is_broken = False
            count += int(is_broken)
        return count

    def breaches(self) -> i64:
        count: i64 = 0
        for rule in range(len(self.first) - 1):
            is_broken = self._is_taken(self.first[rule])
            for way in range(self.first[rule] + 1, self.first[rule + 1]):
                is_broken = is_broken and not self._is_taken(way)
            count += int(is_broken)
        return count

    def _admits(self, way: i64, mode: i64) -> bool:
        for at in range(self.takers.first[way], self.takers.first[way + 1]):
            if self.takers.item[at] == mode:
                return True
        return False

    def _is_taken(self, way: i64) -> bool:
        task = self.task[way]
        for at in range(self.takers.first[way], self.takers.first[way + 1]):
            if self.time[2 * task] != UNSET and self.takers.item[at] == self.mode[task]:
                entry = self.takers.value[at]
                if entry == _OWN or self.role[entry] != NO_ROLE:
                    return True
        return False

    def _is_possible(self, way: i64) -> bool:
        task = self.task[way]
        if self.time[2 * task] != UNSET:
            return self._is_taken(way)
        return self.wish[task] == ANY_MODE or self._admits(way, self.wish[task])


def _enter_takers(plant: PlantArrays, takers: Entries, row: i64, way: WayToRun) -> None:
    for at, mode in enumerate(plant.model.modes_of(way.task)):
        number = plant.modes.first[way.task] + at
        if way.mode is not None and way.mode != mode.name:
            continue
        if way.machine is None or way.machine == mode.machine:
            takers.add(row, number, _OWN)
        elif plant.by_mode:
            for entry in range(plant.candidates.first[number], plant.candidates.first[number + 1]):
                if plant.candidates.item[entry] == way.machine:
                    takers.add(row, number, entry)
