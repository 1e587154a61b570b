"""Tasks, times and amounts in the user's words and units."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from dueline.instances.layers import KindTable
from dueline.instances.model import Model
from dueline.instances.phrases import MOST_NAMES, named
from dueline.search.explain.windows import Windows


class Argument(NamedTuple):
    """Tasks that have no schedule even alone, and a sentence that shows it.

    `is_path` marks a cycle of precedences, or a chain no ending of which is too long by itself.
    """

    tasks: Sequence[int]
    sentence: str
    is_path: bool = False


ARGUMENTS = KindTable[Callable[[Model, Windows, Any], Iterable[Argument]]](__package__, "the explanation")
"""A kind of constraint may have arguments of its own. Without them, its conflicts take a search."""


def needing(model: Model, tasks: Sequence[int]) -> str:
    """As in "A needs" and "A and B need"."""
    return f"{named(model, tasks)} {'needs' if len(tasks) == 1 else 'need'}"


def arrows(model: Model, tasks: Sequence[int]) -> str:
    """As in "A -> B -> C". A long chain loses its middle."""
    names = [model.names[task] for task in tasks]
    if len(names) > MOST_NAMES:
        names[5:-5] = [f"({len(names) - 10:,} more)"]
    return " -> ".join(names)


def lasting(model: Model, length: int) -> str:
    """A length of time, in "units" if the model has no unit of its own."""
    text = model.time_scale.show_duration(length)
    return text if any(map(str.isalpha, text)) else f"{text} {'unit' if text == '1' else 'units'}"


def between(model: Model, begin: int, end: int) -> str:
    return f"between {model.time_scale.show_time(begin)} and {model.time_scale.show_time(end)}"


def too_short(model: Model, begin: int, end: int) -> str:
    """As in "between 6 and 23, which has 17"."""
    return f"{between(model, begin, end)}, which has {model.time_scale.show_duration(max(0, end - begin))}"
