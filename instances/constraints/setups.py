"""The time that a machine needs between two neighbours. No triangle inequality is assumed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise, permutations
from typing import Any, Self

import attrs

from dueline.instances.constraint import Dice, Place, Problem, Reach, Retime, TabularConstraint
from dueline.instances.entities import Machine, Task, TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import Record, fields
from dueline.instances.modes import can_run_on
from dueline.instances.timing import Timing, lasting, sequences
from dueline.instances.values import integer, name_of

SetupKey = tuple[int | str | None, int | str]
"""(before, after): each a task index or a family name; `before` is None for an initial setup."""

_SIDES = ("before_task", "before_family", "after_task", "after_family")


@attrs.frozen
class Setups(TabularConstraint):
    """Not monotone: a short task can bridge a long setup."""

    times: dict[int, dict[SetupKey, int]] = attrs.field(factory=dict)  # by machine

    noun = Feature.SETUPS
    section = "setups"
    sees_jobs = False

    def __bool__(self) -> bool:
        return bool(self.times)

    def enter(
        self, model: Problem, machine: Machine | str, before: Task | str | None, after: Task | str, time: int
    ) -> None:
        host = model.machine(machine)
        key = (None if before is None else _side(model, before, host), _side(model, after, host))
        _refuse_tasks_in_batches(model, host, key)
        time = integer(time, f"the setup from {before!r} to {after!r} on {host.name!r}", 0)
        self.times.setdefault(host.index, {})[key] = time

    def between(self, model: TaskTable, machine: int, before: int | None, after: int) -> int:
        """An entry for a task overrides one for its family."""
        table = self.times.get(machine)
        if table:
            family = model.families.get
            for first in (None,) if before is None else (before, family(before, before)):
                for second in (after, family(after, after)):
                    if (first, second) in table:
                        return table[first, second]
        return 0

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        names, starts, scale = model.names, timing.starts, model.time_scale
        for machine, tasks in sequences(timing, sorted(self.times)).items():
            order, host = lasting(timing, tasks), model.machines[machine].name
            initial = self.between(model, machine, None, order[0]) if order else 0
            if initial and starts[order[0]] < initial:
                need = f"{host} needs {scale.show_duration(initial)} to set up"
                yield f"{names[order[0]]} starts at {scale.show_any_time(starts[order[0]])}, but {need}"
            for before, after in pairwise(order):
                gap, setup = starts[after] - timing.ends[before], self.between(model, machine, before, after)
                if 0 <= gap < setup:
                    need = f"{host} needs {scale.show_duration(setup)} to set up"
                    yield f"{need} from {names[before]} to {names[after]}, but has {scale.show_duration(gap)}"

    def reach(self, model: Problem) -> Reach:
        longest = max((time for table in self.times.values() for time in table.values()), default=0)
        return Reach(date=0, delay_per_task=longest)  # initial setups count from time 0

    def restricted(self, place: Place) -> Self:
        return type(self)({machine: _restricted(table, place) for machine, table in self.times.items()})

    def words(self, model: Problem) -> Iterable[str]:
        return ()

    def traits(self, model: Problem, machine: int, users: int) -> Iterable[str]:
        return ["setups"] if users and any(self.times.get(machine, {}).values()) else []

    def entries(self, model: Problem) -> Iterator[Any]:
        for machine, table in self.times.items():
            for sides, time in table.items():
                record: Record = {"machine": model.machines[machine].name}
                for which, side in zip(("before", "after"), sides, strict=True):
                    if isinstance(side, int):
                        record[f"{which}_task"] = model.names[side]
                    elif side is not None:
                        record[f"{which}_family"] = side
                yield record | {"time": time}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("machine", "time"), _SIDES)
        before, after = _loaded_side(model, record, "before"), _loaded_side(model, record, "after")
        if after is None:
            raise ModelError("the key 'after_task' or 'after_family' is missing")
        host = model.machine(record["machine"])
        _refuse_tasks_in_batches(model, host, (before, after))
        table = model.constraints.table(cls).times.setdefault(host.index, {})
        table[before, after] = integer(record["time"], "the setup time", 0)

    @classmethod
    def draw(cls, dice: Dice) -> None:
        model, longest = dice.model, 3 if dice.tiny else dice.longest + 3
        times = model.constraints.table(cls).times
        for machine in dice.some(model.machines):
            sides: list[int | str] = [*([] if machine.batch else _hosted(model, machine.index)), "a", "b"]
            keys: list[SetupKey] = [*permutations(sides, 2), ("a", "a"), *((None, side) for side in sides)]
            density = dice.random.choice((0.2, 0.6))
            for key in keys:
                if dice.chance(density):
                    times.setdefault(machine.index, {})[key] = dice.length(0, longest)

    def features(self, model: Problem) -> Iterable[str]:
        return [self.noun] if any(any(table.values()) for table in self.times.values()) else []

    def count(self, model: Problem) -> int:
        return 4 * model.size

    def machines(self, model: Problem) -> Iterable[int]:
        return self.times

    def retimed(self, length: Retime, date: Retime) -> Self | None:
        if date(0) < 0 and self._has_initial():
            return None  # they would still count from time 0
        return type(self)(
            {
                machine: {
                    key: time and (date if key[0] is None else length)(time) for key, time in own.items()
                }
                for machine, own in self.times.items()
            }
        )

    def mirrored(self, model: Problem) -> Self | None:
        if self._has_initial() or any(model.machines[machine].batch for machine in self.times):
            return None
        pairs = {machine: permutations(_hosted(model, machine), 2) for machine in self.times}
        return type(self)({m: {(b, a): self.between(model, m, a, b) for a, b in pairs[m]} for m in pairs})

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        """A pinned task may have setups left on a machine that it can no longer use."""
        facts: list[Hashable] = [
            (hosts[machine], key, time)
            for machine, table in self.times.items()
            for key, time in table.items()
            if all(can_run_on(model, side, machine) for side in key if isinstance(side, int))
        ]
        return [*facts, *model.families.items()] if facts else []

    def _has_initial(self) -> bool:
        return any(key[0] is None and time for table in self.times.values() for key, time in table.items())


def _hosted(model: TaskTable, machine: int) -> list[int]:
    return [task for task in range(model.size) if can_run_on(model, task, machine)]


def _side(model: Problem, side: Task | str, machine: Machine) -> int | str:
    if not isinstance(side, Task):
        side = name_of(side, "a family")
        if not model.has_task(side) or side in model.families.values():
            return side
    task = model.index_of(side)
    if not can_run_on(model, task, machine.index):
        raise ModelError(f"task {model.names[task]!r} has a setup on {machine.name!r} but cannot run there")
    return task


def _refuse_tasks_in_batches(model: Problem, machine: Machine, key: SetupKey) -> None:
    """The members of a batch share a family, so only an entry for that says what the batch needs."""
    for side in key if machine.batch else ():
        if isinstance(side, int):
            wrong = f"not for task {model.names[side]!r}"
            raise ModelError(f"{machine.name!r} runs batches, so its setups must be for families, {wrong}")


def _loaded_side(model: Problem, record: Record, which: str) -> int | str | None:
    """A family may share its name with a task, so the keys say which is meant."""
    task, family = record.get(f"{which}_task"), record.get(f"{which}_family")
    if task is not None and family is not None:
        raise ModelError(f"give either {which}_task or {which}_family")
    if task is not None:
        return model.index_of(task)
    return None if family is None else name_of(family, "a family")


def _restricted(table: dict[SetupKey, int], place: Place) -> dict[SetupKey, int]:
    return {
        (
            place[before] if isinstance(before, int) else before,
            place[after] if isinstance(after, int) else after,
        ): time
        for (before, after), time in table.items()
        if all(side in place for side in (before, after) if isinstance(side, int))
    }
