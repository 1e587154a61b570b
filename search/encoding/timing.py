"""A goal that rewards waiting: its costs and the store's edges, as one problem of the cheapest times."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations, permutations

from dueline.engine.brancher import Brancher
from dueline.engine.edges import ARC_SIZE, GUARD, SOURCE, TARGET, WEIGHT
from dueline.engine.literals import TRUE, mirror, mirror_value, negated, variable_of
from dueline.engine.propagator import LAST
from dueline.engine.store import DomainStore
from dueline.engine.tension import HARD, ORIGIN, Arc, Tension
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import Capacity, capacities
from dueline.propagators.cost_sum import CostSum
from dueline.propagators.timing_bound import TimingBound, TimingBrancher
from dueline.search.encoding.posting import Posting
from dueline.search.encoding.sums import Summand

_MOST_USERS = 12


def post_timed_sum(posting: Posting, costs: list[tuple[int, int]]) -> int:
    """A variable that is at least the sum of these (view, positive factor) pairs."""
    store, domains = posting.tasks.store, posting.tasks.domains
    for capacity in capacities(posting.tasks.model):
        _forbid_overloads(posting, capacity)
    parts = [(view, domains.root[view], factor) for view, factor in costs]
    least = sum(factor * low for _, low, factor in parts)
    total: int = domains.new_variable(least, sum(factor * domains.upper(view) for view, factor in costs))
    # Earliness and tardiness can squeeze each other a unit at a time, so pruning waits for the timing.
    raising, pruning = (CostSum(store, total, least, parts, INFINITY) for _ in range(2))
    raising.prunes, pruning.redundant, pruning.priority = False, True, LAST
    for rule in (raising, _timing_bound(store, total, *_opened(store, costs)), pruning):
        store.add_propagator(rule, rule.views())
    return total


def timing_branchers(store: DomainStore, variables: list[tuple[int, int]]) -> list[Brancher]:
    """For the first goal that was posted here, if any. The variables are (view, presence) pairs."""
    rule = next((rule for rule in store.propagators if isinstance(rule, TimingBound)), None)
    if rule is None:
        return []
    nodes = {view: node for node, view in enumerate(rule.tension.view) if node != ORIGIN}
    return [TimingBrancher(store, rule, [(nodes[view], here) for view, here in variables if view in nodes])]


def _forbid_overloads(posting: Posting, capacity: Capacity) -> None:
    """The timing sees only edges. So of tasks that cannot all use a resource at once, two are ordered."""
    tasks, model, (limit, needs) = posting.tasks, posting.tasks.model, capacity
    users = [
        task for task, need in needs.items() if need and model.durations[task] and task not in model.pausing
    ]
    if len(users) > _MOST_USERS:
        return

    @cache
    def ahead(first: int, second: int) -> int:
        order = tasks.new_decision()
        tasks.separate(tasks.end[first], tasks.start[second], 0, order)
        tasks.guided.append((order, lambda plan: plan.ends[first] <= plan.starts[second]))
        return order

    for group in chain.from_iterable(combinations(users, size) for size in range(2, len(users) + 1)):
        amounts = [needs[task] for task in group]
        if sum(amounts) - min(amounts) <= limit < sum(amounts):
            absences = (negated(tasks.presence[task]) for task in group)
            tasks.any_of(*absences, *(ahead(*pair) for pair in permutations(group, 2)))


def _opened(store: DomainStore, costs: list[tuple[int, int]]) -> tuple[int, list[Summand]]:
    """The same sum as a constant and summands, with each cost that is a plain sum replaced by its own."""
    rules = [rule for rule in store.propagators if isinstance(rule, CostSum)]
    counts, root = Counter(rule.total for rule in rules), store.domains.root
    plain = {rule.total: rule for rule in rules if rule.cap == INFINITY and counts[rule.total] == 1}
    constant, summands = 0, []
    for view, factor in costs:
        rule = plain.get(view)
        own = (
            [(view, root[view], 1)]
            if rule is None
            else zip(rule.view, rule.threshold, rule.weight, strict=True)
        )
        constant += factor * (root[view] if rule is None else rule.constant)
        summands += [(part, threshold, factor * weight) for part, threshold, weight in own]
    return constant, summands


def _timing_bound(store: DomainStore, total: int, constant: int, summands: list[Summand]) -> TimingBound:
    nodes = {TRUE: ORIGIN}

    def node(view: int) -> int:
        return nodes.setdefault(variable_of(view), len(nodes))

    arcs: list[Arc] = [
        (node(tail), node(head), weight, guard, HARD) for tail, head, weight, guard in _edges(store)
    ]
    tied = len(nodes)
    for view, threshold, price in summands:
        if variable_of(view) == TRUE:
            constant += price * max(0, store.domains.root[view] - threshold)
        elif view == variable_of(view):
            arcs.append((node(view), ORIGIN, -threshold, TRUE, price))
        else:
            arcs.append((ORIGIN, node(view), mirror_value(threshold), TRUE, price))
    tension = Tension(store.domains, store.meter, list(nodes), arcs)
    return TimingBound(store, total, constant, tension, [int(at >= tied) for at in range(len(nodes))])


def _edges(store: DomainStore) -> Iterator[tuple[int, int, int, int]]:
    """(source, target, weight, guard) of the edges that bound a difference of two variables."""
    added = store.edges.added
    for edge in range(0, added.size, ARC_SIZE):
        store.meter.spend(200)
        source, target, weight, guard = (added.items[edge + at] for at in (SOURCE, TARGET, WEIGHT, GUARD))
        if source != variable_of(source):
            source, target = mirror(target), mirror(source)
        if (source, target) == (variable_of(source), variable_of(target)) and TRUE not in (source, target):
            yield source, target, weight, guard
