"""A cost that rewards waiting, bounded by the cheapest times that the orders decided so far allow."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.domains import FIRST_PROPAGATOR
from dueline.engine.literals import mirror, mirror_value
from dueline.engine.propagator import COSTLY, BoundsPropagator
from dueline.engine.store import DomainStore
from dueline.engine.tension import Tension


@final
class TimingBound(BoundsPropagator):
    """total >= constant + the least cost of the `tension`.

    Bounds alone would settle this one unit of time after another. The flow settles it at once, and where it
    can, its reason names orders and no times. A `loose` node has no edges, so only bounds speak of it.
    """

    def __init__(
        self, store: DomainStore, total: i64, constant: i64, tension: Tension, loose: list[int]
    ) -> None:
        super().__init__(store.domains, store.tally("timing"), COSTLY)
        self.redundant = True
        self.total = total
        self.constant = constant
        self.tension = tension
        self.loose = vec[i64](loose)

    def views(self) -> list[int]:
        variables = list(self.tension.view)[1:]
        return [mirror(self.total), *variables, *map(mirror, variables), *set(self.tension.guard)]

    def propagate(self) -> bool:
        domains = self.domains
        least, most = self.constant + self.tension.solve(), domains.upper(self.total)
        if domains.level == 0:
            return domains.raise_to(self.total, least, self.cause(domains.begin_statement()))
        if least <= most:
            return True
        least = self._without_bounds()
        if least <= most:
            least = self.constant + self.tension.solve()
        return domains.raise_to(self.total, most + 1, self.cause(self._state(least - most - 1)))

    def _without_bounds(self) -> i64:
        tension, root = self.tension, self.domains.root
        for node in range(1, len(tension.view)):
            if not self.loose[node]:
                view = tension.view[node]
                tension.set_bounds(node, root[view], mirror_value(root[mirror(view)]))
        return self.constant + tension.optimise()

    def _state(self, spare: i64) -> i64:
        """The arcs that carry flow. What the cost has to spare goes into weakening the bounds among them."""
        domains, tension = self.domains, self.tension
        hint, bounds = domains.begin_statement(), 2 * len(tension.view)
        for arc in range(2, bounds):
            if tension.flow[arc]:
                is_upper = arc & 1
                view = mirror(tension.view[arc >> 1]) if is_upper else tension.view[arc >> 1]
                bound = mirror_value(-tension.weight[arc]) if is_upper else tension.weight[arc]
                given_up = min(bound - domains.root[view], spare // tension.flow[arc])
                spare -= given_up * tension.flow[arc]
                domains.state(hint, view, bound - given_up)
        for arc in range(bounds, len(tension.flow)):
            if tension.flow[arc]:
                domains.state(hint, tension.guard[arc], 1)
        return hint


@final
class TimingBrancher(Brancher):
    """Fixes variables at their cheapest values, the earliest first. They are (node, presence) pairs."""

    def __init__(self, store: DomainStore, rule: TimingBound, variables: list[tuple[int, int]]) -> None:
        super().__init__(store)
        self.rule = rule
        self.nodes = vec[i64]([node for node, _ in variables])
        self.presence = vec[i64]([presence for _, presence in variables])
        self.is_stale = True

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        domains, rule, tension = self.domains, self.rule, self.rule.tension
        if self.is_stale or not self._values_fit():
            self.is_stale = False
            if rule.constant + tension.solve() > domains.upper(rule.total):  # the rule has been resting
                self.store.thorough = True
                self.store.queue.enqueue(rule.source - FIRST_PROPAGATOR)
        node = self._earliest_open()
        if node == NO_VIEW:
            return NO_VIEW, 0
        view, value = tension.view[node], tension.value[node]
        return (view, value) if domains.lower[view] < value else (mirror(view), mirror_value(value))

    def on_backtrack(self, level: i64) -> None:
        self.is_stale = True

    def _values_fit(self) -> bool:
        domains, tension = self.domains, self.rule.tension
        self.store.meter.spend(6 * len(tension.view))
        for node in range(1, len(tension.view)):
            view = tension.view[node]
            if not domains.lower[view] <= tension.value[node] <= domains.upper(view):
                return False
        return True

    def _earliest_open(self) -> i64:
        domains, tension = self.domains, self.rule.tension
        earliest: i64 = NO_VIEW
        for at in range(len(self.nodes)):
            node = self.nodes[at]
            view = tension.view[node]
            if domains.lower[view] < domains.upper(view) and domains.is_true(self.presence[at]):
                if earliest == NO_VIEW or tension.value[node] < tension.value[earliest]:
                    earliest = node
        return earliest
