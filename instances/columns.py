"""Models made from whole columns, with no object per task."""

from collections.abc import Iterable
from typing import Any

from dueline.instances.entities import NO_JOB
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.values import MAX_VALUE, integer_column, name_of


def single_machine(
    *,
    duration: Iterable[int],
    release: Iterable[int] | None = None,
    due: Iterable[int | None] | None = None,
    deadline: Iterable[int | None] | None = None,
    weight: Iterable[int] | None = None,
    names: Iterable[str] | None = None,
) -> Model:
    """A one-machine model from lists or arrays of equal length. Tasks are named "1", "2", ... by default."""
    model = Model()
    machine = model.add_machine("machine")
    model.durations = integer_column(duration, "duration", 0)
    size = len(model.durations)

    def sized(column: list[Any], what: str) -> list[Any]:
        if len(column) != size:
            raise ModelError(f"{what} has {len(column)} values, but duration has {size}")
        return column

    def filled(values: Iterable[Any] | None, what: str, default: int | None, low: int | None) -> list[Any]:
        return [default] * size if values is None else sized(integer_column(values, what, low), what)

    model.releases = filled(release, "release", 0, -MAX_VALUE)
    model.dues = filled(due, "due", None, None)
    model.deadlines = filled(deadline, "deadline", None, None)
    model.weights = filled(weight, "weight", 1, 0)
    model.machine_of = [machine.index] * size
    model.job_of = [NO_JOB] * size
    model.names = list(map(str, range(1, size + 1))) if names is None else sized(_distinct(names), "names")
    return model


def _distinct(names: Iterable[str]) -> list[str]:
    column = [name_of(name, "a task") for name in names]
    seen: set[str] = set()
    for name in column:
        if name in seen:
            raise ModelError(f"there is already a task named {name!r}")
        seen.add(name)
    return column
