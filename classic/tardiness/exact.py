"""Least total tardiness by decomposition: heuristics first, then bounds, then the search."""

from heapq import heappop, heappush

from dueline.classic.pace import Pace
from dueline.classic.parameters import whole_parameter
from dueline.classic.tardiness import jobs as problem
from dueline.classic.tardiness.bounds import sorted_bound
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.classic.tardiness.search import MAX_JOBS, PRICE_BITS, DecompositionSearch, PriceBound
from dueline.classic.tardiness.splits import Splitter
from dueline.engine.limits import resident_megabytes
from dueline.instances.model import Model
from dueline.search.run import Run

MEMO_MEGABYTES = 1024

_UNPRICED_SLICES = 200  # of half a millisecond: about what loading NumPy and finding prices take at least
_PIECES_PER_ROOT_OF_SIZE = 3
_MOST_PIECES = 200
_FIRST_SHARE = 16
_GROWTH_PERCENT = 125


class _OutOfWork(Exception):
    """A search has used up its budget."""


def refusal(model: Model) -> str | None:
    too_many = f"the model has more than {MAX_JOBS} tasks" if model.size > MAX_JOBS else None
    return problem.refusal(model) or too_many


def solve(run: Run) -> None:
    megabytes = whole_parameter(run, "memo_megabytes", 0)
    decompose(run, megabytes, priced=bool(whole_parameter(run, "prices", 0)))


def decompose(run: Run, megabytes: float = MEMO_MEGABYTES, priced: bool = True) -> None:
    """Most instances fall to a short search. Only for the others is it worth pricing the machine's time."""
    jobs = start(run)
    if run.closed:
        return
    if run.limits.megabytes is not None:
        megabytes = max(0.0, min(megabytes, (run.limits.megabytes - resident_megabytes()) / 2))
    span = sum(jobs.durations)
    priced = priced and (jobs.size * span) << PRICE_BITS < 1 << 60
    if not solve_unpriced(run, jobs, megabytes, _UNPRICED_SLICES + jobs.size // 4 if priced else None):
        _solve_priced(run, jobs, megabytes)


def start(run: Run) -> TardinessJobs:
    """Give the run a good schedule and a bound in O(n log n)."""
    jobs = TardinessJobs.of(run.model, run.limits, clamped=True)
    jobs.offer(run, modified_due_date_order(jobs, Pace(run.limits)))
    run.limits.check()
    jobs.raise_bound(run, sorted_bound(jobs.durations, jobs.dues))
    return jobs


def modified_due_date_order(jobs: TardinessJobs, pace: Pace) -> list[int]:
    """Always start the job of least max(due date, end if started now). Baker and Bertrand (1982)."""
    p, d = jobs.durations, jobs.dues
    by_slack = pace.sorted(range(jobs.size), lambda job: p[job] - d[job])
    pressed: list[tuple[int, int]] = []
    placed = [False] * jobs.size  # in the order, or in `pressed`
    order: list[int] = []
    time = relaxed = 0
    for _ in pace.over(range(jobs.size), 3):
        while by_slack and d[by_slack[-1]] - p[by_slack[-1]] < time:
            job = by_slack.pop()
            if not placed[job]:
                placed[job] = True
                heappush(pressed, (p[job], job))
            pace.tick()
        while relaxed < jobs.size and placed[relaxed]:
            relaxed += 1
        from_heap = pressed and (relaxed == jobs.size or time + pressed[0][0] <= d[relaxed])
        job = heappop(pressed)[1] if from_heap else relaxed
        placed[job] = True
        order.append(job)
        time += p[job]
    return order


def solve_unpriced(run: Run, jobs: TardinessJobs, megabytes: float, slices: int | None) -> bool:
    """Search without a bound, for at most so many slices of work. Say whether that was enough."""
    spent = 0

    def check() -> None:
        nonlocal spent
        run.limits.check()
        spent += 1
        if slices is not None and spent > slices:
            raise _OutOfWork

    free = PriceBound([0] * jobs.size, [0], sum(jobs.durations).bit_length())
    search = DecompositionSearch(Splitter(jobs.durations, jobs.dues, True), free, megabytes, check)
    try:
        _try_cutoff(run, jobs, search, jobs.best_cost(run))
    except _OutOfWork:
        return False
    finally:
        run.nodes += search.nodes
    return True


def _solve_priced(run: Run, jobs: TardinessJobs, megabytes: float) -> None:
    """The work grows steeply with the cutoff's excess over the bound, so raise that little by little."""
    from dueline.classic.tardiness.prices import price_bound

    pieces = min(_MOST_PIECES, 8 + int(_PIECES_PER_ROOT_OF_SIZE * jobs.size**0.5))
    prices = price_bound(jobs.durations, jobs.dues, pieces, run.limits.check)
    root: int = prices.bound(sum(prices.priced_costs), 0, sum(jobs.durations))
    jobs.raise_bound(run, root)
    search = DecompositionSearch(
        Splitter(jobs.durations, jobs.dues, True), prices, megabytes, run.limits.check
    )
    try:
        jobs.offer(run, search.greedy_order())
        excess = (jobs.best_cost(run) - root) // _FIRST_SHARE + 1
        while not run.closed:
            reached = _try_cutoff(run, jobs, search, min(root + excess, jobs.best_cost(run)))
            excess = (reached - root) * _GROWTH_PERCENT // 100 + 1
    finally:
        run.nodes += search.nodes


def _try_cutoff(run: Run, jobs: TardinessJobs, search: DecompositionSearch, cutoff: int) -> int:
    value: int = search.value(cutoff)
    jobs.raise_bound(run, value)
    if value < cutoff:
        jobs.offer(run, search.optimal_order(value))
    return value
