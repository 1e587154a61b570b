"""Schrage's rule as an algorithm of its own, and the two that go on from it with propagation."""

from mypy_extensions import i64

from dueline.engine.vectors import INFINITY
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.jobs import FITS
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.ranked import Ranked
from dueline.search.one_machine.schrage import Schrage
from dueline.search.one_machine.store_search import StoreSearch


def dispatch(bracket: Bracket, effort: Effort) -> None:
    """Offer Schrage's schedule, with the better of the McMahon-Florian and preemptive bounds."""
    jobs = bracket.problem.jobs.tightened()
    schrage = Schrage(jobs, effort.meter)
    bracket.offer(schrage.complete())
    effort.nodes += 1
    bracket.raise_to(schrage.block_bound())
    if bracket.is_open():
        bracket.raise_to(Ranked(jobs, effort).preemptive_bound())


def dichotomy(bracket: Bracket, rules: frozenset[str], effort: Effort) -> None:
    """Bisect on the lateness, with one feasibility search for each value (Lazarev 2019, algorithm 3.4)."""
    problem = bracket.problem
    mirrored = problem.jobs.prefers_mirror()
    dispatch(bracket, effort)
    while bracket.is_open():
        # With no schedule yet, first learn whether the deadlines can be met at all.
        target: i64 = problem.ceiling
        if bracket.high <= problem.ceiling:
            target = (bracket.low + bracket.high) >> 1
        windows = problem.windows(target)
        verdict = StoreSearch(windows, mirrored, rules, effort).find(INFINITY)
        if verdict.kind == FITS:
            bracket.offer(verdict.jobs)
        else:
            bracket.raise_to(target + 1)


def hybrid(bracket: Bracket, rules: frozenset[str], effort: Effort) -> None:
    """Carlier's search with propagation against the best value so far (Lazarev 2019, algorithm 3.6)."""
    problem = bracket.problem
    dispatch(bracket, effort)
    if bracket.is_open():
        windows = problem.windows(bracket.high - 1)
        StoreSearch(windows, problem.jobs.prefers_mirror(), rules, effort).close(bracket)
