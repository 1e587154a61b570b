"""The dedicated algorithms for the maximum lateness."""

from collections.abc import Callable
from functools import partial

from dueline.classic.lateness import classes, jobs, linear_projections, plans, solvers
from dueline.classic.lateness.nested_windows import table_bits, table_refusal
from dueline.classic.lateness.special import reversed_refusal
from dueline.engine.limits import Limits
from dueline.instances.model import Model
from dueline.search.algorithm import Algorithm, Promise

Refusal = Callable[[Model], str | None]

_NODES_OF_A_BRIEF_SEARCH = 500
_MOST_BITS_UNASKED = 1 << 31


def _one_machine(condition: Refusal) -> Refusal:
    return lambda model: jobs.refusal(model) or condition(model)


def _resists_search(model: Model) -> bool:
    """Whether the model is in the reversed class, and a brief one-machine search does not settle it.

    That search takes milliseconds on most such models, but does not finish when many windows are tight.
    """
    from dueline.search.one_machine.arrays import lateness_bound, order_or_core

    if (
        jobs.refusal(model)
        or reversed_refusal(model)
        or table_bits(jobs.LatenessJobs.of(model)) > _MOST_BITS_UNASKED
    ):
        return False
    releases, durations, dues = jobs.LatenessJobs.of(model)
    bound = lateness_bound(releases, durations, dues, Limits(), _NODES_OF_A_BRIEF_SEARCH)
    deadlines = [due + bound for due in dues]
    return order_or_core(releases, durations, deadlines, Limits(), _NODES_OF_A_BRIEF_SEARCH)[0] is None


_exact = partial(Algorithm, promise=Promise.EXACT)
_bounded = partial(Algorithm, promise=Promise.ERROR_BOUND)
_reduction = partial(_bounded, problem=plans.PROBLEM, refusal=plans.refusal)

ALGORITHMS: tuple[Algorithm, ...] = (
    _exact(
        name="slack-class",
        summary="bisection over the two-block rule, where a later due date never has more slack",
        problem="1|r_j, slack class|L_max",
        refusal=_one_machine(classes.outside_slack_class),
        solve=solvers.slack_class,
    ),
    _exact(
        name="hoogeveen-class",
        summary="the two-block rule, with a proof by the one-machine search",
        problem="1|r_j, Hoogeveen's class|L_max",
        refusal=_one_machine(classes.outside_hoogeveen_class),
        solve=solvers.hoogeveen_class,
    ),
    _exact(
        name="reversed-class",
        summary="a dynamic program over start times, where a later due date never has a later release",
        problem="1|r_j, reversed class|L_max",
        refusal=_one_machine(reversed_refusal),
        solve=solvers.reversed_class,
        preferred=_resists_search,
    ),
    _exact(
        name="best-last-job",
        summary="the best last task after the others in order of release",
        problem="1|r_j, d_j - p_j <= d_min|L_max",
        refusal=_one_machine(classes.outside_close_due_dates),
        solve=solvers.best_last_job,
    ),
    _exact(
        name="spaced-due-dates",
        summary="due-date order, in the reversed class with due dates a duration apart",
        problem="1|r_j, reversed class, d_j - p_j >= d_(j-1)|L_max",
        refusal=_one_machine(classes.outside_spaced_due_dates),
        solve=solvers.spaced_due_dates,
    ),
    _exact(
        name="last-job-search",
        summary="best-first search on the bound that the last task gives; for small instances",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.last_job_search,
    ),
    _exact(
        name="urgent-split",
        summary="search over the tasks that run before the most urgent one; for small instances",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.urgent_split,
    ),
    Algorithm(
        name="two-blocks",
        summary="the rule for the slack class, as a heuristic for any instance",
        problem=jobs.PROBLEM,
        promise=Promise.NOTHING,
        refusal=jobs.refusal,
        solve=solvers.two_blocks,
    ),
    _bounded(
        name="reversed-approximation",
        summary="a dynamic program that comes within the longest duration of the optimum",
        problem="1|r_j, reversed class|L_max",
        refusal=_one_machine(classes.outside_reversed_class),
        solve=solvers.reversed_approximation,
    ),
    _bounded(
        name="release-order",
        summary="order of release, within the spread of the due dates",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.release_order,
    ),
    _bounded(
        name="due-date-order",
        summary="order of due date, within the spread of the releases",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.due_date_order,
    ),
    _bounded(
        name="project-slack",
        summary="the best order of the nearest instance in the slack class",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.project_slack,
    ),
    _bounded(
        name="project-hoogeveen",
        summary="the best order of the nearest instance in Hoogeveen's class",
        problem=jobs.PROBLEM,
        refusal=jobs.refusal,
        solve=solvers.project_hoogeveen,
    ),
    _bounded(
        name="project-reversed",
        summary="the best order of the nearest instance in the reversed class with the same releases",
        problem=jobs.PROBLEM,
        refusal=_one_machine(lambda model: table_refusal(jobs.LatenessJobs.of(model))),
        solve=solvers.project_reversed,
    ),
    _bounded(
        name="project-linear",
        summary="the best order of an instance in the slack class that a linear program finds",
        problem=jobs.PROBLEM,
        refusal=_one_machine(linear_projections.size_refusal),
        solve=solvers.project_linear,
    ),
    _reduction(
        name="reduce-due-dates",
        summary="the best plan for the makespan, within the spread of the due dates",
        solve=solvers.reduce_due_dates,
    ),
    _reduction(
        name="reduce-releases",
        summary="the best plan without releases, within their spread",
        solve=solvers.reduce_releases,
    ),
    _reduction(
        name="reduce-durations",
        summary="the best plan with only a few distinct durations",
        solve=solvers.reduce_durations,
        parameters={"distinct": 1},
    ),
    _reduction(
        name="reduce-to-unit",
        summary="the best plan with equal durations, and dates that are multiples of them",
        solve=solvers.reduce_to_unit,
    ),
    _reduction(
        name="reduce-to-identical",
        summary="the best plan as if each task took the same time on all its machines",
        solve=solvers.reduce_to_identical,
    ),
    _reduction(
        name="reduce-to-uniform",
        summary="the best plan as if the machines differed only in speed",
        refusal=linear_projections.refusal,
        solve=solvers.reduce_to_uniform,
    ),
)
