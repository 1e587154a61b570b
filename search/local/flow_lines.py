"""Heads and tails in a flow shop, which rate a job in all places of an order at once (Taillard, 1990)."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.blocking import Blocking
from dueline.search.local.lists.plant import PlantArrays
from dueline.search.local.lists.setups import NOTHING, SetupCache
from dueline.search.local.rows import zeros


@final
class FlowLine:
    """Row k is for the place after the first k jobs: when they leave each stage, and the others' tails.

    Times count from the common release. With `blocks`, a job leaves a stage as it starts the next.
    """

    def __init__(self, plant: PlantArrays, chains: list[list[int]]) -> None:
        model = plant.model
        self.stages: i64 = len(chains[0])
        self.origin: i64 = model.releases[0]
        self.task = vec[i64]([task for chain in chains for task in chain])  # by job and stage
        self.duration = vec[i64]([model.durations[task] for chain in chains for task in chain])
        self.setups = SetupCache(plant)
        self.has_setups = vec[i64]([self.setups.used[plant.modes.item[task]] for task in chains[0]])
        self.blocks: bool = bool(model.constraints.of(Blocking))
        self.is_plain: bool = not (self.blocks or model.setups)
        cells = (len(chains) + 1) * self.stages
        self.ends, self.tails = zeros(cells), zeros(cells)
        self.starts = zeros(cells)  # of the job before the place; not kept on a plain line

    def setup(self, stage: i64, before: i64, after: i64) -> i64:
        """Between two jobs. NOTHING stands for the beginning, and for the end."""
        if self.has_setups[stage] == 0 or after == NOTHING:
            return 0
        task = self.task[after * self.stages + stage]
        if before == NOTHING:
            initial = self.setups.between(NOTHING, task)
            return max(initial - self.origin, i64(0)) if initial else initial
        return self.setups.between(self.task[before * self.stages + stage], task)

    def measure(self, order: vec[i64], count: i64) -> i64:
        """Fill the rows for the first `count` jobs of the order, and return their makespan."""
        stages = self.stages
        for stage in range(stages):
            self.tails[count * stages + stage] = 0
        if self.is_plain:
            self._measure_plainly(order, count)
        for at in range(i64(0) if self.is_plain else count):
            back = count - 1 - at
            self._follow(at, order[at - 1] if at else i64(NOTHING), order[at])
            self._lead(back, order[back], order[back + 1] if at else i64(NOTHING))
        return self.ends[(count + 1) * stages - 1]

    def _measure_plainly(self, order: vec[i64], count: i64) -> None:
        stages, duration, ends, tails = self.stages, self.duration, self.ends, self.tails
        for at in range(count):
            back = count - 1 - at
            end: i64 = 0
            tail: i64 = 0
            for stage in range(stages):
                mirror = stages - 1 - stage
                end = max(end, ends[at * stages + stage]) + duration[order[at] * stages + stage]
                tail = (
                    max(tail, tails[(back + 1) * stages + mirror]) + duration[order[back] * stages + mirror]
                )
                ends[(at + 1) * stages + stage] = end
                tails[back * stages + mirror] = tail

    def _follow(self, at: i64, before: i64, job: i64) -> None:
        stages, ends = self.stages, self.ends
        end: i64 = 0
        for stage in range(stages):
            cell = (at + 1) * stages + stage
            start = max(end, ends[cell - stages] + self.setup(stage, before, job))
            end = start + self.duration[job * stages + stage]
            self.starts[cell] = start
            ends[cell] = end
            if self.blocks and stage:
                ends[cell - 1] = start

    def _lead(self, at: i64, job: i64, after: i64) -> None:
        stages, tails = self.stages, self.tails
        tail: i64 = 0
        for stage in range(stages - 1, i64(-1), -1):
            behind = (at + 1) * stages + stage
            if not self.blocks or stage == stages - 1:
                tail = max(tail, self.setup(stage, job, after) + tails[behind])
            tail += self.duration[job * stages + stage]
            if self.blocks and stage:
                tail = max(tail, self.setup(stage - 1, job, after) + tails[behind - 1])
            tails[behind - stages] = tail

    def length_with(self, job: i64, at: i64, most: i64) -> i64:
        """The makespan with one more job in this place of a plain line, or else some value beyond `most`."""
        stages = self.stages
        end: i64 = 0
        length: i64 = 0
        for stage in range(stages):
            end = max(end, self.ends[at * stages + stage]) + self.duration[job * stages + stage]
            length = max(length, end + self.tails[at * stages + stage])
            if length > most:
                break
        return length

    def length_between(self, before: i64, job: i64, after: i64, at: i64, most: i64) -> i64:
        """The same on any line."""
        stages, cell = self.stages, at * self.stages
        end: i64 = 0
        length: i64 = 0
        onward: i64 = -INFINITY  # from leaving the stage before
        for stage in range(stages):
            start = max(end, self.ends[cell + stage] + self.setup(stage, before, job))
            if self.blocks:
                length = max(length, start + onward)
            end = start + self.duration[job * stages + stage]
            onward = self.setup(stage, job, after) + self.tails[cell + stage]
            length = max(length, end + onward)
            if length > most:
                break
        return length
