"""Checks of the lists that plain functions take."""

from collections.abc import Iterable

from dueline.instances.errors import ModelError
from dueline.instances.values import integer


def column(
    values: Iterable[int], what: str, minimum: int | None = None, size: int | None = None
) -> list[int]:
    """The values as a list of integers, of length `size` if that is given."""
    checked = [integer(value, f"{what}[{place}]", minimum) for place, value in enumerate(values)]
    if size is not None and len(checked) != size:
        raise ModelError(f"{what} has {len(checked)} values, but should have {size}")
    return checked


def job_columns(durations: Iterable[int], dues: Iterable[int]) -> tuple[list[int], list[int]]:
    lengths = column(durations, "durations", 0)
    return lengths, column(dues, "dues", size=len(lengths))
