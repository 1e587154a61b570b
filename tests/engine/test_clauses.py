"""Watched clauses, against unit propagation that reads every clause every time."""

import pytest
from engine_cases import Puzzle, check_walk, opposite


def long_clauses(seed):
    return Puzzle(seed, booleans=8, integers=5, largest=6, clauses=35, width=(3, 6))


@pytest.mark.parametrize("seed", range(30))
def test_fixpoints_and_reasons_equal_unit_propagation(seed):
    check_walk(long_clauses(seed), 150)


@pytest.mark.parametrize("seed", range(20))
def test_clauses_and_facts_may_be_added_between_searches(seed):
    puzzle = long_clauses(seed)

    def add():
        clause = puzzle.draw_clause()[: puzzle.random.choice((1, 2, 3, 6, 6, 6))]
        puzzle.clauses.append(clause)
        puzzle.store.add_clause(clause)
        if puzzle.store.propagate() and puzzle.random.random() < 0.3:
            puzzle.store.clauses.forget(0)  # drops what the root has settled, and watches anew

    check_walk(puzzle, 150, at_root=add)


@pytest.mark.parametrize("seed", range(10))
def test_forgetting_keeps_the_model_and_the_learnt_clauses_of_fewest_levels(seed):
    puzzle = long_clauses(seed)
    assert puzzle.store.propagate()
    learnt = [puzzle.draw_clause() for _ in range(20)]
    for at, clause in enumerate(learnt):
        puzzle.store.add_nogood([opposite(literal) for literal in clause], 2 if at % 2 else 30)
    puzzle.store.clauses.forget(10)
    puzzle.clauses += learnt[1::2]
    assert puzzle.store.clauses.learnt == 10
    check_walk(puzzle, 100)
