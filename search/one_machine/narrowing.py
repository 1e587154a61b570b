"""Closes the bracket around the optimum with feasibility tests, starting from its lower end."""

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.feasibility import Feasibility
from dueline.search.one_machine.guarded import GuardedDispatch
from dueline.search.one_machine.jobs import CLASHES, FITS
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.ranked import Ranked

_MOST_OPEN_TESTS: Final = 3


def root_step(bracket: Bracket, effort: Effort) -> None:
    """The preemptive bound, and a guarded dispatch that aims at it. This alone closes most instances."""
    ranked = Ranked(bracket.problem.jobs.tightened(), effort)
    bound = ranked.preemptive_bound()
    bracket.raise_to(bound)
    if bracket.is_open():
        bracket.offer(GuardedDispatch(ranked, bound, effort).order())


def narrow(bracket: Bracket, feasibility: Feasibility, steps: i64) -> None:
    """Test values with this budget each, until the bracket closes or a few tests have stayed open."""
    floor = bracket.low  # lower values are impossible, or too hard for this budget
    tests: i64 = 0
    left_open: i64 = 0
    while floor < bracket.high and left_open < _MOST_OPEN_TESTS and feasibility.effort.allows(INFINITY):
        target = _target(bracket, floor, tests, left_open)
        verdict = feasibility.decide(bracket.problem.windows(target), steps)
        tests += 1
        if verdict.kind == FITS:
            bracket.offer(verdict.jobs)
        elif verdict.kind == CLASHES:
            if target >= bracket.problem.ceiling:
                bracket.culprits = verdict.jobs
            _lift(bracket, verdict.jobs, target + 1, feasibility, steps)
            bracket.raise_to(target + verdict.excess)
        else:
            left_open += 1
            floor = target + 1
        floor = max(floor, bracket.low)


def _target(bracket: Bracket, floor: i64, tests: i64, left_open: i64) -> i64:
    """The optimum is usually at one end of the bracket; every fourth test halves it, in case it is not."""
    if tests % 4 == 3 or (tests > 0 and bracket.high > bracket.problem.ceiling):
        return bracket.high - 1
    if tests % 4 == 2 or left_open > 0:
        return (floor + bracket.high) >> 1
    return floor


def _lift(bracket: Bracket, core: vec[i64], bound: i64, feasibility: Feasibility, steps: i64) -> None:
    """Raise the bound to the optimum of the core alone. Each call halves the jobs, so few calls nest."""
    if 2 * len(core) > bracket.problem.jobs.size or bound >= bracket.high:
        return
    alone = Bracket(bracket.problem.subset(core))
    alone.raise_to(bound)
    root_step(alone, feasibility.effort)
    narrow(alone, feasibility, steps)
    if alone.is_infeasible():
        bracket.culprits = core
    bracket.raise_to(INFINITY if alone.is_infeasible() else alone.low)
