"""Which tasks follow one another directly on a machine. Setups and the ban on idling hang on that."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import FALSE, TRUE, negated
from dueline.engine.meter import Meter
from dueline.engine.propagator import MODERATE, BoundsPropagator
from dueline.engine.store import DomainStore

_NOBODY: Final = -1


@final
class Neighbours(BoundsPropagator):
    """If i comes before j, and every other task is absent, before i or after j, then `adjacent[i * n + j]`.

    Likewise `first[j]` if every other task is absent or after j. `before[i * n + j]` is true only if both
    tasks are present. A Boolean that nothing hangs on is given as TRUE. O(n²).
    """

    def __init__(
        self,
        store: DomainStore,
        presence: list[int],
        before: list[int],
        adjacent: list[int],
        first: list[int],
    ) -> None:
        super().__init__(store.domains, store.tally("neighbours"), MODERATE)
        self.meter = store.meter
        self.count: i64 = len(presence)
        self.presence = vec[i64](presence)
        self.before = vec[i64](before)
        self.adjacent = vec[i64](adjacent)
        self.first = vec[i64](first)

    def views(self) -> list[int]:
        return [negated(view) for view in self.presence] + [*self.presence, *self.before]

    def propagate(self) -> bool:
        for task in range(i64(_NOBODY), self.count):
            self.meter.spend(3 * self.count)
            following = self._earliest_after(task)
            if following == _NOBODY:
                continue
            link = self.first[following] if task == _NOBODY else self.adjacent[task * self.count + following]
            if not self.domains.is_true(link) and self._nothing_between(task, following):
                if not self.domains.raise_to(link, 1, self._state(task, following)):
                    return False
        return True

    def _order(self, earlier: i64, later: i64) -> i64:
        """The Boolean for this order, where _NOBODY stands for the machine's start."""
        if later == _NOBODY:
            return FALSE
        return self.presence[later] if earlier == _NOBODY else self.before[earlier * self.count + later]

    def _earliest_after(self, task: i64) -> i64:
        """If one of the task's known successors is known to precede all the others, it is this one."""
        earliest: i64 = _NOBODY
        for other in range(self.count):
            if self.domains.is_true(self._order(task, other)):
                if earliest == _NOBODY or self.domains.is_true(self._order(other, earliest)):
                    earliest = other
        return earliest

    def _alibi(self, other: i64, task: i64, following: i64) -> i64:
        """A true Boolean that keeps `other` from between the two, or FALSE."""
        if other == task or other == following:
            return TRUE
        if self.domains.is_false(self.presence[other]):
            return negated(self.presence[other])
        if self.domains.is_true(self._order(other, task)):
            return self._order(other, task)
        return self._order(following, other) if self.domains.is_true(self._order(following, other)) else FALSE

    def _nothing_between(self, task: i64, following: i64) -> bool:
        for other in range(self.count):
            if self._alibi(other, task, following) == FALSE:
                return False
        return True

    def _state(self, task: i64, following: i64) -> i64:
        hint = self.domains.begin_statement()
        self.domains.state(hint, self._order(task, following), 1)
        for other in range(self.count):
            self.domains.state(hint, self._alibi(other, task, following), 1)
        return self.cause(hint)


def least_gaps(setups: list[int], lengths: list[int], meter: Meter) -> list[int]:
    """The least time from the end of i to the start of j, directly or through other tasks (Floyd-Warshall).

    Setups need not obey the triangle inequality, so only this much holds for any i before j.
    """
    gaps = vec[i64](setups)
    count: i64 = len(lengths)
    for via in range(count):
        length: i64 = lengths[via]
        for first in range(count):
            meter.spend(count)
            past_via = gaps[first * count + via] + length
            for last in range(count):
                gaps[first * count + last] = min(
                    gaps[first * count + last], past_via + gaps[via * count + last]
                )
    return list(gaps)
