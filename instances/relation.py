"""What the constraints have in common that relate tasks to each other and name no time."""

from collections.abc import Iterable
from typing import Any, Self

from dueline.instances.constraint import NO_REACH, Constraint, Problem, Reach, Retime, distinct_tasks
from dueline.instances.errors import ModelError


class Relation(Constraint):
    """It says which tasks run, where and in what order. So it never makes a task wait for its own sake."""

    __slots__ = ()

    sees_jobs = False
    monotone = True

    def reach(self, model: Problem) -> Reach:
        return NO_REACH

    def retimed(self, length: Retime, date: Retime) -> Self:
        return self

    def mirrored(self, model: Problem) -> Self:
        return self


def as_list(things: Any, what: str) -> list[Any]:
    """A lone name would otherwise be read letter by letter."""
    if isinstance(things, str | dict) or not isinstance(things, Iterable):
        raise ModelError(f"expected a list of {what}, not {things!r}")
    return list(things)


def listed_tasks(model: Problem, tasks: Any) -> tuple[int, ...]:
    return distinct_tasks(model, as_list(tasks, "tasks"))
