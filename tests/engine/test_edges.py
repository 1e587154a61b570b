"""Guarded edges, against Bellman-Ford."""

from random import Random

import pytest
from engine_cases import Puzzle, check_walk

from dueline.engine.domains import EVENT_SIZE
from dueline.engine.store import DomainStore


@pytest.mark.parametrize("seed", range(40))
def test_fixpoints_and_reasons_equal_bellman_ford(seed):
    puzzle = Puzzle(seed, booleans=8, integers=5, largest=(6, 40)[seed % 2], edges=14)
    check_walk(puzzle, 100, at_root=puzzle.store.edges.index)


@pytest.mark.parametrize("seed", range(30))
def test_a_cycle_fails_exactly_if_it_is_positive_within_a_few_laps_and_blames_its_own_guards(seed):
    random, store = Random(seed), DomainStore(lambda: None)
    domains, length, total = store.domains, random.randint(2, 40), seed % 3 - 1
    ring = [domains.new_variable(0, 10**5) for _ in range(length)]
    guards = [domains.new_boolean() for _ in ring]
    weights = [random.randint(-5, 5) for _ in ring[1:]]
    for at, weight in enumerate([*weights, total - sum(weights)]):
        store.add_edge(ring[at - 1], ring[at], weight, guards[at])
    consistent = store.propagate()
    for guard in random.sample(guards, length):
        assert consistent
        events = domains.size
        consistent = store.decide(guard, 1) and store.propagate()
    assert consistent == (total <= 0)
    if not consistent:
        assert (domains.size - events) // EVENT_SIZE <= 10 * (length + 16)
        store.explain(domains.failed_view, 1, domains.failed_cause, domains.size)
        assert set(domains.reason.pairs(0)) == {(guard, 1) for guard in guards}
