"""Conflict analysis, against enumeration: what is learnt is true, and is what backjumping needs."""

import pytest
from engine_cases import Puzzle, holds

from dueline.engine.analysis import Analysis
from dueline.engine.domains import LEVEL
from dueline.engine.literals import TRUE


def nogoods(puzzle, assuming):
    """Yields the analysis after each conflict of a random walk. The first decision may be an assumption."""
    analysis = Analysis(puzzle.store)
    analysis.floor = int(assuming)
    for decisions, consistent in puzzle.walk(300):
        if not consistent and len(decisions) > analysis.floor:
            analysis.assumed_view, analysis.assumed_value = decisions[0] if assuming else (TRUE, 1)
            assert analysis.analyse()
            yield analysis


def tangle(seed):
    return Puzzle(seed, booleans=7, integers=3, largest=3, clauses=24, edges=4)


@pytest.mark.parametrize("assuming", [False, True])
def test_no_solution_meets_a_nogood(assuming):
    checked = 0
    for puzzle in map(tangle, range(25)):
        solutions = puzzle.solutions()
        for analysis in nogoods(puzzle, assuming):
            nogood = analysis.nogood.pairs(0)
            assert not any(all(holds(solution, literal) for literal in nogood) for solution in solutions)
            checked += bool(solutions)
    assert checked > 100


@pytest.mark.parametrize("assuming", [False, True])
def test_a_nogood_is_met_now_follows_by_propagation_and_has_one_literal_of_the_deepest_level(assuming):
    checked = 0
    for seed in range(25):
        puzzle = Puzzle(seed, booleans=20, integers=6, largest=8, clauses=60, edges=12)
        domains = puzzle.domains
        for analysis in nogoods(puzzle, assuming):
            nogood = analysis.nogood.pairs(0)
            assert all(holds(domains.lower, literal) for literal in nogood)
            assert len(dict(nogood)) == len(nogood)
            assert puzzle.closure(nogood) is None
            deepest, *others = (domains.trail[domains.event_of(*literal) + LEVEL] for literal in nogood)
            assert deepest > analysis.jump_level == max([analysis.floor, *others[:1]]) >= max([0, *others])
            assert analysis.glue == 1 + len({level for level in others if level > analysis.floor})
            checked += 1
    assert checked > 300


def test_a_literal_that_the_others_imply_is_dropped():
    puzzle = Puzzle(0, booleans=4, integers=0)
    store, (a, implied, b, c) = puzzle.store, puzzle.booleans
    store.add_clause([(a ^ 1, 1), (implied, 1)])
    for last in (c, c ^ 1):
        store.add_nogood([(a, 1), (implied, 1), (b, 1), (last, 1)], 0)
    assert store.propagate() and store.decide(a, 1) and store.propagate() and store.decide(b, 1)
    assert not store.propagate()
    analysis = Analysis(store)
    assert analysis.analyse()
    assert analysis.nogood.pairs(0) == [(b, 1), (a, 1)]


def test_a_literal_stays_if_it_takes_a_stronger_bound_than_the_nogood_has_to_imply_it():
    puzzle = Puzzle(0, booleans=3, integers=1)
    store, (implied, b, c), (x,) = puzzle.store, puzzle.booleans, puzzle.integers
    store.add_nogood([(x, 3), (implied ^ 1, 1)], 0)
    for last in (c, c ^ 1):
        store.add_nogood([(x, 1), (implied, 1), (b, 1), (last, 1)], 0)
    for decision in ((x, 1), (x, 3), (b, 1)):
        assert store.propagate() and store.decide(*decision)
    assert not store.propagate()
    analysis = Analysis(store)
    assert analysis.analyse()
    assert analysis.nogood.pairs(0) == [(b, 1), (implied, 1), (x, 1)]
