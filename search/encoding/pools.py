"""People whom tasks choose among are also a shared resource, however they are dealt out.

This says nothing new. But it shows a shortage at once, where the machines' own rules would first try every
way of dealing them out (Young, Feydy and Schutt, 2017).
"""

from collections import Counter
from functools import partial

from dueline.instances.constraint import shared_machines
from dueline.instances.entities import Mode
from dueline.instances.model import Model
from dueline.search.encoding.posting import Posting
from dueline.search.encoding.resources import post_capacity

_MOST_POOLS = 64


def post_pools(posting: Posting) -> None:
    model = posting.tasks.model
    for pool in _pools(model):
        posting.tasks.store.meter.spend(500 * model.size)
        by_mode = {task: [_taken(mode, pool) for mode in model.modes_of(task)] for task in range(model.size)}
        by_mode = {task: amounts for task, amounts in by_mode.items() if any(amounts)}
        posting.after_machines.append(partial(post_capacity, posting, len(pool), {}, by_mode))
        posting.timed.update(by_mode)


def _pools(model: Model) -> list[frozenset[int]]:
    """The commonest sets of candidates, and unions of those that overlap."""
    needs = (need for task in sorted(model.detailed) for mode in model.modes_of(task) for need in mode.needs)
    shared = shared_machines(model)
    offered = Counter(
        frozenset(need.machines) for need in needs if need.is_open and shared.isdisjoint(need.machines)
    )
    commonest = [pool for pool, _ in offered.most_common(_MOST_POOLS // 2)]
    pools = list(dict.fromkeys([frozenset().union(*offered), *commonest])) if offered else []
    for pool in pools:  # it grows on the way
        for other in commonest:
            if len(pools) < _MOST_POOLS and pool & other and pool | other not in pools:
                pools.append(pool | other)
    return pools


def _taken(mode: Mode, pool: frozenset[int]) -> int:
    """The fewest of the pool that a task holds in this mode."""
    inside = (need.count - sum(machine not in pool for machine in need.machines) for need in mode.needs)
    return (mode.machine in pool) + sum(count for count in inside if count > 0)
