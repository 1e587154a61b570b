"""The algorithms of this folder as `solve` calls them: each takes a `Run` and reports to it."""

from collections.abc import Callable
from itertools import chain, pairwise

from dueline.classic.lateness import linear_projections, projections, reductions
from dueline.classic.lateness.bisection import dispatched, narrowing
from dueline.classic.lateness.jobs import Decision, LatenessJobs, Order
from dueline.classic.lateness.last_job import LastJobSearch, ends_when_last, lateness_cost
from dueline.classic.lateness.linear_projections import Inequality
from dueline.classic.lateness.nested_windows import FrontOrBack, order_within_longest
from dueline.classic.lateness.plans import dues_of, retimed, shift
from dueline.classic.lateness.projections import Projection
from dueline.classic.lateness.split import better_orders
from dueline.classic.lateness.two_blocks import TwoBlocks
from dueline.classic.pace import Pace
from dueline.instances.errors import ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer_column
from dueline.search.run import Run

Solver = Callable[[Run], None]

_NODES_PER_CERTIFICATE = 10_000


def _offer(run: Run, order: Order) -> None:
    run.offer(Schedule.from_order(run.model, order))


def _started(run: Run) -> tuple[LatenessJobs, Pace, Order, int]:
    """Report Schrage's order and its bound, and return them with what every search needs."""
    jobs, pace = LatenessJobs.of(run.model), Pace(run.limits)
    order, low = dispatched(jobs, pace)
    _offer(run, order)
    run.raise_bound(low)
    return jobs, pace, order, low


def _within(run: Run, order: Order, error: int) -> None:
    """Report an order whose lateness exceeds the least by `error` at most."""
    run.guarantee = error
    _offer(run, order)
    run.raise_bound(LatenessJobs.of(run.model).values(order)[1] - error)


# Exact on a class


def _bisect(run: Run, decision: Callable[[LatenessJobs, Pace], Decision], *, exact: bool) -> None:
    jobs, pace, start, least = _started(run)
    if run.closed:
        return
    run.limits.check()
    for better, low in narrowing(jobs, decision(jobs, pace), start, least):
        if better is not None:
            _offer(run, better)
        elif exact:
            run.raise_bound(low)


def slack_class(run: Run) -> None:
    _bisect(run, TwoBlocks, exact=True)


def reversed_class(run: Run) -> None:
    _bisect(run, FrontOrBack, exact=True)


def hoogeveen_class(run: Run) -> None:
    """The two-block rule is not known to be exact here, so the one-machine search supplies the proof."""
    from dueline.search.portfolio.auto import solve_auto

    two_blocks(run)
    if not run.closed:
        solve_auto(run)


def best_last_job(run: Run) -> None:
    """In this class the last job of any order is its latest, so the last-job bound is attained."""
    jobs = LatenessJobs.of(run.model)
    ends = ends_when_last(dict(enumerate(jobs.releases)), jobs.durations)
    _, last = min((end - jobs.dues[job], job) for job, end in Pace(run.limits).over(ends))
    _offer(run, [*(job for job in jobs.by_release() if job != last), last])
    run.prove_optimal()


def spaced_due_dates(run: Run) -> None:
    """The first job is as late as it is alone, and each of the others is no later than the one before."""
    _offer(run, LatenessJobs.of(run.model).by_due_date())
    run.prove_optimal()


# Exact on any instance


def last_job_search(run: Run) -> None:
    jobs = LatenessJobs.of(run.model)
    search = LastJobSearch(jobs, lateness_cost(jobs), Pace(run.limits))
    for _ in search.steps():
        if run.upper is None or search.best[0] < run.upper:
            _offer(run, search.best[1])
        run.raise_bound(int(search.bound))
        run.nodes = search.nodes


def urgent_split(run: Run) -> None:
    jobs, pace, start, low = _started(run)
    for order in better_orders(jobs, low, jobs.values(start)[1], pace):
        _offer(run, order)
    run.prove_optimal()


# Approximate


def two_blocks(run: Run) -> None:
    _bisect(run, TwoBlocks, exact=False)


