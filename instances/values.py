"""Checks of single values, so that a mistake is refused where it is made."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any

from dueline.instances.errors import ModelError

MAX_BITS = 56
MAX_VALUE = 1 << MAX_BITS
"""The largest size of any time, and of any horizon. It leaves 64-bit sums room to spare."""
MAX_SUM_BITS = 60


def integer(value: Any, what: str, minimum: int | None = None) -> int:
    """`value` as a plain int within the supported range. NumPy integers pass; floats do not."""
    if type(value) is int and (-MAX_VALUE if minimum is None else minimum) <= value <= MAX_VALUE:
        return value
    if isinstance(value, bool) or not hasattr(type(value), "__index__"):
        raise ModelError(f"{what} must be an integer, not {value!r}")
    number = operator.index(value)
    if minimum is not None and number < minimum:
        raise ModelError(f"{what} must be at least {minimum}, not {number}")
    if abs(number) > MAX_VALUE:
        raise ModelError(f"{what} is {number}, beyond the limit of 2**{MAX_BITS}; use a coarser unit")
    return number


def optional_integer(value: Any, what: str, minimum: int | None = None) -> int | None:
    return None if value is None else integer(value, what, minimum)


def integer_column(values: Iterable[Any], what: str, minimum: int | None = None) -> list[Any]:
    """A list or array as a new list of ints. Where there is no minimum, None may stand for no value."""
    column = list(values.tolist() if hasattr(values, "tolist") else values)
    lowest = -MAX_VALUE if minimum is None else minimum
    if set(map(type, column)) == {int} and min(column) >= lowest and max(column) <= MAX_VALUE:
        return column
    return [
        None if value is None and minimum is None else integer(value, f"{what}[{position}]", minimum)
        for position, value in enumerate(column)
    ]


def name_of(value: Any, what: str) -> str:
    """A name: any text that is not empty, or an integer, which is written out."""
    if isinstance(value, str) and value:
        return str(value)
    if hasattr(type(value), "__index__") and not isinstance(value, bool):
        return str(operator.index(value))
    raise ModelError(f"the name of {what} must be a string that is not empty, not {value!r}")


def items_of(mapping: Mapping[Any, int], what: str) -> Iterable[tuple[Any, int]]:
    if not isinstance(mapping, Mapping):
        raise ModelError(f"{what} must be a mapping, not {mapping!r}")
    return mapping.items()


def refuse_large_sum(total: int, what: str) -> None:
    if total > 1 << MAX_SUM_BITS:
        raise ModelError(f"{what} come to {total}, beyond the limit of 2**{MAX_SUM_BITS}; scale them down")
