"""Keeps the steps of a tour through a machine's tasks in line with the order of those tasks."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import negated
from dueline.engine.propagator import MODERATE, BoundsPropagator
from dueline.engine.store import DomainStore

_NOBODY: Final = -1


@final
class TourOrder(BoundsPropagator):
    """There is no step from i to j past a task between them; and what precedes one of its ends precedes both.

    `steps` and `before` have a pair at i * count + j, and `before` is true only if both tasks are present.
    With both matrices transposed it reasons in the other direction of time. O(n²).
    """

    def __init__(self, store: DomainStore, count: i64, steps: list[int], before: list[int]) -> None:
        super().__init__(store.domains, store.tally("tour-order"), MODERATE)
        self.redundant = True
        self.meter = store.meter
        self.count = count
        self.steps = vec[i64](steps)
        self.before = vec[i64](before)

    def views(self) -> list[int]:
        return [*self.steps, *self.before]

    def propagate(self) -> bool:
        self.meter.spend(5 * self.count * self.count)
        for task in range(self.count):
            latest = self._latest_before(task)
            if latest != _NOBODY and not self._look_past(latest, task):
                return False
        return True

    def _latest_before(self, task: i64) -> i64:
        """The task's neighbour if that is known, and else a predecessor that comes as late as is seen."""
        domains, count = self.domains, self.count
        latest: i64 = _NOBODY
        for other in range(count):
            if domains.is_true(self.before[other * count + task]):
                if domains.is_true(self.steps[other * count + task]):
                    return other
                if latest == _NOBODY or domains.is_true(self.before[latest * count + other]):
                    latest = other
        return latest

    def _look_past(self, middle: i64, last: i64) -> bool:
        count = self.count
        order, step = self.before[middle * count + last], self.steps[middle * count + last]
        for first in range(count):
            if first == middle or first == last:
                continue
            ahead_of_middle, ahead_of_last = (
                self.before[first * count + middle],
                self.before[first * count + last],
            )
            if not (
                self._infer(ahead_of_middle, order, negated(self.steps[first * count + last]))
                and self._infer(ahead_of_middle, order, ahead_of_last)
                and self._infer(ahead_of_last, step, ahead_of_middle)
            ):
                return False
        return True

    def _infer(self, one: i64, other: i64, conclusion: i64) -> bool:
        domains = self.domains
        if not (domains.is_true(one) and domains.is_true(other)) or domains.is_true(conclusion):
            return True
        hint = domains.begin_statement()
        domains.state(hint, one, 1)
        domains.state(hint, other, 1)
        return domains.raise_to(conclusion, 1, self.cause(hint))
