"""The dedicated algorithms for total tardiness."""

from functools import partial

from dueline.classic.tardiness import (
    ants,
    approximations,
    close_due_dates,
    dives,
    equal_durations,
    exact,
    jobs,
    metric,
    opposed,
)
from dueline.search.algorithm import Algorithm, Promise

_MOST_SLOTS_PREFERRED = 500
_ONE_GROUP = "1|p falls as d rises, d_max - d_min <= p_min|sum T_j"

_exact = partial(Algorithm, promise=Promise.EXACT)
_heuristic = partial(Algorithm, promise=Promise.NOTHING, problem=jobs.PROBLEM, refusal=jobs.refusal)

ALGORITHMS: tuple[Algorithm, ...] = (
    _exact(
        name="decomposition",
        summary="splits at the longest task, with a memo and a bound from prices on the machine's time",
        problem=jobs.PROBLEM,
        refusal=exact.refusal,
        solve=exact.solve,
        preferred=lambda model: True,
        parameters={"memo_megabytes": exact.MEMO_MEGABYTES, "prices": 1},
    ),
    _exact(
        name="first-split",
        summary="only the first split at the longest task, where due dates are far apart",
        problem="1|d_j - d_(j-1) > p_j|sum T_j",
        refusal=dives.spaced_refusal,
        solve=dives.solve_spaced,
    ),
    _exact(
        name="fixed-tardy-count",
        summary="chooses the tardy tasks, where every order has as many",
        problem="1|always m tardy|sum T_j",
        refusal=close_due_dates.fixed_count_refusal,
        solve=close_due_dates.solve_fixed_count,
    ),
    _exact(
        name="near-common-due-date",
        summary="the longest tasks last, and the best pair before them",
        problem="1|d_max - d_min <= gcd(p)|sum T_j",
        refusal=close_due_dates.near_common_refusal,
        solve=close_due_dates.solve_near_common,
    ),
    _exact(
        name="first-or-last",
        summary="each task first or last, on piecewise-linear functions of the start time",
        problem=_ONE_GROUP,
        refusal=opposed.one_group_refusal,
        solve=partial(opposed.solve_one_group, table=False),
    ),
    _exact(
        name="first-or-last-table",
        summary="each task first or last, on a table of start times",
        problem=_ONE_GROUP,
        refusal=opposed.one_group_table_refusal,
        solve=partial(opposed.solve_one_group, table=True),
    ),
    _exact(
        name="due-date-groups",
        summary="each task between two groups of shorter ones",
        problem="1|p falls as d rises|sum T_j",
        refusal=opposed.refusal,
        solve=opposed.solve_groups,
    ),
    _exact(
        name="slot-assignment",
        summary="a cheapest assignment of tasks of equal length to slots",
        problem="1|p_j = p, r_j = r + k_j p, deadlines|sum w_j T_j, w_j U_j or w_j C_j",
        refusal=equal_durations.slots_refusal,
        solve=equal_durations.solve_slots,
        preferred=lambda model: model.size <= _MOST_SLOTS_PREFERRED,
    ),
    _exact(
        name="supply-order",
        summary="due-date order, each task once the stock covers it",
        problem="1|p_j = p, one consumable, use rises with d|sum T_j",
        refusal=equal_durations.supply_refusal,
        solve=equal_durations.solve_supply,
        preferred=lambda model: bool(model.consumables),
    ),
    Algorithm(
        name="rounded-decomposition",
        summary="decomposition on rounded durations, within a factor 1 + epsilon",
        problem=jobs.PROBLEM,
        promise=Promise.ERROR_BOUND,
        refusal=exact.refusal,
        solve=approximations.solve_rounded,
        parameters={"epsilon": 0.1},
    ),
    Algorithm(
        name="project-tardiness",
        summary="the best order of the nearest instances with common releases, durations or due dates",
        problem=metric.PROBLEM,
        promise=Promise.ERROR_BOUND,
        refusal=metric.refusal,
        solve=metric.solve,
    ),
    _heuristic(
        name="truncated-decomposition",
        summary="the top of the decomposition tree, finished by random dives",
        solve=dives.solve_truncated,
        parameters={"nodes": 1000},
    ),
    _heuristic(
        name="ant-colony",
        summary="ants that fill the places in turn, then swap pairs",
        solve=ants.solve_by_positions,
        parameters={"ants": 100},
    ),
    _heuristic(
        name="ant-decomposition",
        summary="ants that choose splits at the longest task, then swap pairs",
        solve=ants.solve_by_splits,
        parameters={"ants": 100},
    ),
)