def reversed_approximation(run: Run) -> None:
    jobs = LatenessJobs.of(run.model)
    _within(run, order_within_longest(jobs, Pace(run.limits)), max(jobs.durations))


def release_order(run: Run) -> None:
    jobs = LatenessJobs.of(run.model)
    _within(run, jobs.by_release(), max(jobs.dues) - min(jobs.dues))


def due_date_order(run: Run) -> None:
    jobs = LatenessJobs.of(run.model)
    _within(run, jobs.by_due_date(), max(jobs.releases) - min(jobs.releases))


# Through a nearby instance


def _through(run: Run, projection: Projection, solver: Solver) -> None:
    """Solve the nearby model, and carry each of its plans and bounds back as it comes."""
    near, distance, scale = projection
    run.limits.check()
    side, pace = run.side_run(near), Pace(run.limits)
    fall = shift(near, run.model, scale).fall

    def carry_plan() -> None:
        assert side.best is not None
        run.offer(retimed(side.best, run.model, pace))

    def carry_bound() -> None:
        assert side.lower is not None
        run.raise_bound(-((fall - side.lower) // scale))

    side.on_schedule, side.on_bound = carry_plan, carry_bound
    try:
        solver(side)
    finally:
        run.nodes, run.conflicts = side.nodes, side.conflicts
    assert side.upper is not None and side.lower is not None
    run.guarantee = distance - (side.lower - side.upper) // scale


def _certified_two_blocks(run: Run) -> None:
    """What the two-block rule finds, with a bound that does not rest on it."""
    from dueline.search.one_machine.arrays import lateness_bound

    two_blocks(run)
    if not run.closed:
        run.raise_bound(lateness_bound(*LatenessJobs.of(run.model), run.limits, _NODES_PER_CERTIFICATE))


def _engine(run: Run) -> None:
    from dueline.search.portfolio.auto import solve_auto

    for column, what in ((run.model.releases, "new release"), (dues_of(run.model), "new due date")):
        integer_column(column, what)
    refuse_overflow(run.model)
    solve_auto(run)


def project_slack(run: Run) -> None:
    _through(run, projections.project_slack(run.model), slack_class)


def project_hoogeveen(run: Run) -> None:
    _through(run, projections.project_hoogeveen(run.model), _certified_two_blocks)


def project_reversed(run: Run) -> None:
    _through(run, projections.project_reversed(run.model), reversed_class)


def project_linear(run: Run) -> None:
    """Onto the slack class, with the tasks in order of earliest end; all three columns may change."""
    model, jobs = run.model, LatenessJobs.of(run.model)
    ends = [release + duration for release, duration in zip(jobs.releases, jobs.durations, strict=True)]
    names = [model.names[job] for job in sorted(range(jobs.size), key=lambda j: (ends[j], jobs.dues[j]))]
    positive = (Inequality({("duration", name): -1}, -1) for name in names)
    rows = chain(chain.from_iterable(map(linear_projections.slack_class_rows, pairwise(names))), positive)
    _through(run, linear_projections.nearest_within(model, rows, Pace(run.limits)), slack_class)


def reduce_due_dates(run: Run) -> None:
    _through(run, reductions.reduce_due_dates(run.model), _engine)


def reduce_releases(run: Run) -> None:
    _through(run, reductions.reduce_releases(run.model), _engine)


def reduce_durations(run: Run) -> None:
    distinct = run.options.parameters["distinct"]
    if not isinstance(distinct, int | float) or not distinct >= 1 or distinct % 1 != 0:
        raise ModelError(f"distinct must be a whole number of at least 1, not {distinct!r}")
    _through(run, reductions.with_median_durations(run.model, int(distinct), Pace(run.limits)), _engine)


def reduce_to_unit(run: Run) -> None:
    _through(run, reductions.reduce_to_unit(run.model), _engine)


def reduce_to_identical(run: Run) -> None:
    _through(run, reductions.reduce_to_identical(run.model), _engine)


def reduce_to_uniform(run: Run) -> None:
    _through(run, linear_projections.with_uniform_machines(run.model, Pace(run.limits)), _engine)
