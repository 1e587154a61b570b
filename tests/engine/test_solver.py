"""The search without any scheduling: random clauses and edges over small integers, against enumeration."""

import pytest
from engine_cases import Puzzle, holds

from dueline.engine.activity import ActivityBrancher
from dueline.engine.brancher import NO_VIEW, Brancher
from dueline.engine.literals import TRUE
from dueline.engine.lowest_first import LowestFirstBrancher
from dueline.engine.solver import REFUTED, SOLVED, Solver
from dueline.engine.store import DomainStore


class Whimsical(Brancher):
    """Decides at random, passes now and then, and writes down what it hears."""

    def __init__(self, puzzle):
        super().__init__(puzzle.store)
        self.puzzle, self.heard = puzzle, []

    def choose(self, guide):
        literal = self.puzzle.open_literal()
        if literal is None or self.puzzle.random.random() < 0.2:
            return NO_VIEW, 0
        self.heard.append("choice")
        return literal

    def on_outcome(self, consistent):
        self.heard.append("held" if consistent else "failed")

    def on_conflict(self, involved):
        assert involved.size and all(holds(self.domains.lower, literal) for literal in involved.pairs(0))
        self.heard.append("conflict")

    def on_backtrack(self, level):
        self.heard.append("backtrack" if level < self.domains.level else "stay")


def solver_for(puzzle, *first):
    activity = ActivityBrancher(puzzle.store, puzzle.booleans, puzzle.integers, 4)
    lowest = LowestFirstBrancher(puzzle.store, [(integer, TRUE) for integer in puzzle.integers])
    return Solver(puzzle.store, [*first, activity, lowest])


@pytest.mark.parametrize("seed", range(60))
def test_search_equals_enumeration_with_and_then_without_an_assumption(seed):
    puzzle = Puzzle(seed, clauses=18, edges=5)
    solver, solutions = solver_for(puzzle, *[Whimsical(puzzle)] * (seed % 2)), puzzle.solutions()
    for assumed in ([puzzle.open_literal() or (TRUE, 1)], []):
        possible = [point for point in solutions if all(holds(point, literal) for literal in assumed)]
        solver.assume(assumed)
        assert solver.search(10**9) == (SOLVED if possible else REFUTED)
        assert not possible or list(puzzle.domains.lower) in possible


def test_a_brancher_hears_of_its_own_decisions_and_of_every_conflict():
    puzzle = Puzzle(0, booleans=40, clauses=180)
    brancher = Whimsical(puzzle)
    solver = solver_for(puzzle, brancher)
    solver.search(10**9)
    story = " ".join(brancher.heard)
    assert story.count("choice") == story.count("choice held") + story.count("choice failed") < solver.nodes
    assert story.count("choice") == story.count("held") + story.count("failed")
    assert story.count("failed") == story.count("failed conflict") > 0
    assert story.count("conflict") == story.count("conflict backtrack") == solver.conflicts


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
