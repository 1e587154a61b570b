"""Sample rules over many tasks. They walk `self.tasks`, and most deductions read only two of them."""

from collections.abc import Iterable
from itertools import combinations, pairwise, permutations
from typing import TYPE_CHECKING

from dueline.instances.entities import Task
from dueline.propagators.user.propagator import Propagator
from dueline.propagators.user.rule_store import Store

if TYPE_CHECKING:
    from dueline.reference.variables import CpSatModel


class _OnGroup(Propagator):
    def __init__(self, tasks: Iterable[Task], size: int) -> None:
        super().__init__(tasks)
        self.size = size


class Relay(_OnGroup):
    """Each task starts at least `size` after the one before it ends."""

    def propagate(self, store: Store) -> None:
        for before, after in pairwise(self.tasks):
            store.set_earliest_start(after, store.earliest_end(before) + self.size)

    def to_cp_sat(self, cp: "CpSatModel") -> None:
        for before, after in pairwise(self.tasks):
            cp.model.add(cp.start(after) >= cp.end(before) + self.size)


class Closing(_OnGroup):
    """The last task ends at least `size` after all the others. It moves only their latest ends."""

    def propagate(self, store: Store) -> None:
        *others, last = self.tasks
        for task in others:
            store.set_latest_end(task, store.latest_end(last) - self.size)

    def to_cp_sat(self, cp: "CpSatModel") -> None:
        *others, last = self.tasks
        for task in others:
            cp.model.add(cp.end(task) + self.size <= cp.end(last))


class Staggered(_OnGroup):
    """Any two start at least `size` apart. It states no precedence until the search has chosen an order."""

    def propagate(self, store: Store) -> None:
        for one, other in permutations(self.tasks, 2):
            if store.earliest_start(other) + self.size > store.latest_start(one):
                store.set_earliest_start(other, store.earliest_start(one) + self.size)

    def to_cp_sat(self, cp: "CpSatModel") -> None:
        for one, other in combinations(self.tasks, 2):
            ahead = cp.model.new_bool_var("")
            cp.model.add(cp.start(one) + self.size <= cp.start(other)).only_enforce_if(ahead)
            cp.model.add(cp.start(other) + self.size <= cp.start(one)).only_enforce_if(~ahead)
