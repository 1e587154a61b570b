"""How much each task needs of each of some named things, such as resources."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dueline.instances.constraint import Place
from dueline.instances.entities import Mode, TaskTable
from dueline.instances.modes import mode_in
from dueline.instances.names import HasName, Named
from dueline.instances.timing import Timing
from dueline.instances.values import integer, items_of, refuse_large_sum

Amounts = list[dict[int, int]]
"""By thing, then by task. A task that needs none is left out."""
ModeAmounts = Callable[[Mode], int]
"""What a mode adds to a task's own amount of one thing."""


def stated_amounts(things: Named[Any], amounts: Mapping[Any, int], of: str) -> list[tuple[int, int]]:
    """One task's argument, checked, as (index of the thing, amount)."""
    checked = (
        (things.find(thing).index, integer(amount, f"a {things.kind} amount {of}", 0))
        for thing, amount in items_of(amounts, f"the {things.kind} amounts {of}")
    )
    return [(index, amount) for index, amount in checked if amount]


def restricted_amounts(amounts: Amounts, place: Place) -> Amounts:
    return [{place[task]: amount for task, amount in own.items() if task in place} for own in amounts]


def amounts_by_task(things: Sequence[HasName], amounts: Amounts) -> dict[int, dict[str, int]]:
    found: dict[int, dict[str, int]] = {}
    for thing, own in zip(things, amounts, strict=True):
        for task, amount in own.items():
            found.setdefault(task, {})[thing.name] = amount
    return found


def refuse_large_amounts(
    model: TaskTable, things: Sequence[HasName], amounts: Amounts, of_mode: Callable[[int], ModeAmounts]
) -> None:
    for thing, own in zip(things, amounts, strict=True):
        most = most_amounts(model, own, of_mode(thing.index))
        refuse_large_sum(sum(most.values()), f"the amounts of {thing.name!r}")


def amounts_by_mode(model: TaskTable, own: Mapping[int, int], of_mode: ModeAmounts) -> dict[int, list[int]]:
    """For the tasks whose modes add to the amounts of one thing, the whole amount in each mode.

    `own` holds the tasks' own amounts.
    """
    added = {task: list(map(of_mode, model.multi_mode[task])) for task in sorted(model.detailed)}
    return {task: [own.get(task, 0) + n for n in amounts] for task, amounts in added.items() if any(amounts)}


def amounts_in(model: TaskTable, timing: Timing, own: dict[int, int], of_mode: ModeAmounts) -> dict[int, int]:
    """By task, the whole amount of one thing in the mode that a schedule gives it."""
    chosen = {task: mode for task in model.detailed if (mode := mode_in(model, timing, task))}
    added = {task: own.get(task, 0) + n for task, mode in chosen.items() if (n := of_mode(mode))}
    return own | added if added else own


def most_amounts(model: TaskTable, own: dict[int, int], of_mode: ModeAmounts) -> dict[int, int]:
    """By task, the whole amount of one thing in the mode that takes most."""
    return own | {task: max(amounts) for task, amounts in amounts_by_mode(model, own, of_mode).items()}


def least_amounts(model: TaskTable, own: dict[int, int], of_mode: ModeAmounts) -> dict[int, int]:
    """The same for the mode that takes least. A task that can do without is left out."""
    by_mode = amounts_by_mode(model, own, of_mode)
    return own | {task: min(amounts) for task, amounts in by_mode.items() if all(amounts)}


def demand_for(resource: int) -> ModeAmounts:
    return lambda mode: dict(mode.demands).get(resource, 0)


def output_of(consumable: int) -> ModeAmounts:
    return lambda mode: dict(mode.produces).get(consumable, 0)


def use_of(consumable: int) -> ModeAmounts:
    return lambda mode: dict(mode.consumes).get(consumable, 0)
