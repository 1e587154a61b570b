"""A linear expression as a term of an objective."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import attrs

from dueline.instances.entities import TaskTable
from dueline.instances.json_values import Record, fields
from dueline.instances.linear import stated
from dueline.instances.linear.quantities import (
    Aspect,
    OfTask,
    Products,
    Quantity,
    Unknown,
    growth_of,
    moved,
    shown,
    shown_sum,
    total_of,
)
from dueline.instances.objectives.term import Growth, Term, Unit
from dueline.instances.timing import Timing


@attrs.frozen(cache_hash=True)
class LinearCost(Term):
    """The products, plus the constant. All of a task that is skipped, or left out of the model, counts 0."""

    products: Products
    constant: int
    text: str = attrs.field(eq=False, repr=False)

    name = "linear"
    symbol = "linear"
    unit = Unit.NUMBER

    @classmethod
    def of(cls, model: Any, products: Products, constant: int) -> Self:
        stated.refuse_large(model, products, constant, "this objective")
        text = shown_sum([(shown(model, quantity), factor) for quantity, factor in products], constant)
        return cls(products, constant, text)

    def __str__(self) -> str:
        return self.text

    @cached_property
    def regular(self) -> bool:
        timed = (
            pair for pair in self.products if isinstance(pair[0], OfTask) and pair[0].aspect != Aspect.RUNS
        )
        return all(factor > 0 and isinstance(part, OfTask) and part.is_time for part, factor in timed)

    def value(self, model: TaskTable, timing: Timing) -> int:
        return self.constant + total_of(self.products, timing)

    def growth(self, model: TaskTable) -> Growth:
        fixed, per_unit = growth_of(self.products)
        return Growth(fixed + abs(self.constant), per_unit)

    def least(self, model: TaskTable) -> int | None:
        total = self.constant
        for quantity, factor in self.products:
            extreme = _extreme(model, quantity, is_highest=factor < 0)
            if extreme is None:
                return None
            total += factor * extreme
        return total

    def restricted(self, place: Mapping[int, int]) -> Self:
        kept = (pair for pair in self.products if isinstance(pair[0], Unknown) or pair[0].task in place)
        return attrs.evolve(
            self, products=tuple((moved(quantity, place), factor) for quantity, factor in kept)
        )

    def data(self, model: Any) -> Record:
        constant = {"constant": self.constant} if self.constant else {}
        return {"terms": stated.product_entries(model, self.products), **constant}

    @classmethod
    def load(cls, model: Any, data: Record) -> Self:
        record = fields(data, ("terms",), ("constant",))
        constant = stated.loaded_number(record.get("constant", 0), "the constant")
        return cls.of(model, stated.loaded_products(model, record["terms"]), constant)


def _extreme(model: TaskTable, quantity: Quantity, is_highest: bool) -> int | None:
    """A bound from the task's own dates; None if they give none."""
    if isinstance(quantity, Unknown):
        return quantity.high if is_highest else quantity.low
    task, aspect = quantity.task, quantity.aspect
    if aspect is Aspect.RUNS:
        return int(is_highest)
    release, deadline = model.releases[task], model.deadlines[task]
    if is_highest:
        return None if deadline is None else max(0, deadline - release * (aspect is Aspect.LENGTH))
    least = release * quantity.is_time + model.durations[task] * (aspect is not Aspect.START)
    return min(0, least) if task in model.optional else least
