"""What a linear expression adds up: the user's variables, and the times and choices of tasks."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

import attrs

from dueline.instances.entities import TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.objectives.term import Growth
from dueline.instances.timing import Timing, held_by

_MOST_TERMS_SHOWN = 8


@attrs.frozen(cache_hash=True)
class Unknown:
    """A variable of the user's, from `low` to `high` inclusive."""

    name: str
    index: int = attrs.field(repr=False)
    low: int
    high: int
    is_boolean: bool = False


class Aspect(StrEnum):
    START = "start"
    END = "end"
    LENGTH = "length"
    RUNS = "runs"


class OfTask(NamedTuple):
    """It is 0 if the task is skipped. `runs` may ask for a machine to be held, and for a mode."""

    aspect: Aspect
    task: int
    machine: int | None = None
    mode: str | None = None

    @property
    def is_time(self) -> bool:
        return self.aspect in (Aspect.START, Aspect.END)


Quantity = Unknown | OfTask
Products = tuple[tuple[Quantity, int], ...]
"""Each quantity once, with a factor that is not 0."""


def value_of(quantity: Quantity, timing: Timing) -> int:
    if isinstance(quantity, Unknown):
        if quantity.name not in timing.variables:
            raise ModelError(f"the schedule has no value for the variable {quantity.name!r}")
        return timing.variables[quantity.name]
    aspect, task, machine, mode = quantity
    if task in timing.skipped:
        return 0
    if aspect is Aspect.RUNS:
        return int(machine in (None, *held_by(timing, task)) and mode in (None, timing.modes.get(task)))
    start, end = timing.starts[task], timing.ends[task]
    return start if aspect is Aspect.START else end if aspect is Aspect.END else end - start


def total_of(products: Products, timing: Timing) -> int:
    return sum(factor * value_of(quantity, timing) for quantity, factor in products)


def of_tasks(quantities: Iterable[tuple[Quantity, object]]) -> list[OfTask]:
    return [quantity for quantity, _ in quantities if isinstance(quantity, OfTask)]


def moved(quantity: Quantity, place: Mapping[int, int] | range) -> Quantity:
    """For a model in which the tasks have these new indexes."""
    return quantity._replace(task=place[quantity.task]) if isinstance(quantity, OfTask) else quantity


def growth_of(products: Products) -> Growth:
    fixed = per_unit = 0
    for quantity, factor in products:
        if isinstance(quantity, Unknown):
            fixed += abs(factor) * max(1, max(0, quantity.high) - min(0, quantity.low))
        elif quantity.aspect is Aspect.RUNS:
            fixed += abs(factor)
        else:
            per_unit += abs(factor)
    return Growth(fixed, per_unit)


def shown(model: TaskTable, quantity: Quantity) -> str:
    if isinstance(quantity, Unknown):
        return quantity.name
    aspect, task, machine, mode = quantity
    where = "" if machine is None else f", {model.machines[machine].name}"
    return f"{aspect}({model.names[task]}{where}{'' if mode is None else f', mode={mode}'})"


def shown_sum(words: list[tuple[str, int]], constant: int = 0) -> str:
    """As in "2*x - start(A) + 3". A long sum is cut short."""
    parts = [(word if abs(factor) == 1 else f"{abs(factor)}*{word}", factor) for word, factor in words]
    if len(parts) > _MOST_TERMS_SHOWN:
        parts[_MOST_TERMS_SHOWN - 2 :] = [(f"{len(parts) - _MOST_TERMS_SHOWN + 2:,} more terms", 1)]
    if constant or not parts:
        parts.append((str(abs(constant)), constant))
    text = "".join(f" {'-' if factor < 0 else '+'} {word}" for word, factor in parts)
    return "-" * (parts[0][1] < 0) + text[3:]
