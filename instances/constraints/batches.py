"""Batch machines, such as ovens: tasks of one family run together, from one start to one end."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    NO_REACH,
    Dice,
    Place,
    Problem,
    Reach,
    Retime,
    TabularConstraint,
    Topic,
)
from dueline.instances.constraints.setups import Setups
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.modes import tasks_by_machine, used_machines
from dueline.instances.phrases import named
from dueline.instances.timing import Timing, overlaps, sequences
from dueline.instances.values import refuse_large_sum

USUAL_SIZE = 1


@attrs.frozen
class Batches(TabularConstraint):
    """Tasks without a family may share a batch too. One of length 0 is in no batch, and takes no room.

    They are arguments of `add_machine` and `add_task`, so JSON has them among those keys, not in a section.
    """

    limits: dict[int, int] = attrs.field(factory=dict)  # by machine: the most that a batch's sizes come to
    sizes: dict[int, int] = attrs.field(factory=dict)  # by task, unless it is the usual one

    noun = Feature.BATCHES
    section = ""
    sees_jobs = False
    topic = Topic.MACHINES
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.limits or self.sizes)

    def enter(self, model: Problem, machine: int, limit: int) -> None:
        model.machines[machine] = attrs.evolve(model.machines[machine], batch=limit)
        self.limits[machine] = limit

    def size_of(self, task: int) -> int:
        return self.sizes.get(task, USUAL_SIZE)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        names, show = model.names, model.time_scale.show_any_time
        for machine, order in sequences(timing, self.limits).items():
            host, found = model.machines[machine].name, batches_in(timing, order)
            for first, second in overlaps(timing, [batch[0] for batch in found]):
                fault = (
                    f"{names[first]} and {names[second]} overlap on {host} at {show(timing.starts[second])}"
                )
                yield f"{fault}, but do not start and end together"
            for batch in found:
                if (start := timing.starts[batch[0]]) < timing.ends[batch[0]]:
                    where = f"the batch of {named(model, batch)} on {host} at {show(start)}"
                    yield from (f"{where} {fault}" for fault in self._faults(model, machine, batch))

    def _faults(self, model: Problem, machine: int, batch: list[int]) -> Iterator[str]:
        if len({model.families.get(task) for task in batch}) > 1:
            yield "mixes families"
        if (total := sum(map(self.size_of, batch))) > self.limits[machine]:
            yield f"has size {total}, but there is room for {self.limits[machine]}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def refuse_overflow(self, model: Problem) -> None:
        total = sum(self.sizes.values()) + model.size
        refuse_large_sum(total * model.size, "the sizes times the number of tasks")

    def restricted(self, place: Place) -> Self:
        return type(self)(dict(self.limits), {place[t]: size for t, size in self.sizes.items() if t in place})

    def words(self, model: Problem) -> Iterable[str]:
        return ()

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        if not users or machine not in self.limits:
            return []
        return [f"batches{' of one family' * bool(model.families)} up to size {self.limits[machine]}"]

    def entries(self, model: Problem) -> Iterable[Any]:
        return ()

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        return ((task, "size", size) for task, size in self.sizes.items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        raise ModelError("batch is a key of a machine")

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Many of the tasks get lengths and families that let them meet."""
        model, random, table = dice.model, dice.random, dice.model.constraints.table(cls)
        hosted, setups = tasks_by_machine(model), model.constraints.table(Setups).times
        for machine in dice.some(model.machines) if model.machines else ():
            table.enter(model, machine.index, limit := random.randint(2, 5))
            for key in [key for key in setups.get(machine.index, ()) if int in map(type, key)]:
                del setups[machine.index][key]
            usual = dice.length(1, dice.longest)
            for task, _ in hosted[machine.index]:
                if (size := random.choice((0, 1, 1, 1, 2, 2, limit - 1, limit))) != USUAL_SIZE:
                    table.sizes[task] = size
                if dice.chance(0.5):
                    model.families[task] = random.choice("aab")
                _draw_length(dice, task, usual)

    def features(self, model: Problem) -> Iterable[str]:
        return [] if used_machines(model).isdisjoint(self.limits) else [self.noun]

    def count(self, model: Problem) -> int:
        return 4 * model.size

    def shared_machines(self) -> Iterable[int]:
        return self.limits

    def machines(self, model: Problem) -> Iterable[int]:
        return self.limits

    def retimed(self, length: Retime, date: Retime) -> Self:
        return type(self)(dict(self.limits), dict(self.sizes))

    def mirrored(self, model: Problem) -> Self:
        return type(self)(dict(self.limits), dict(self.sizes))

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterator[Hashable]:
        yield from (("machine", hosts[machine], limit) for machine, limit in self.limits.items())
        yield from (
            ("task", task, self.size_of(task), model.families.get(task)) for task in range(model.size)
        )


def batches_in(timing: Timing, order: list[int]) -> list[list[int]]:
    """Tasks in order of time, grouped by their start and end."""
    return [list(batch) for _, batch in groupby(order, lambda task: (timing.starts[task], timing.ends[task]))]


def _draw_length(dice: Dice, task: int, usual: int) -> None:
    modes = dice.model.modes_of(task)
    if dice.chance(0.4):
        modes = tuple(mode._replace(duration=usual) for mode in modes)
    elif dice.chance(0.7):
        modes = tuple(mode._replace(leeway=dice.random.choice((None, dice.length(1, 3)))) for mode in modes)
    dice.model.set_modes(task, modes)
