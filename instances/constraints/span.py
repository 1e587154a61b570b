"""A task that starts with the first and ends with the last of some others: a hammock."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

import attrs

from dueline.instances.constraint import (
    NO_REACH,
    Constraint,
    Dice,
    Place,
    Problem,
    Reach,
    Retime,
    Topic,
    distinct_tasks,
)
from dueline.instances.constraints.precedence import Link, Precedence
from dueline.instances.constraints.setups import Setups
from dueline.instances.entities import NO_MACHINE, Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import fields, typed
from dueline.instances.modes import can_run_on
from dueline.instances.phrases import named
from dueline.instances.timing import Timing, running


@attrs.frozen
class Span(Constraint):
    """Only `members` that run count. If none does, an optional `task` is skipped and any other is free."""

    task: int
    members: tuple[int, ...]

    noun = Feature.SPANS
    section = "spans"
    sees_jobs = False
    topic = Topic.ORDER
    monotone = True

    @classmethod
    def enter(cls, model: Problem, task: Task | str, tasks: Iterable[Task | str]) -> None:
        """A mode of length 0 stands for one whose length was left open."""
        index = model.index_of(task)
        name = model.names[index]
        if isinstance(tasks, str) or not isinstance(tasks, Iterable):
            raise ModelError(f"the tasks that {name!r} spans must be a list, not {tasks!r}")
        members = distinct_tasks(model, tasks)
        if not members or index in members:
            raise ModelError(f"task {name!r} must span at least one task, and not itself")
        modes = model.modes_of(index)
        model.set_modes(index, tuple(m if m.duration or m.leeway else m._replace(leeway=None) for m in modes))
        model.constraints.add(cls(index, members))

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        names, show = model.names, model.time_scale.show_any_time
        name, members = names[self.task], list(running(timing, self.members))
        if self.task in timing.skipped:
            if members:
                yield f"{name} is skipped, but spans {named(model, members)}"
        elif members:
            for verb, times, pick in (("starts", timing.starts, min), ("ends", timing.ends, max)):
                outermost = pick(members, key=times.__getitem__)
                if times[self.task] != times[outermost]:
                    which = f"the {'first' if pick is min else 'last'} task that it spans, {names[outermost]}"
                    own, wanted = show(times[self.task]), show(times[outermost])
                    yield f"{name} {verb} at {own}, but {which}, at {wanted}"
        elif self.task in model.optional:
            yield f"{name} runs, but all the tasks that it spans are skipped"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self | None:
        if not all(task in place for task in (self.task, *self.members)):
            return None
        return type(self)(place[self.task], tuple(place[task] for task in self.members))

    def words(self, model: Problem) -> Iterator[str]:
        yield f"that {model.names[self.task]} spans {named(model, self.members)}"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield {"task": model.names[self.task], "tasks": [model.names[task] for task in self.members]}

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        record = fields(entry, ("task", "tasks"))
        cls.enter(model, record["task"], typed(record["tasks"], list, "tasks"))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        """Few would have a schedule unless the task lost its greatest length, and its members' machines."""
        model, random = dice.model, dice.random
        may_move = not model.constraints.table(Setups)  # a setup may name the task
        for _ in range(random.choice((1, 1, 2)) if model.size > 1 else 0):
            task, *members = random.sample(range(model.size), random.randint(2, min(5, model.size)))
            modes = model.modes_of(task)
            if may_move and any(can_run_on(model, member, m.machine) for member in members for m in modes):
                modes = (modes[0]._replace(machine=NO_MACHINE),)
            if dice.chance(0.9):
                modes = tuple(m._replace(duration=m.duration * dice.chance(0.3), leeway=None) for m in modes)
            model.set_modes(task, modes)
            cls.enter(model, model.names[task], [model.names[member] for member in members])

    def count(self, model: Problem) -> int:
        return 2 * len(self.members)

    def implied(self) -> Iterator[Constraint]:
        for member in self.members:
            yield Precedence(self.task, member, link=Link.START_START)
            yield Precedence(member, self.task, link=Link.END_END)

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def mirrored(self, model: Problem) -> Self:
        return self

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [(self.task, frozenset(self.members))]
