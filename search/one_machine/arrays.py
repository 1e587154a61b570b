"""One-machine answers on plain lists, for searches that meet the problem inside their own.

Jobs are known by their place in the lists. Times must lie within 2**58 of 0.
"""

from typing import Final

from mypy_extensions import i64

from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.propagators.switches import EDGE_FINDING
from dueline.search.one_machine.conflict_search import ConflictSearch
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.feasibility import BUDGET_GROWTH, FIRST_BUDGET, Feasibility
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, independent_jobs
from dueline.search.one_machine.narrowing import narrow, root_step
from dueline.search.one_machine.problem import Bracket, without_deadlines

_RULES: Final = frozenset({EDGE_FINDING})


def lateness_bound(
    releases: list[int], durations: list[int], dues: list[int], limits: Limits, nodes: int
) -> int:
    """The least maximum lateness of one or more jobs, or the best bound proved in that many nodes."""
    effort = Effort(limits, nodes)
    bracket = Bracket(without_deadlines(independent_jobs(releases, durations, dues)))
    root_step(bracket, effort)
    steps: i64 = FIRST_BUDGET
    while bracket.is_open() and effort.allows(INFINITY):
        narrow(bracket, Feasibility(_RULES, effort), steps)
        steps *= BUDGET_GROWTH
    return bracket.low


def order_or_core(
    releases: list[int], durations: list[int], deadlines: list[int], limits: Limits, nodes: int
) -> tuple[list[int] | None, list[int] | None]:
    """(order, None) if the jobs can meet their deadlines, and (None, core) if not.

    The core is a sorted set of jobs that cannot meet them even alone; it is small but need not be minimal.
    The answer is (None, None) if that many nodes do not settle the question.
    """
    effort = Effort(limits, nodes)
    jobs = independent_jobs(releases, durations, deadlines)
    verdict = ConflictSearch(jobs, effort).run(FIRST_BUDGET + 4 * STEPS_PER_DISPATCH * jobs.size)
    if verdict.kind == OPEN and effort.allows(INFINITY):
        verdict = Feasibility(_RULES, effort).settle(jobs)
    found: list[int] = list(verdict.jobs)
    return (found if verdict.kind == FITS else None, sorted(found) if verdict.kind == CLASHES else None)
