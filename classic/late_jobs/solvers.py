"""The exact algorithms for late jobs with releases, and the choice between them."""

from collections.abc import Callable
from functools import partial

from dueline.classic.advice import Adviser, take_advice
from dueline.classic.late_jobs import jobs as problem
from dueline.classic.late_jobs.energy import Cut
from dueline.classic.late_jobs.jobs import WeightedJobs
from dueline.classic.late_jobs.labels import Sweep
from dueline.classic.late_jobs.multipliers import SCALE, Multipliers
from dueline.classic.late_jobs.occurrences import Network
from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.search.run import Run

MOST_JOBS = 2000
_MOST_WEIGHT = 1 << 39  # a path that repeats each job at each stage earns under 2**60, times SCALE
# The integer solver works in floating point. Its advice is worthless unless it tells one unit from none.
_MOST_FLOATING_WEIGHT = 1 << 22
_MOST_BIG_M = 1 << 16

_SMALL_NETWORK = 500_000  # cells
_LARGE_NETWORK = 20_000_000
_DURATION_BITS = 9, 6  # of the mean duration in cells: at most, and at least if cells are merged
_LONG_HORIZON = 5  # mean windows
_SHORT_WINDOW = 12  # mean durations
_NARROWEST, _SHORT_WIDTH, _WIDEST = 8, 200, 60_000
_WIDENING = 3
_SUBGRADIENT_STEPS = 60


def _size_refusal(model: Model) -> str | None:
    return f"the model has more than {MOST_JOBS} tasks" if model.size > MOST_JOBS else None


def refusal(model: Model) -> str | None:
    if reason := problem.refusal(model) or _size_refusal(model):
        return reason
    if sum(WeightedJobs.of(model).weights) > _MOST_WEIGHT:
        return f"the weights add up to more than {_MOST_WEIGHT} units, too much for 64 bits"
    return None


def program_refusal(model: Model) -> str | None:
    if reason := problem.refusal(model):
        return reason
    if sum(WeightedJobs.of(model).weights) > _MOST_FLOATING_WEIGHT:
        return f"the weights add up to more than {_MOST_FLOATING_WEIGHT} units, too much for floating point"
    return _size_refusal(model)


def big_m_refusal(model: Model) -> str | None:
    if reason := program_refusal(model):
        return reason
    if max(WeightedJobs.of(model).dues, default=0) > _MOST_BIG_M:
        return f"the windows span more than {_MOST_BIG_M} units, too much for floating point"
    return None


def _start(run: Run) -> WeightedJobs:
    jobs = WeightedJobs.of(run.model, run.limits)
    jobs.start(run)
    return jobs


def solve_big_m(run: Run) -> None:
    from dueline.classic.late_jobs import big_m

    _solve_with_advice(run, lambda jobs, rows: partial(big_m.suggest, jobs=jobs))


def solve_by_cuts(run: Run, one_tree: bool) -> None:
    from dueline.classic.late_jobs import branch_and_cut

    suggest = branch_and_cut.branch_and_check if one_tree else branch_and_cut.loop
    _solve_with_advice(run, lambda jobs, rows: partial(suggest, jobs=jobs, rows=rows))


def _solve_with_advice(run: Run, adviser: Callable[[WeightedJobs, list[Cut]], Adviser]) -> None:
    """The exact root bound, then the integer solver's schedule, then the exact search from that."""
    from dueline.classic.late_jobs.master import Master

    jobs = _start(run)
    master = Master(run, jobs, range(jobs.size))
    master.bound_root()
    if not run.closed:
        take_advice(run, adviser(jobs, master.rows()))
        _finish(run, jobs)


def solve_by_paths(run: Run) -> None:
    _finish(run, _start(run))


def _finish(run: Run, jobs: WeightedJobs) -> None:
    """The dynamic program over occurrences, and branch and cut for what it leaves open.

    The two have opposite tastes. Short windows along a long horizon mean few states but a weak linear
    relaxation; long windows make the problem all but a knapsack, and the states countless.
    """
    allowed = list(range(jobs.size))
    if not run.closed and (plan := _worthwhile_sweep(jobs, Pace(run.limits))):
        allowed = sweep_paths(run, jobs, *plan)
    if not run.closed:
        from dueline.classic.late_jobs.master import Master

        Master(run, jobs, allowed).solve()


def _worthwhile_sweep(jobs: WeightedJobs, pace: Pace) -> tuple[int, int] | None:
    """How many states a stage may have before branch and cut is the better bet, and the network's shift.

    None if it is the better bet at once.
    """
    r, p, d = jobs.releases, jobs.durations, jobs.dues
    ahead = sum(
        max(0, min(r[job], d[job] - p[job] - p[other] + 1) - r[other])
        for job in pace.over(range(jobs.size), jobs.size // 4)
        for other in range(job + 1, jobs.size)
        if r[other] < r[job]
    )
    spans = sum(d) - sum(r) + jobs.size
    windows = jobs.size * (d[-1] + 1) / spans
    cells = ahead + spans + jobs.size * d[-1]
    fine, coarse = (max(0, (sum(p) // jobs.size).bit_length() - bits) for bits in _DURATION_BITS)
    shift = max(fine, min(coarse, (cells // _LARGE_NETWORK).bit_length()))
    if cells >> shift <= _LARGE_NETWORK and not ahead:
        return _WIDEST, shift
    if cells >> shift <= _LARGE_NETWORK and windows >= _LONG_HORIZON and spans <= _SHORT_WINDOW * sum(p):
        return min(_WIDEST, _SHORT_WIDTH + int(10 * windows**3)), shift
    return (_SHORT_WIDTH, coarse) if cells >> coarse <= _SMALL_NETWORK else None


def sweep_paths(run: Run, jobs: WeightedJobs, widest: int, shift: int = 0) -> list[int]:
    """Better multipliers and wider sweeps in turn. Returns the jobs a better schedule can have on time."""
    network = Network(jobs.releases, jobs.durations, jobs.dues, shift, run.limits.check)
    repeatable = {step.job for stage in network.stages for step in stage.ahead}
    multipliers = Multipliers(
        network, jobs.weights, [w / 2 * (job in repeatable) for job, w in enumerate(jobs.weights)]
    )
    width = _NARROWEST
    while not run.closed and width < _WIDENING * widest:
        multipliers.improve(_SUBGRADIENT_STEPS if repeatable else 1, jobs.gain(run))
        multipliers.settle(jobs.gain(run))
        sweep = Sweep(multipliers, jobs.gain(run), min(width, widest))
        order = sweep.run()
        run.nodes += sweep.states
        if order is not None:
            jobs.offer(run, order)
        jobs.limit_gain(run, min(sweep.lost, multipliers.bound // SCALE))
        width *= _WIDENING
    return network.possible_jobs()
