"""The algorithms for unit tasks with precedences on identical machines."""

from functools import partial
from math import inf

from dueline.classic.advice import take_advice
from dueline.classic.pace import Pace
from dueline.classic.unit_jobs.graph import PROBLEM, UnitGraph, refusal
from dueline.classic.unit_jobs.program import SlotProgram
from dueline.classic.unit_jobs.windows import Margins, level_slots, levels_of
from dueline.search.algorithm import Algorithm, Promise
from dueline.search.run import Run


def _offer_levels(run: Run, graph: UnitGraph) -> int:
    """Report the level schedule and the bound from the longest chain and the total work; return their gap."""
    levels = levels_of(graph, Pace(run.limits))
    slots = level_slots(graph, levels)
    least = max(max(levels) + 1, -(-len(levels) // graph.width))
    run.offer(graph.schedule(slots))
    run.raise_bound(run.model.releases[0] + least)
    return max(slots) - least


def _by_levels(run: Run) -> None:
    run.guarantee = _offer_levels(run, UnitGraph(run.model))


def _by_program(run: Run, cuts: bool) -> None:
    """Try the horizons from the bound upwards: the shorter it is, the narrower the windows."""
    graph, pace, origin = UnitGraph(run.model), Pace(run.limits), run.model.releases[0]
    _offer_levels(run, graph)
    if run.closed:
        return
    margins = Margins(graph, pace)
    run.raise_bound(origin + margins.least_horizon())
    while not run.closed:
        assert run.lower is not None
        windows = margins.windows(run.lower - origin)
        if SlotProgram(graph, windows, pace, cuts).relaxation()[0] < inf:
            take_advice(run, partial(_suggest, windows=windows, cuts=cuts))
            break
        run.raise_bound(run.lower + 1)
    if not run.closed:  # only branching rules this horizon out, and the integer solver's does not count
        from dueline.search.portfolio.auto import solve_auto

        solve_auto(run)


def _suggest(run: Run, windows: list[range], cuts: bool) -> None:
    graph = UnitGraph(run.model)
    if slots := SlotProgram(graph, windows, Pace(run.limits), cuts).guess(run.options.seed):
        run.propose(graph.schedule(slots))


ALGORITHMS: tuple[Algorithm, ...] = (
    Algorithm(
        name="unit-levels",
        summary="unit tasks level by level, in under twice the least time",
        problem=PROBLEM,
        promise=Promise.ERROR_BOUND,
        refusal=refusal,
        solve=_by_levels,
    ),
    Algorithm(
        name="unit-mip",
        summary="the time-indexed 0/1 model of unit tasks, with strong precedence rows",
        problem=PROBLEM,
        promise=Promise.EXACT,
        refusal=refusal,
        solve=partial(_by_program, cuts=False),
    ),
    Algorithm(
        name="unit-path-cuts",
        summary="the time-indexed model of unit tasks, by cutting planes from paths and then branching",
        problem=PROBLEM,
        promise=Promise.EXACT,
        refusal=refusal,
        solve=partial(_by_program, cuts=True),
    ),
)
