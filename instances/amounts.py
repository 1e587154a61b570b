"""How much each task needs of each of some named things, such as resources."""

from collections.abc import Mapping, Sequence
from typing import Any

from dueline.instances.constraint import Place
from dueline.instances.names import HasName, Named
from dueline.instances.values import integer, items_of, refuse_large_sum

Amounts = list[dict[int, int]]
"""By thing, then by task. A task that needs none is left out."""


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


def refuse_large_amounts(things: Sequence[HasName], amounts: Amounts) -> None:
    for thing, own in zip(things, amounts, strict=True):
        refuse_large_sum(sum(own.values()), f"the amounts of {thing.name!r}")
