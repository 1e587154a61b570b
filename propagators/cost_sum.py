"""A weighted sum of costs that never fall as their variables rise."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.literals import mirror, negation_value
from dueline.engine.propagator import CHEAP, BoundsPropagator, Deduction, Repeat, in_ratio
from dueline.engine.store import DomainStore
from dueline.engine.vectors import INFINITY

_CALLS_IN_A_LAP: Final = 64


@final
class CostSum(BoundsPropagator):
    """total >= constant + the sum of weight * (how far a view is beyond its threshold, at most `cap`).

    A cap of 1 counts late tasks; an infinite one adds up tardiness. The total is raised to the cost of the
    lower bounds, and no term may grow by more than the total has left. O(n).
    """

    def __init__(
        self, store: DomainStore, total: i64, constant: i64, terms: list[tuple[int, int, int]], cap: i64
    ) -> None:
        """A term is (view, threshold, weight), with a positive weight."""
        super().__init__(store.domains, store.tally("objective"), CHEAP)
        self.may_repeat, self.calls_in_a_lap = cap == INFINITY, _CALLS_IN_A_LAP
        self.meter = store.meter
        self.total = total
        self.constant = constant
        self.view = vec[i64]([term[0] for term in terms])
        self.threshold = vec[i64]([term[1] for term in terms])
        self.weight = vec[i64]([term[2] for term in terms])
        self.cap = cap
        self.prunes = True  # otherwise it only raises the total

    def views(self) -> list[int]:
        return [*self.view, mirror(self.total)]

    def _excess(self, term: i64, bound: i64) -> i64:
        return min(self.cap, max(0, bound - self.threshold[term]))

    def propagate(self) -> bool:
        domains, lower, view, count = self.domains, self.domains.lower, self.view, len(self.view)
        self.meter.spend(5 * count)
        cost = self.constant
        for term in range(count):
            cost += self.weight[term] * self._excess(term, lower[view[term]])
        if not domains.raise_to(self.total, cost, self.cause(count)):
            return False
        left = domains.upper(self.total) - cost
        for term in range(count if self.prunes else 0):
            excess = self._excess(term, lower[view[term]])
            if (self._excess(term, domains.upper(view[term])) - excess) * self.weight[term] > left:
                most = self.threshold[term] + excess + left // self.weight[term]
                if not domains.lower_to(view[term], most, self.cause(term)):
                    return False
        return True

    def repeat(self, step: Deduction, gain: int) -> Repeat | None:
        """A view in a reason is past its threshold, where it costs its full weight. No view costs more."""
        takes = 1 if step.hint == len(self.view) else int(self.weight[step.hint])
        if step.premise == mirror(self.total):
            return in_ratio(takes, 1)
        terms = [term for term in range(len(self.view)) if self.view[term] == step.premise]
        return in_ratio(takes, self.weight[terms[0]]) if len(terms) == 1 else None

    def explain(self, view: i64, value: i64, hint: i64, event: i64) -> None:
        """What the other terms' costs have to spare goes into weakening their literals."""
        domains, count = self.domains, len(self.view)
        self.meter.spend(5 * count)
        spare = self.constant - value
        if hint < count:
            ceiling = domains.upper_before(self.total, event)
            domains.because_at_most(self.total, ceiling)
            ruled_out = self.weight[hint] * self._excess(hint, negation_value(value))
            spare = self.constant + ruled_out - (ceiling + 1)
        for term in range(count):
            if term != hint:
                spare += self.weight[term] * self._excess(term, domains.bound_before(self.view[term], event))
        for term in range(count):
            if term != hint:
                excess = self._excess(term, domains.bound_before(self.view[term], event))
                free = self._excess(term, domains.root[self.view[term]])
                given_up = min(excess - free, spare // self.weight[term])
                spare -= given_up * self.weight[term]
                if excess - given_up > free:
                    domains.because(self.view[term], self.threshold[term] + excess - given_up)
