"""Timing by the builder, which knows every constraint but places the whole list again for each move."""

from typing import final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

from dueline.instances.schedule import Schedule
from dueline.search.local.lists.builder import Builder, schedule_of
from dueline.search.local.lists.plant import ANY_MODE
from dueline.search.local.rows import copy_into
from dueline.search.local.sequences.orders import Sequences
from dueline.search.local.sequences.timer import Timer


@final
class RebuildingTimer(Timer):
    """A task may fill an earlier gap, so the lanes only suggest moves."""

    def __init__(self, sequences: Sequences, random: Random, builder: Builder) -> None:
        super().__init__(sequences, random)
        self.is_incremental = False
        self.builder = builder
        self.spent_before = builder.placer.spent()
        # Between two trials the builder may hold one that was turned down.
        self.is_on_trial = False
        self.kept_modes, self.kept_roles = builder.mode[:], builder.placer.extras.role[:]
        self.kept_setup_time: i64 = 0
        self.best_times, self.best_modes = self.time[:], builder.mode[:]
        self.best_roles = builder.placer.extras.role[:]

    def clear(self) -> None:
        super().clear()
        for task in self.layout.plant.pinned:
            self.builder.wish[task] = ANY_MODE
        self.spent_before = self.builder.placer.spent()
        self.builder.begin()

    def probe(self, task: i64, mode: i64, start: i64) -> i64:
        if self.layout.plant.is_pinned(task):
            return start
        self.builder.wish[task] = mode
        return self.builder.probe(task)

    def append(self, task: i64, mode: i64, time: i64) -> None:
        builder = self.builder
        self.sequences.put_in(task, mode, self.sequences.earlier[self.size], self.size)
        self.sequences.keep()
        if not self.layout.plant.is_pinned(task):
            builder.wish[task] = mode
            builder.add(task)
        self.time[2 * task] = builder.time[2 * task]
        self.time[2 * task + 1] = builder.time[2 * task + 1]

    def close(self) -> None:
        if len(self.layout.plant.pinned) or self.builder.placer.job_orders is not None:
            self.sweep(0)  # the builder does not take such a list as it comes
        else:
            self.builder.finish()
            self._read_builder()
        self.keep()

    def sweep(self, count: i64) -> bool:
        self.spent_before = self.builder.placer.spent()
        copy_into(self.builder.wish, self.sequences.mode)
        self.builder.build(self.sequences.listed())
        self._read_builder()
        return True

    def _read_builder(self) -> None:
        time = self.builder.time
        copy_into(self.time, time)
        for task in range(self.size):
            if time[2 * task] != self.kept[2 * task] or time[2 * task + 1] != self.kept[2 * task + 1]:
                self.visited.push(task)
        self.excess = self.builder.excess
        self.is_on_trial = True
        self.work += 300 + 10 * self.size + self.builder.placer.spent() - self.spent_before

    def keep(self) -> None:
        copy_into(self.kept, self.time)
        copy_into(self.kept_modes, self.builder.mode)
        copy_into(self.kept_roles, self.builder.placer.extras.role)
        self.kept_setup_time = self.setup_time()
        self.kept_excess = self.excess
        self.is_on_trial = False
        self.visited.size = 0
        self.sequences.keep()

    def undo(self) -> None:
        copy_into(self.time, self.kept)
        self.excess = self.kept_excess
        self.is_on_trial = False
        self.visited.size = 0
        self.sequences.undo()

    def setup_time(self) -> i64:
        return self.builder.placer.lanes.setup_time() if self.is_on_trial else self.kept_setup_time

    def modes(self) -> vec[i64]:
        return self.builder.mode if self.is_on_trial else self.kept_modes

    def remember(self) -> None:
        copy_into(self.best_times, self.kept)
        copy_into(self.best_modes, self.kept_modes)
        copy_into(self.best_roles, self.kept_roles)

    def schedule(self) -> Schedule:
        return schedule_of(self.layout.plant, self.best_modes, self.best_times, self.best_roles)
