"""Machines on which each task starts as soon as the one before has ended and the setup is done."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

import attrs

from dueline.instances.constraint import NO_REACH, Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.constraints.setups import Setups
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.modes import used_machines
from dueline.instances.timing import Timing, lasting, sequences


@attrs.frozen
class NoIdle(TabularConstraint):
    """Not monotone: a task can fill a gap.

    It is an argument of `add_machine`, so JSON has it among the machines' keys and not in a section.
    """

    busy: list[int] = attrs.field(factory=list)  # the machines

    noun = Feature.NO_IDLE
    section = ""
    sees_jobs = False
    precedes_tasks = True

    def __bool__(self) -> bool:
        return bool(self.busy)

    def enter(self, model: Problem, machine: int) -> None:
        if not model.machines[machine].no_idle:
            model.machines[machine] = attrs.evolve(model.machines[machine], no_idle=True)
            self.busy.append(machine)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        setups, names = model.constraints.table(Setups), model.names
        for machine, tasks in sequences(timing, self.busy).items():
            for before, after in pairwise(lasting(timing, tasks)):
                idle = (
                    timing.starts[after] - timing.ends[before] - setups.between(model, machine, before, after)
                )
                if idle > 0:
                    fault = f"{model.machines[machine].name} idles for {model.time_scale.show_duration(idle)}"
                    yield f"{fault} between {names[before]} and {names[after]}"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self:
        return type(self)(list(self.busy))

    def words(self, model: Problem) -> Iterable[str]:
        return ()

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        return ["no idle time"] if users > 1 and model.machines[machine].no_idle else []

    def entries(self, model: Problem) -> Iterable[Any]:
        return ()

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        raise ModelError("no_idle is a key of a machine")

    @classmethod
    def draw(cls, dice: Dice) -> None:
        for machine in range(len(dice.model.machines)):
            if dice.chance(0.7):
                dice.model.constraints.table(cls).enter(dice.model, machine)

    def features(self, model: Problem) -> Iterable[str]:
        return [] if used_machines(model).isdisjoint(self.busy) else [self.noun]

    def machines(self, model: Problem) -> Iterable[int]:
        return self.busy

    def retimed(self, length: Retime, date: Retime) -> Self:
        return type(self)(list(self.busy))

    def mirrored(self, model: Problem) -> Self:
        return type(self)(list(self.busy))

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return (hosts[machine] for machine in self.busy)
