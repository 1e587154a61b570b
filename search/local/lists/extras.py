"""Finds the further machines and people that a task needs, among those that are free."""

from typing import Final, final

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled
from dueline.search.local.lists.hours import AllHours, Hours
from dueline.search.local.lists.lanes import Lanes
from dueline.search.local.lists.lengths import after_last_break
from dueline.search.local.lists.plant import NO_ROLE, PlantArrays
from dueline.search.local.rows import zeros

_STEPS_PER_CANDIDATE: Final = 4


@final
class Extras:
    """`role` says, for each entry of `plant.candidates`, which of its mode's needs that machine meets.

    Candidates are taken in their order, and those taken change roles where that lets in one more. So the
    needs are met whenever the free machines can meet them.
    """

    def __init__(self, plant: PlantArrays, lanes: Lanes, hours: AllHours) -> None:
        self.candidates, self.wanted = plant.candidates, plant.wanted
        self.lanes = lanes
        self.modes = plant.modes
        self.pause: i64 = 0  # of the task being fitted
        self.hours: list[Hours | None] = []  # by entry, where the machine has breaks beyond those of the mode
        for mode in range(self.candidates.size):
            for entry in range(self.candidates.first[mode], self.candidates.first[mode + 1]):
                machine = self.candidates.item[entry]
                self.hours.append(hours.of_machine[machine] if hours.adds_breaks(mode, machine) else None)
        self.role = filled(len(plant.candidates.item), NO_ROLE)
        self.banned = zeros(len(self.role))
        self.vacancies = zeros(64)  # by need
        self.tried: i64 = 0  # the needs that one search for a vacancy has been through, a bit each

    def fit(self, mode: i64, start: i64, length: i64, until: i64) -> i64:
        """`start` if the needs can be met then, and else a later time to try."""
        first, last = self.candidates.first[mode], self.candidates.first[mode + 1]
        self.pause = max(length - max(self.modes.value[mode], i64(1)), i64(0))
        missing: i64 = 0
        for need in range(self.wanted.first[mode], self.wanted.first[mode + 1]):
            self.vacancies[self.wanted.item[need]] = self.wanted.value[need]
            missing += self.wanted.value[need]
        for entry in range(first, last):
            self.role[entry] = NO_ROLE
        later: i64 = INFINITY
        for entry in range(first, last):
            free = INFINITY if self.banned[entry] else self._free_from(entry, start, length, until)
            self.tried = 0
            if free > start:
                later = min(later, free)
            elif self._take(entry, first, entry):
                missing -= 1
                if missing == 0:
                    return start
        return later

    def _free_from(self, entry: i64, start: i64, length: i64, until: i64) -> i64:
        """The hours of the task's mode have been seen to. It must miss all other breaks."""
        machine = self.candidates.item[entry]
        hours = self.hours[entry]
        self.lanes.steps += _STEPS_PER_CANDIDATE
        if length and hours is not None:
            if not hours.is_clear(start, length):
                self.lanes.steps += 15
                # After its pause the task is shorter, and may fit a shift that is too short for it now.
                return hours.next_fit(start + self.pause, length - self.pause)
            if until > start + length and not hours.is_clear(start, until - start):
                self.lanes.steps += 250
                return after_last_break(hours, until)
        return self.lanes.fit(machine, self.lanes.first_extra + entry, start, length, until)

    def _take(self, entry: i64, first: i64, last: i64) -> bool:
        """Give the candidate a role: if need be, that of one from `first` to `last` who can take another."""
        open_needs = self.candidates.value[entry] & ~self.tried
        if not open_needs:
            return False
        self.tried |= open_needs
        need: i64 = 0
        while open_needs >> need:
            if open_needs >> need & 1 and self.vacancies[need]:
                self.vacancies[need] -= 1
                self.role[entry] = need
                return True
            need += 1
        for other in range(first, last):
            need = self.role[other]
            if need != NO_ROLE and open_needs >> need & 1 and self._take(other, first, last):
                self.role[entry] = need
                return True
        self.lanes.steps += last - first
        return False

    def insert(self, mode: i64, start: i64, end: i64) -> None:
        """Take the machines that `fit` has just found."""
        for entry in range(self.candidates.first[mode], self.candidates.first[mode + 1]):
            if self.role[entry] != NO_ROLE:
                self.lanes.insert(self.candidates.item[entry], self.lanes.first_extra + entry, start, end)

    def remove(self, mode: i64) -> None:
        for entry in range(self.candidates.first[mode], self.candidates.first[mode + 1]):
            if self.role[entry] != NO_ROLE:
                self.lanes.remove(self.candidates.item[entry], self.lanes.first_extra + entry)
