"""The tables through which the reference finds its reading of each constraint and each term.

Each is written from the manual's words. It reads the records' data, and calls none of their methods.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from dueline.instances.layers import KindTable
from dueline.instances.model import Model


class Room(NamedTuple):
    """What a constraint adds to the time by which some optimal schedule has ended."""

    dates: tuple[int, ...] = ()  # after these it only repeats
    period: int = 1
    in_all: int = 0
    for_each_task: int = 0
    is_open: bool = False  # whether it may be worth waiting any longer
    factors: int = 0  # of the times in a linear sum, added up


CONSTRAINTS = KindTable[Callable[[Any, Any], None]](__package__, "cp-sat")
"""Each entry adds one record to a `CpSatModel`."""

ROOM = KindTable[Callable[[Model, Any], Room]](__package__, "cp-sat")
"""For the constraints and terms that can make it worth waiting."""

TERMS = KindTable[Callable[..., Any]](__package__, "cp-sat")
"""Each entry takes a `CpSatModel` and the term's fields.

It gives an expression that never understates the term's value, and can always equal it.
"""


def unknown_to_cp_sat(model: Model) -> str | None:
    kinds = [kind.noun for kind, _ in model.constraints.by_kind() if CONSTRAINTS.get(kind) is None]
    kinds += [
        term.name for goal in model.objectives for term, _ in goal.terms if TERMS.get(type(term)) is None
    ]
    return kinds[0] if kinds else None
