"""Total tardiness by way of exact solves of altered instances."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate

from dueline.classic.graphical.columns import job_columns
from dueline.classic.parameters import parameter
from dueline.classic.tardiness import exact
from dueline.instances.columns import single_machine
from dueline.instances.errors import ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.values import integer
from dueline.search.run import Run

_PRECISION_BITS = 40


def tardiness_model(durations: list[int], dues: list[int]) -> Model:
    model = single_machine(duration=durations, due=dues)
    model.minimize(Objective.TARDINESS)
    return model


def optimal_order(run: Run, durations: list[int], dues: list[int]) -> list[int]:
    """An order of least total tardiness for other jobs, under the run's limits."""
    side = run.side_run(tardiness_model(durations, dues))
    exact.decompose(side)
    run.nodes += side.nodes
    assert side.best is not None
    starts, ends = side.best.starts, side.best.ends
    return sorted(range(len(durations)), key=lambda job: (starts[job], ends[job]))


def solve_rounded(run: Run) -> None:
    """Within a factor 1 + epsilon of the optimum. Lawler (1982).

    Let T be the largest tardiness in due-date order, a lower bound. Rounding durations down to multiples of
    K = 2 epsilon T / (n (n + 1)) moves the k-th end by less than k K, so any order's cost by at most
    epsilon T, and leaves few distinct start times.
    """
    epsilon = Fraction(parameter(run, "epsilon", 0))
    jobs = exact.start(run)
    error = 0
    if not run.closed:
        worst = max(end - due for end, due in zip(accumulate(jobs.durations), jobs.dues, strict=True))
        steps = jobs.size * (jobs.size + 1) // 2
        unit = max(1, math.floor(epsilon * worst / steps))
        order = optimal_order(run, [length - length % unit for length in jobs.durations], jobs.dues)
        error = (unit - 1) * steps
        jobs.offer(run, order)
        jobs.raise_bound(run, jobs.cost(order) - error)
    run.guarantee = jobs.weight * error


def estimate_tardiness(
    durations: Iterable[int], dues: Iterable[int], *, points: int = 8, reach: float = 0.5, effort: int = 200
) -> float:
    """A guess at the least total tardiness from time 0. It is no bound, and comes with no schedule.

    The durations are scaled by `points` Chebyshev factors within `reach` of 1. Those instances that are
    solved within `effort`, about that many half milliseconds, are interpolated at 1. Lazarev (2019), 9.13.2.
    """
    p, d = job_columns(durations, dues)
    points, effort = integer(points, "points", 1), integer(effort, "effort", 0)
    if not isinstance(reach, int | float) or not 0 < reach < 1:
        raise ModelError(f"reach must lie strictly between 0 and 1, not {reach!r}")
    if not p:
        return 0.0
    factors = [1 + reach * math.cos((2 * k + 1) * math.pi / (2 * points)) for k in range(points)]
    solved = {x: y for x in factors if (y := _scaled_optimum(p, d, x, effort)) is not None}
    if not solved:
        raise ModelError(f"none of the {points} scaled instances was solved; raise effort from {effort}")
    return sum(y * math.prod((1 - o) / (x - o) for o in solved if o != x) for x, y in solved.items())


def _scaled_optimum(durations: list[int], dues: list[int], factor: float, effort: int) -> float | None:
    unit = 2.0 ** (_PRECISION_BITS - max(sum(durations), *map(abs, dues)).bit_length())
    run = Run(tardiness_model([round(p * factor * unit) for p in durations], [round(d * unit) for d in dues]))
    refuse_overflow(run.model)
    jobs = exact.start(run)
    if run.closed or exact.solve_unpriced(run, jobs, exact.MEMO_MEGABYTES, effort):
        return (run.upper or 0) / unit
    return None
