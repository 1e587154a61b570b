"""The Booleans that a try keeps as the current schedule has them."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.domains import DECISION
from dueline.engine.literals import negated
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, filled

# How much of a task is open in a try.
KEPT: Final = 0
LOOSE: Final = 1  # its mode and machines, but not whom it follows
FREE: Final = 2

Tie = tuple[int, int, int, int, int]
"""(Boolean, task, task, if true, if false). It is open if one of the tasks is as free as its value asks."""


@final
class KeptBooleans:
    """`values` has the current schedule by even view, as a solver's guide does."""

    def __init__(self, store: DomainStore, ties: list[Tie]) -> None:
        self.domains = store.domains
        self.meter = store.meter
        self.boolean = vec[i64]([tie[0] for tie in ties])
        self.first = vec[i64]([tie[1] for tie in ties])
        self.second = vec[i64]([tie[2] for tie in ties])
        self.if_true = vec[i64]([tie[3] for tie in ties])
        self.if_false = vec[i64]([tie[4] for tie in ties])
        self.values = filled(len(store.domains.lower), 0)
        self.root = filled(len(store.domains.lower), 0)
        self.opened = Stack()  # the places of the ties that the last try left open

    def remember(self, guide: vec[i64]) -> None:
        self._copy(guide, self.values)

    def recall(self, guide: vec[i64]) -> None:
        self._copy(self.values, guide)

    def assume(self, freedom: vec[i64]) -> bool:
        """`freedom` is by task. False if the root contradicts them."""
        self.opened.size = 0
        self.meter.spend(5 * len(self.boolean))
        for tie in range(len(self.boolean)):
            boolean = self.boolean[tie]
            is_true = self.values[boolean] > 0
            needed = self.if_true[tie] if is_true else self.if_false[tie]
            if max(freedom[self.first[tie]], freedom[self.second[tie]]) >= needed:
                self.opened.push(tie)
            elif not self.domains.raise_to(boolean if is_true else negated(boolean), 1, DECISION):
                return False
        return True

    def reorder(self, guide: vec[i64], times: vec[i64], orders: i64) -> None:
        """Of the first so many ties, which say that one task comes first, steer the open ones by `times`."""
        for at in range(self.opened.size):
            tie = self.opened.items[at]
            if tie < orders:
                guide[self.boolean[tie]] = 1 if times[self.first[tie]] < times[self.second[tie]] else 0

    def raise_root(self) -> None:
        """Let the bounds as they stand count as the root's, so that no reason need name them."""
        self._copy(self.domains.root, self.root)
        self._copy(self.domains.lower, self.domains.root)

    def restore_root(self) -> None:
        self._copy(self.root, self.domains.root)

    def _copy(self, source: vec[i64], target: vec[i64]) -> None:
        self.meter.spend(len(source) >> 1)
        for view in range(len(source)):
            target[view] = source[view]
