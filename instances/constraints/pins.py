"""Tasks whose start is fixed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint, Topic
from dueline.instances.entities import NO_MACHINE, Machine, Mode, Need, Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields
from dueline.instances.modes import meet_needs
from dueline.instances.phrases import listed, named
from dueline.instances.timing import Timing, running
from dueline.instances.values import integer, name_of


@attrs.frozen
class Pins(TabularConstraint):
    starts: dict[int, int] = attrs.field(factory=dict)  # by task

    noun = Feature.PINS
    section = "pins"
    sees_jobs = False
    topic = Topic.DATES
    monotone = True

    def __bool__(self) -> bool:
        return bool(self.starts)

    def enter(
        self,
        model: Problem,
        task: Task | str,
        start: int,
        machine: Machine | str | None = None,
        mode: str | None = None,
        extras: Iterable[Machine | str] | None = None,
    ) -> None:
        """The task also ceases to be optional, and keeps only the modes that fit what else is given."""
        index = model.index_of(task)
        start = integer(start, f"the pinned start of task {model.names[index]!r}")
        model.set_modes(index, _narrowed(model, index, machine, mode, extras))
        self.starts[index] = start
        model.optional.discard(index)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        show = model.time_scale.show_any_time
        for task in running(timing, self.starts):
            start, pin = timing.starts[task], self.starts[task]
            if start != pin:
                yield f"{model.names[task]} starts at {show(start)}, but is pinned to {show(pin)}"

    def reach(self, model: Problem) -> Reach:
        return Reach(date=max(self.starts.values()))

    def restricted(self, place: Place) -> Self:
        return type(self)({place[task]: start for task, start in self.starts.items() if task in place})

    def words(self, model: Problem) -> Iterator[str]:
        yield f"the pinned start of {named(model, self.starts)}"

    def entries(self, model: Problem) -> Iterable[Any]:
        return ({"task": model.names[task], "start": start} for task, start in self.starts.items())

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.table(cls).enter(model, **fields(entry, ("task", "start"), ("machine",)))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model = dice.model
        task = dice.random.choice(range(model.size))
        hosts = [model.machines[m.machine] for m in model.multi_mode.get(task, ()) if m.machine != NO_MACHINE]
        start = model.releases[task] + dice.length(0, dice.span)
        model.constraints.table(cls).enter(
            model, model.names[task], start, dice.random.choice([None, *hosts])
        )

    def start_windows(self) -> Iterable[tuple[int, int, int]]:
        return ((task, start, start) for task, start in self.starts.items())

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return type(self)({task: date(start) for task, start in self.starts.items()})

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return self.starts.items()


def _narrowed(
    model: Problem,
    task: int,
    machine: Machine | str | None,
    name: str | None,
    extras: Iterable[Machine | str] | None,
) -> tuple[Mode, ...]:
    modes, how = model.modes_of(task), []
    if machine is not None:
        host = model.machine(machine)
        modes = tuple(mode for mode in modes if mode.machine == host.index)
        how.append(f"on {host.name!r}")
    if name is not None:
        name = name_of(name, "a mode")
        modes = tuple(mode for mode in modes if mode.name == name)
        how.append(f"in mode {name!r}")
    if extras is not None:
        if isinstance(extras, str) or not isinstance(extras, Iterable):
            raise ModelError(f"the extras of task {model.names[task]!r} must be a list, not {extras!r}")
        held = [model.machine(extra).index for extra in extras]
        needs = tuple(Need((extra,), 1) for extra in held)
        modes = tuple(mode._replace(needs=needs) for mode in modes if meet_needs(held, mode.needs))
        how.append(f"with {listed([model.machines[extra].name for extra in held]) if held else 'no extras'}")
    if not modes:
        raise ModelError(f"task {model.names[task]!r} cannot run {' '.join(how)}")
    return modes
