"""A linear inequality, switched on by a Boolean."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import negation_value
from dueline.engine.propagator import CHEAP, BoundsPropagator
from dueline.engine.store import DomainStore


@final
class Inequality(BoundsPropagator):
    """If `guard` is true, the weighted views add up to at most `limit`.

    The room that the lower bounds leave caps each view, and with no room the guard is false. O(n).
    """

    def __init__(self, store: DomainStore, terms: list[tuple[int, int]], limit: i64, guard: i64) -> None:
        """A term is (view, weight). Weights are positive, and no variable comes twice, the guard included."""
        super().__init__(store.domains, store.tally("linear"), CHEAP)
        self.meter = store.meter
        self.view = vec[i64]([term[0] for term in terms])
        self.weight = vec[i64]([term[1] for term in terms])
        self.limit = limit
        self.guard = guard

    def views(self) -> list[int]:
        return [*self.view, self.guard]

    def propagate(self) -> bool:
        domains, lower, view, count = self.domains, self.domains.lower, self.view, len(self.view)
        if domains.is_false(self.guard):
            return True
        self.meter.spend(4 * count)
        room = self.limit
        for term in range(count):
            room -= self.weight[term] * lower[view[term]]
        if room < 0:
            return domains.set_false(self.guard, self.cause(count))
        if domains.is_true(self.guard):
            for term in range(count):
                least = lower[view[term]]
                if (domains.upper(view[term]) - least) * self.weight[term] > room:
                    domains.lower_to(view[term], least + room // self.weight[term], self.cause(term))
        return True

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """What the other terms have to spare goes into weakening their literals, the last terms' first."""
        domains, count = self.domains, len(self.view)
        self.meter.spend(5 * count)
        spare = -1 - self.limit
        if hint < count:
            domains.because(self.guard, 1)
            spare += self.weight[hint] * negation_value(value)
        for term in range(count):
            if term != hint:
                spare += self.weight[term] * domains.bound_before(self.view[term], event)
        for term in range(count - 1, -1, -1):
            if term != hint:
                bound = domains.bound_before(self.view[term], event)
                given_up = min(bound - domains.root[self.view[term]], spare // self.weight[term])
                spare -= given_up * self.weight[term]
                domains.because(self.view[term], bound - given_up)
