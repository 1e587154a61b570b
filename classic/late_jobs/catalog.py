"""The dedicated algorithms for the weighted number of late jobs."""

from functools import partial

from dueline.classic.late_jobs import common_release, jobs, solvers
from dueline.search.algorithm import Algorithm, Promise

_exact = partial(Algorithm, promise=Promise.EXACT)
_with_releases = partial(_exact, problem="1|r_j|sum w_j U_j", refusal=solvers.program_refusal)

# `auto` takes the first that is preferred and accepts the model.
ALGORITHMS: tuple[Algorithm, ...] = (
    _exact(
        name="moore",
        summary="due-date order, dropping the longest task whenever one is late",
        problem="1||sum U_j",
        refusal=common_release.moore_refusal,
        solve=common_release.solve_moore,
        preferred=lambda model: True,
    ),
    _with_releases(
        name="late-paths",
        summary="a dynamic program over the places a task can take, then branch and cut if need be",
        refusal=solvers.refusal,
        solve=solvers.solve_by_paths,
        preferred=lambda model: True,
    ),
    _with_releases(
        name="late-branch-and-cut",
        summary="one search over the on-time sets, cut by energy rows, cores and edge-finding",
        solve=partial(solvers.solve_by_cuts, one_tree=True),
    ),
    _with_releases(
        name="late-cut-loop",
        summary="the same cuts, with the integer program solved afresh after each",
        solve=partial(solvers.solve_by_cuts, one_tree=False),
    ),
    _with_releases(
        name="late-big-m",
        summary="the textbook integer model, for a second opinion on a few tasks",
        refusal=solvers.big_m_refusal,
        solve=solvers.solve_big_m,
    ),
    _exact(
        name="late-steps",
        summary="the undominated pairs of time and weight on time, in due-date order",
        problem="1||sum w_j U_j",
        refusal=jobs.common_release_refusal,
        solve=common_release.solve_steps,
        preferred=lambda model: model.size <= solvers.MOST_JOBS,
    ),
    _exact(
        name="late-table",
        summary="each task first or last, on a table of start times",
        problem="1||sum w_j U_j",
        refusal=common_release.tabular_refusal,
        solve=common_release.solve_table,
    ),
)
