"""Sample rules that look at what their times are, and so act otherwise on anything but real integers."""

import json
import marshal
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import TYPE_CHECKING

from dueline.instances.entities import Task
from dueline.propagators.user.propagator import Propagator
from dueline.propagators.user.rule_store import Store

if TYPE_CHECKING:
    from dueline.reference.variables import CpSatModel


def _survives(use: Callable[[int], object]) -> Callable[[int], bool]:
    def probe(time: int) -> bool:
        with suppress(Exception):
            use(time)
            return True
        return False

    return probe


PROBES: dict[str, Callable[[int], bool]] = {
    "type": lambda time: type(time) is int,
    "type-name": lambda time: type(time).__name__ == "int",
    "isinstance": lambda time: isinstance(time, int),
    "int-method": _survives(int.bit_length),
    "decimal": _survives(Decimal),
    "json": _survives(json.dumps),
    "marshal": _survives(marshal.dumps),
}
"""Each is true of every integer."""


class Probing(Propagator):
    """`second` starts at least `size` after `first` ends; and much later, if that end fails the probe."""

    def __init__(self, probe: str, first: Task, second: Task, size: int) -> None:
        super().__init__([first, second])
        self.probe, self.size = probe, size

    def propagate(self, store: Store) -> None:
        first, second = self.tasks
        end = store.earliest_end(first)
        gap = self.size if PROBES[self.probe](end) else self.size + 10 * (1 + first.duration)
        store.set_earliest_start(second, end + gap)

    def to_cp_sat(self, cp: "CpSatModel") -> None:
        first, second = self.tasks
        cp.model.add(cp.start(second) >= cp.end(first) + self.size)
