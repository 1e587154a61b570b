"""Optional tasks of which exactly one runs."""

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
    distinct_tasks,
)
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.json_values import typed
from dueline.instances.phrases import named
from dueline.instances.timing import Timing


@attrs.frozen
class Choice(Constraint):
    tasks: tuple[int, ...]

    noun = Feature.OPTIONAL_TASKS
    section = "choices"
    sees_jobs = False
    monotone = True

    @classmethod
    def among(cls, model: Problem, tasks: Iterable[Task | str]) -> Self:
        group = distinct_tasks(model, tasks)
        if not group:
            raise ModelError("a choice needs at least one task")
        for task in group:
            if task not in model.optional:
                raise ModelError(f"task {model.names[task]!r} is in a choice, so it needs optional=True")
        return cls(group)

    def violations(self, model: Problem, timing: Timing) -> Iterator[str]:
        count = len(set(self.tasks) - timing.skipped)
        if count != 1:
            yield f"exactly one of {', '.join(model.names[t] for t in self.tasks)} must run, but {count} do"

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def restricted(self, place: Place) -> Self | None:
        is_whole = all(task in place for task in self.tasks)
        return type(self)(tuple(place[task] for task in self.tasks)) if is_whole else None

    def words(self, model: Problem) -> Iterator[str]:
        yield f"the choice of one of {named(model, self.tasks)}"

    def entries(self, model: Problem) -> Iterator[Any]:
        yield [model.names[task] for task in self.tasks]

    def task_entries(self, model: Problem) -> Iterable[tuple[int, str, Any]]:
        # Pinning makes a task compulsory, but it must be optional again to enter its choice when read.
        return ((task, "optional", True) for task in self.tasks)

    @classmethod
    def load(cls, model: Problem, entry: Any) -> None:
        model.constraints.add(cls.among(model, typed(entry, list, "a choice")))

    @classmethod
    def draw(cls, dice: Dice) -> None:
        random, optional = dice.random, sorted(dice.model.optional)
        for _ in range(random.randint(0, 2) if optional else 0):
            dice.model.constraints.add(cls(tuple(random.sample(optional, random.randint(1, len(optional))))))

    def machines(self, model: Problem) -> Iterable[int]:
        return ()

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def facts(self, model: Problem, hosts: Sequence[Hashable]) -> Iterable[Hashable]:
        return [frozenset(self.tasks)]
