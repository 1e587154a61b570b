"""One way of running a task that calls for one of some ways of running others."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self

import attrs

from dueline.instances.constraint import (
    Dice,
    Place,
    Problem,
)
from dueline.instances.constraints.pins import Pins
from dueline.instances.entities import NO_MACHINE, Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, given, typed
from dueline.instances.modes import can_run_on
from dueline.instances.relation import Relation, as_list
from dueline.instances.timing import Timing, held_by
from dueline.instances.values import name_of

Stated = Task | str | tuple[Task | str, Machine | str]
"""A task, or a task with one of its machines or the name of one of its modes."""


class WayToRun(NamedTuple):
    """That a task runs; and, where given, that it holds this machine, or is in the mode of this name."""

    task: int
    machine: int | None = None
    mode: str | None = None

    @classmethod
    def of(cls, model: Problem, stated: Stated) -> Self:
        if isinstance(stated, Task | str):
            return cls(model.index_of(stated))
        if not (isinstance(stated, tuple | list) and len(stated) == 2):
            raise ModelError(f"expected a task, or a task with a mode or a machine, not {stated!r}")
        task, how = model.index_of(stated[0]), stated[1]
        ways = (
            [cls(task, machine=model.machine(how).index)]
            if isinstance(how, Machine)
            else _named(model, task, how)
        )
        label = repr(how.name if isinstance(how, Machine) else how)
        possible = [way for way in ways if way.is_possible(model)]
        if len(possible) > 1:
            raise ModelError(f"{label} is a mode of task {model.names[task]!r} and a machine; rename one")
        if not possible:
            raise ModelError(f"task {model.names[task]!r} has no mode or machine {label}")
        return cls(*possible[0])

    def is_possible(self, model: Problem) -> bool:
        if self.machine is not None:
            return can_run_on(model, self.task, self.machine)
        return self.mode is None or any(mode.name == self.mode for mode in model.modes_of(self.task))

    def is_taken(self, timing: Timing) -> bool:
        holds = self.machine is None or self.machine in held_by(timing, self.task)
        return self.task not in timing.skipped and holds and self.mode in (None, timing.modes.get(self.task))

    def phrase(self, model: Problem) -> str:
        where = "" if self.machine is None else f" on {model.machines[self.machine].name}"
        return model.names[self.task] + where + ("" if self.mode is None else f" in mode {self.mode}")

    def entry(self, model: Problem) -> Any:
        host = None if self.machine is None else model.machines[self.machine].name
        return given(task=model.names[self.task], machine=host, mode=self.mode)


@attrs.frozen
class Implication(Relation):
    """With no `consequences`, the `premise` is ruled out."""

    premise: WayToRun
    consequences: tuple[WayToRun, ...]

    noun = Feature.IMPLICATIONS
    section = "implications"

    @classmethod
    def of(cls, model: Problem, premise: Stated, consequences: Iterable[Stated]) -> Self:
        if isinstance(consequences, tuple) and any(isinstance(part, Machine) for part in consequences):
            raise ModelError(f"expected a list of (task, mode or machine) pairs, not {consequences!r}")
        stated = as_list(consequences, "tasks, each perhaps with a mode or a machine")
        return cls(
            WayToRun.of(model, premise), tuple(dict.fromkeys(WayToRun.of(model, one) for one in stated))
        )

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        if self.premise.is_taken(timing) and not any(way.is_taken(timing) for way in self.consequences):
            yield f"the schedule ignores {self._demand(model)}"

    def restricted(self, place: Place) -> Self | None:
        ways = (self.premise, *self.consequences)
        if not all(way.task in place for way in ways):
            return None
        premise, *consequences = (way._replace(task=place[way.task]) for way in ways)
        return type(self)(premise, tuple(consequences))

    def words(self, model: Problem) -> Iterator[str]:
        yield self._demand(model)

    def entries(self, model: Problem) -> Iterator[Any]:
        yield {"if": self.premise.entry(model), "then": [way.entry(model) for way in self.consequences]}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("if", "then"))
        consequences = tuple(_loaded(model, one) for one in typed(record["then"], list, "then"))
        model.constraints.add(cls(_loaded(model, record["if"]), consequences))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model, random = dice.model, dice.random
        ways = [WayToRun(task) for task in sorted(model.optional)]
        for task, modes in model.multi_mode.items():
            ways += (WayToRun(task, mode=mode.name) for mode in modes if mode.name is not None)
            ways += (
                WayToRun(task, m)
                for mode in modes
                for m in (mode.machine, *mode.candidates)
                if m != NO_MACHINE
            )
        for _ in range(random.randint(1, 3) if len(ways) > 2 else 0):
            premise, *consequences = random.sample(ways, random.choice((1, 2, 2, 2, 3)))
            model.constraints.add(cls(premise, tuple(consequences)))

    def machines(self, model: Problem) -> Iterable[int]:
        return [way.machine for way in (self.premise, *self.consequences) if way.machine is not None]

    def _demand(self, model: Problem) -> str:
        if not self.consequences:
            return f"the ban on {self.premise.phrase(model)}"
        needed = " or ".join(way.phrase(model) for way in self.consequences)
        return f"that {self.premise.phrase(model)} calls for {needed}"


def _named(model: Problem, task: int, how: object) -> list[WayToRun]:
    """What a name may stand for."""
    name = name_of(how, "a mode or a machine")
    host = model.machines.place_of(name)
    return [WayToRun(task, mode=name), *([] if host is None else [WayToRun(task, machine=host)])]


def _loaded(model: Problem, entry: Any) -> WayToRun:
    """A pinned task was written with only the mode that it kept, so it may lack the one named here."""
    record = fields(entry, ("task",), ("machine", "mode"))
    if len(record) > 2:
        raise ModelError("give either a machine or a mode")
    host = model.machine(record["machine"]).index if "machine" in record else None
    mode = name_of(record["mode"], "a mode") if "mode" in record else None
    way = WayToRun(model.index_of(record["task"]), host, mode)
    if not way.is_possible(model) and way.task not in model.constraints.table(Pins).starts:
        raise ModelError(f"there is no such way to run as {way.phrase(model)}")
    return way
