"""Quantities as a user states them, in a call or in JSON: checked against the model, and written back."""

from collections.abc import Iterable
from typing import Any

from dueline.instances.constraint import Problem
from dueline.instances.constraints.pins import Pins
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.entities import Machine, Task
from dueline.instances.errors import ModelError
from dueline.instances.json_values import Record, fields, given, typed
from dueline.instances.linear.quantities import Aspect, OfTask, Products, Quantity, Unknown, growth_of
from dueline.instances.phrases import listed, quoted
from dueline.instances.values import name_of, refuse_large_sum

_SUBJECTS = ("variable", *map(str, Aspect))


def running(model: Problem, task: Task | str, machine: Machine | str | None, mode: str | None) -> OfTask:
    """A machine that the task cannot use is no mistake: sums over all tasks ask for it."""
    index = model.index_of(task)
    if mode is not None:
        mode = name_of(mode, "a mode")
        names = [way.name for way in model.modes_of(index) if way.name is not None]
        # A pin drops the task's other modes.
        if mode not in names and index not in model.constraints.table(Pins).starts:
            known = f"its modes are {listed(names)}" if names else "it has no named modes"
            raise ModelError(f"task {model.names[index]!r} has no mode {mode!r}; {known}")
    return OfTask(Aspect.RUNS, index, None if machine is None else model.machine(machine).index, mode)


def refuse_large(model: Problem, products: Products, constant: int, what: str) -> None:
    """By what is known of each task alone. Before a solve, the whole horizon is taken into account."""
    times = (
        abs(factor) * max(1, abs(model.releases[part.task]) + model.durations[part.task])
        for part, factor in products
        if isinstance(part, OfTask) and part.aspect is not Aspect.RUNS
    )
    refuse_large_sum(growth_of(products).fixed + sum(times) + abs(constant), f"the terms of {what} can")


def quantity_entry(model: Problem, quantity: Quantity) -> Record:
    if isinstance(quantity, Unknown):
        return {"variable": quantity.name}
    aspect, task, machine, mode = quantity
    host = None if machine is None else model.machines[machine].name
    return {str(aspect): model.names[task]} | given(machine=host, mode=mode)


def product_entries(model: Problem, products: Products) -> list[Record]:
    return [
        quantity_entry(model, quantity) | ({} if factor == 1 else {"factor": factor})
        for quantity, factor in products
    ]


def loaded_quantity(model: Problem, entry: Any, *more: str) -> Quantity:
    """`more` are the keys that the caller reads."""
    record = fields(entry, (), (*_SUBJECTS, "machine", "mode", *more))
    subjects = [key for key in _SUBJECTS if key in record]
    if len(subjects) != 1:
        raise ModelError(f"{quoted(entry)} must have exactly one of the keys {', '.join(_SUBJECTS)}")
    (key,) = subjects
    name = typed(record[key], str, key)
    if key == Aspect.RUNS:
        return running(model, name, record.get("machine"), record.get("mode"))
    fields(record, (key,), more)
    if key == "variable":
        return model.constraints.table(UserVariables).unknowns.find(name)
    return OfTask(Aspect(key), model.index_of(name))


def loaded_products(model: Problem, entries: Iterable[Any]) -> Products:
    factors: dict[Quantity, int] = {}
    for entry in typed(entries, list, "terms"):
        quantity = loaded_quantity(model, entry, "factor")
        factor = 1 if entry.get("factor") is None else loaded_number(entry["factor"], "a factor")
        factors[quantity] = factors.get(quantity, 0) + factor
    return tuple(pair for pair in factors.items() if pair[1])


def loaded_number(value: Any, what: str) -> int:
    """Its size is judged with the whole sum."""
    if type(value) is not int:
        raise ModelError(f"{what} must be an integer, not {quoted(value)}")
    return value
