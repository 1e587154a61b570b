"""One linear constraint."""

import operator
from collections.abc import Iterator, Mapping
from typing import Any, Self

import attrs

from dueline.instances.constraint import Problem
from dueline.instances.errors import ModelError
from dueline.instances.json_values import Record, fields, typed
from dueline.instances.linear import stated
from dueline.instances.linear.quantities import (
    Aspect,
    Products,
    Quantity,
    Unknown,
    moved,
    of_tasks,
    shown,
    shown_sum,
    total_of,
    value_of,
)
from dueline.instances.phrases import listed, quoted
from dueline.instances.timing import Timing

SIGNS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
_MOST_VALUES_SHOWN = 6


@attrs.frozen
class LinearConstraint:
    """The products add up to what `sign` and `limit` say, if each Boolean of `only_if` is as wanted.

    It is void if it has the start or the end of a skipped task.
    """

    products: Products
    sign: str
    limit: int
    only_if: tuple[tuple[Quantity, bool], ...] = ()

    @property
    def parts(self) -> tuple[tuple[Quantity, int], ...]:
        return (*self.products, *self.only_if)

    @property
    def timed_tasks(self) -> list[int]:
        """Those that must run for it to count."""
        return list(dict.fromkeys(part.task for part in of_tasks(self.products) if part.is_time))

    def sides(self) -> Iterator[tuple[Products, int]]:
        """As (products, most that they add up to). All of them must hold; for `!=`, one."""
        strict = self.sign in ("<", ">", "!=")
        if ">" not in self.sign:
            yield self.products, self.limit - strict
        if "<" not in self.sign:
            yield tuple((quantity, -factor) for quantity, factor in self.products), -self.limit - strict

    def has_values_in(self, timing: Timing) -> bool:
        values = (timing.variables.get(part.name) for part, _ in self.parts if isinstance(part, Unknown))
        return all(hasattr(value, "__index__") for value in values)

    def violation(self, model: Problem, timing: Timing) -> str | None:
        """A variable with no proper value has been reported already."""
        if not self.has_values_in(timing):
            return None
        if any(value_of(quantity, timing) != wanted for quantity, wanted in self.only_if):
            return None
        total = total_of(self.products, timing)
        if SIGNS[self.sign](total, self.limit) or not timing.skipped.isdisjoint(self.timed_tasks):
            return None
        found = [f"{shown(model, quantity)} is {value_of(quantity, timing)}" for quantity, _ in self.products]
        if len(found) > _MOST_VALUES_SHOWN:
            found = [f"the left side is {total}"]
        return f"{self.text(model)} does not hold{': ' * bool(found)}{listed(found)}"

    def text(self, model: Problem) -> str:
        """A short one has what it subtracts on the right, as people write it."""
        left = [(shown(model, quantity), factor) for quantity, factor in self.products]
        right = [(word, -factor) for word, factor in left if factor < 0]
        if len(right) < len(left) <= _MOST_VALUES_SHOWN:
            left = [pair for pair in left if pair[1] > 0]
        else:
            right = []
        is_turned = right and self.limit < 0
        sums = shown_sum(left, -self.limit * bool(is_turned)), shown_sum(right, self.limit * (not is_turned))
        conditions = ["not " * (not wanted) + shown(model, quantity) for quantity, wanted in self.only_if]
        return f" {self.sign} ".join(sums) + (f" (if {listed(conditions)})" if conditions else "")

    def restricted(self, place: Mapping[int, int] | range) -> Self | None:
        if any(part.task not in place for part in of_tasks(self.parts)):
            return None
        products = tuple((moved(quantity, place), factor) for quantity, factor in self.products)
        only_if = tuple((moved(quantity, place), wanted) for quantity, wanted in self.only_if)
        return type(self)(products, self.sign, self.limit, only_if)

    def entry(self, model: Problem) -> Record:
        only_if = [
            stated.quantity_entry(model, quantity) | ({} if wanted else {"not": True})
            for quantity, wanted in self.only_if
        ]
        record = {"terms": stated.product_entries(model, self.products), "is": self.sign, "value": self.limit}
        return record | ({"only_if": only_if} if only_if else {})

    @classmethod
    def loaded(cls, model: Problem, entry: Any) -> Self:
        record = fields(entry, ("terms", "is", "value"), ("only_if",))
        if typed(record["is"], str, "is") not in SIGNS:
            raise ModelError(f"is must be one of {', '.join(SIGNS)}, not {quoted(record['is'])}")
        only_if = tuple(_condition(model, item) for item in typed(record.get("only_if", []), list, "only_if"))
        limit = stated.loaded_number(record["value"], "the value")
        return cls(stated.loaded_products(model, record["terms"]), record["is"], limit, only_if)


def _condition(model: Problem, entry: Any) -> tuple[Quantity, bool]:
    quantity = stated.loaded_quantity(model, entry, "not")
    if not (quantity.is_boolean if isinstance(quantity, Unknown) else quantity.aspect is Aspect.RUNS):
        raise ModelError(f"only_if takes Booleans, and {shown(model, quantity)} is none")
    return quantity, entry.get("not") is None or not typed(entry["not"], bool, "not")
