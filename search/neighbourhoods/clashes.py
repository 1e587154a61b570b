"""Where waiting pays: take the times from the cheapest flow, and decide only the orders that they break."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.literals import negated, variable_of
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Stack, filled
from dueline.search.neighbourhoods.flow_bound import FlowBound
from dueline.search.neighbourhoods.kept import KeptBooleans
from dueline.search.neighbourhoods.loads import Loads

_WEIGHT_OF_A_CONFLICT: Final = 10


@final
class ClashBrancher(Brancher):
    """Orders two tasks that overlap at the cheapest times, the way that moves them least.

    It prefers large overlaps, and orders that were met in this try's conflicts. It looks at the open ones
    among the first so many ties, the `orders`.
    """

    def __init__(
        self, store: DomainStore, flow: FlowBound, kept: KeptBooleans, loads: Loads, orders: i64
    ) -> None:
        super().__init__(store)
        self.flow = flow
        self.kept = kept
        self.loads = loads
        self.orders = orders
        self.conflicts = filled(len(store.domains.lower), 0)  # by even view

    def choose(self, guide: vec[i64]) -> tuple[i64, i64]:
        kept, domains = self.kept, self.domains
        self.flow.solve()
        self.store.meter.spend(8 * kept.opened.size)
        chosen: i64 = NO_VIEW
        highest = 0.0
        for at in range(kept.opened.size):
            tie = kept.opened.items[at]
            boolean = kept.boolean[tie]
            if tie < self.orders and domains.is_open(boolean, 1):
                forward = self._delay(kept.first[tie], kept.second[tie])
                backward = self._delay(kept.second[tie], kept.first[tie])
                score = float(min(forward, backward)) * float(
                    1 + _WEIGHT_OF_A_CONFLICT * self.conflicts[boolean]
                )
                if score > highest:
                    highest = score
                    chosen = boolean if forward <= backward else negated(boolean)
        return chosen, 1

    def on_conflict(self, involved: Stack) -> None:
        for at in range(0, involved.size, 2):
            self.conflicts[variable_of(involved.items[at])] += 1

    def on_backtrack(self, level: i64) -> None:
        for view in range(len(self.conflicts) if level == 0 else 0):
            self.conflicts[view] = 0

    def _delay(self, first: i64, second: i64) -> i64:
        loads, flow = self.loads, self.flow
        return (
            flow.value_of(loads.end_view[first])
            + loads.end_offset[first]
            - flow.value_of(loads.start_view[second])
        )
