"""The engine without any scheduling: random clauses and edges over small integers, against enumeration."""

from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.activity import ActivityBrancher
from dueline.engine.literals import TRUE
from dueline.engine.lowest_first import LowestFirstBrancher
from dueline.engine.solver import REFUTED, SOLVED, Solver
from dueline.engine.store import DomainStore
from dueline.engine.vectors import Heap, sorted_indexes


@given(st.lists(st.integers(-50, 50), max_size=300))
def test_sorting_is_stable_and_the_heap_agrees(keys):
    assert list(sorted_indexes(vec[i64](keys))) == sorted(range(len(keys)), key=keys.__getitem__)
    heap = Heap(len(keys))
    for item, key in enumerate(keys):
        heap.push(key, item)
    assert [keys[heap.pop()] for _ in keys] == sorted(keys)


class Puzzle:
    def __init__(self, seed):
        random = Random(seed)
        self.store = DomainStore(lambda: None)
        self.booleans = [self.store.domains.new_boolean() for _ in range(5)]
        self.integers = [self.store.domains.new_variable(0, 3) for _ in range(3)]

        def literal():
            view, value = random.choice([(b, 1) for b in self.booleans] + [(x, 2) for x in self.integers])
            return (view, value) if random.random() < 0.5 else (view ^ 1, 2 - value)

        self.clauses = [[literal() for _ in range(3)] for _ in range(18)]
        self.edges = [(*random.sample(self.integers, 2), random.randint(-1, 2), b) for b in self.booleans]
        self.assumption = literal()
        for clause in self.clauses:
            self.store.add_clause(clause)
        for edge in self.edges:
            self.store.add_edge(*edge)

    def allows(self, values, extra):
        value = dict(zip(self.booleans + self.integers, values, strict=True))
        value |= {view ^ 1: 1 - number for view, number in value.items()}
        return all(
            any(value[view] >= least for view, least in clause) for clause in self.clauses + extra
        ) and all(
            value[target] >= value[source] + weight
            for source, target, weight, guard in self.edges
            if value[guard]
        )


@pytest.mark.parametrize("seed", range(60))
def test_search_equals_enumeration_with_and_then_without_an_assumption(seed):
    puzzle = Puzzle(seed)
    domains = puzzle.store.domains
    starts = [(integer, TRUE) for integer in puzzle.integers]
    activity = ActivityBrancher(puzzle.store, puzzle.booleans, puzzle.integers, 4)
    solver = Solver(puzzle.store, [activity, LowestFirstBrancher(puzzle.store, starts)])
    for assumed in ([puzzle.assumption], []):
        extra = [[literal] for literal in assumed]
        possible = any(puzzle.allows(values, extra) for values in product(*[range(2)] * 5, *[range(4)] * 3))
        solver.assume(assumed)
        assert solver.search(10**9) == (SOLVED if possible else REFUTED)
        assert not possible or puzzle.allows(
            [domains.lower[v] for v in puzzle.booleans + puzzle.integers], extra
        )


def test_propagation_itself_notices_the_limit():
    def stop():
        raise TimeoutError

    store = DomainStore(lambda: None)
    chain = [store.domains.new_variable(0, 10**9) for _ in range(20_000)]
    for at in range(len(chain) - 1):
        store.add_edge(chain[at], chain[at + 1], 1, TRUE)
    assert store.propagate()
    store.meter.check = stop
    store.decide(chain[0], 5)
    with pytest.raises(TimeoutError):
        store.propagate()
