"""The handles with which a user writes linear expressions and compares them."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NoReturn

import attrs

from dueline.instances.entities import Task, TaskTable
from dueline.instances.errors import ModelError
from dueline.instances.linear.quantities import (
    OfTask,
    Products,
    Quantity,
    Unknown,
    of_tasks,
    shown,
    shown_sum,
    total_of,
)
from dueline.instances.objectives.linear_cost import LinearCost
from dueline.instances.timing import Timing

_SHORT = 8  # terms; copying so few costs less than it would to let sums share them


class NotLinearError(ModelError, TypeError):
    """An operation that linear expressions do not have."""


class Expression:
    """A sum of variables, times and choices, each with an integer factor, and a constant. It never changes.

    Its terms are the first `_count` of a list that later sums may extend, so adding up n terms takes O(n).
    """

    __slots__ = ("_constant", "_count", "_terms", "model")
    __array_ufunc__ = None  # so that a NumPy integer on the left leaves the operation to this class

    def __init__(self, model: TaskTable, terms: list[tuple[Quantity, int]], constant: int = 0) -> None:
        self.model = model
        self._terms, self._count, self._constant = terms, len(terms), constant

    def __add__(self, other: Expression | int) -> Expression:
        if not isinstance(other, Expression):
            return self._extended((), _whole(other))
        return self._extended(*parts_of(other, self.model))

    __radd__ = __add__

    def __sub__(self, other: Expression | int) -> Expression:
        return self + -(other if isinstance(other, Expression) else _whole(other))

    def __rsub__(self, other: int) -> Expression:
        return -self + other

    def __mul__(self, other: int) -> Expression:
        if isinstance(other, Expression):
            raise NotLinearError(
                f"({self}) * ({other}) is a product of two variables, which is not linear; "
                "for a Boolean, state each case with only_if"
            )
        scale = _whole(other)
        terms = [(quantity, scale * factor) for quantity, factor in self._terms[: self._count]]
        return Expression(self.model, terms, scale * self._constant)

    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self

    def __le__(self, other: Expression | int) -> LinearRelation:
        return LinearRelation(self - other, "<=")

    def __ge__(self, other: Expression | int) -> LinearRelation:
        return LinearRelation(self - other, ">=")

    def __lt__(self, other: Expression | int) -> LinearRelation:
        return LinearRelation(self - other, "<")

    def __gt__(self, other: Expression | int) -> LinearRelation:
        return LinearRelation(self - other, ">")

    def __eq__(self, other: Any) -> LinearRelation:  # type: ignore[override]
        return LinearRelation(self - other, "==")

    def __ne__(self, other: Any) -> LinearRelation:  # type: ignore[override]
        return LinearRelation(self - other, "!=")

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise NotLinearError(f"{self} has no value before the solve; use only_if, or result.value afterwards")

    def __invert__(self) -> Boolean:
        raise NotLinearError(f"~ negates a Boolean, and {self} is none")

    def _refuse(self, *others: object) -> NoReturn:
        raise NotLinearError(f"{self} can only be added, subtracted, compared, or multiplied by an integer")

    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __pow__ = __abs__ = _refuse
    __and__ = __or__ = _refuse

    def __repr__(self) -> str:
        products, constant = parts_of(self, self.model)
        return shown_sum([(shown(self.model, quantity), factor) for quantity, factor in products], constant)

    def as_term(self, model: Any) -> LinearCost:
        """What `Model.minimize` makes of it."""
        return LinearCost.of(model or self.model, *parts_of(self, model or self.model))

    def _extended(self, products: Iterable[tuple[Quantity, int]], constant: int) -> Expression:
        is_longest = _SHORT < self._count == len(self._terms)
        terms = self._terms if is_longest else self._terms[: self._count]
        terms += products
        return Expression(self.model, terms, self._constant + constant)


class Variable(Expression):
    """An integer that the solver chooses, from `low` to `high` inclusive."""

    __slots__ = ("high", "low", "name")

    def __init__(self, model: TaskTable, unknown: Unknown) -> None:
        super().__init__(model, [(unknown, 1)])
        self.name, self.low, self.high = unknown.name, unknown.low, unknown.high


class Boolean(Expression):
    """An expression that is 1 or 0, and so can be a condition. `~` gives its opposite."""

    __slots__ = ()

    def __init__(self, model: TaskTable, quantity: Quantity, wanted: bool = True) -> None:
        super().__init__(model, [(quantity, 1 if wanted else -1)], int(not wanted))

    @property
    def name(self) -> str:
        quantity, factor = self._terms[0]
        return "~" * (factor < 0) + shown(self.model, quantity)

    def __invert__(self) -> Boolean:
        quantity, factor = self._terms[0]
        return Boolean(self.model, quantity, factor < 0)

    def __repr__(self) -> str:
        return self.name


@attrs.frozen(eq=False, repr=False)
class LinearRelation:
    """What comparing expressions gives, for `Model.add`: how their `difference` must lie to 0."""

    difference: Expression
    sign: str

    def __bool__(self) -> NoReturn:
        raise NotLinearError(
            f"{self} is neither true nor false before the solve, so it cannot stand in `if`, `and`, `or`, "
            "`in`, `min`, `max` or a chain like a <= b <= c; give each comparison to model.add"
        )

    def __repr__(self) -> str:
        return f"{self.difference} {self.sign} 0"


def parts_of(expression: Expression, model: TaskTable) -> tuple[Products, int]:
    """Its products and its constant, for its own model or one derived from that."""
    owner, factors = expression.model, dict[Quantity, int]()
    if owner.lineage is not model.lineage:
        raise ModelError(f"{expression} belongs to another model")
    for quantity, factor in expression._terms[: expression._count]:
        own = quantity if owner is model else _carried(quantity, owner, model)
        factors[own] = factors.get(own, 0) + factor
    return tuple(pair for pair in factors.items() if pair[1]), expression._constant


def value_in(expression: Expression | int, model: TaskTable, timing: Timing) -> int:
    """An integer is what an empty sum comes to."""
    if not isinstance(expression, Expression):
        return _whole(expression)
    products, constant = parts_of(expression, model)
    for part in of_tasks(products):
        if part.task >= len(timing.starts):
            raise ModelError(f"task {model.names[part.task]!r} was added after the solve")
    return constant + total_of(products, timing)


def _carried(quantity: Quantity, owner: TaskTable, model: Any) -> Quantity:
    if isinstance(quantity, OfTask):
        return quantity._replace(task=model.index_of(Task(owner, quantity.task)))
    model.variable(quantity.name)  # it may have been added after the two parted
    return quantity


def _whole(number: Any) -> int:
    """A comparison's result passes as 1 or 0, whether it is Python's or NumPy's."""
    with suppress(TypeError):
        return int(number) if is_truth(number) else operator.index(number)
    hint = "; multiply through to make it one" if hasattr(number, "is_integer") else ""
    if isinstance(number, Task):
        hint = "; use model.start, model.end, model.length or model.runs of it"
    raise NotLinearError(f"a linear expression takes integers, not {number!r}{hint}")


def is_truth(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")
