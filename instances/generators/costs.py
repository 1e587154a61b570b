"""One machine with a sum as its objective: tardiness, or the weight of the late jobs.

The late-jobs families are from Lazarev, Scheduling Theory: Methods and Algorithms (2019), section 4.6.
"""

from random import Random

from dueline.instances.columns import single_machine
from dueline.instances.generators.draws import (
    normal_column,
    positive,
    source,
    uniform,
    uniform_column,
    within,
)
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.values import integer

_BISECTION_STEPS = 40


def potts_van_wassenhove(
    size: int, *, seed: int = 0, tardiness_factor: float = 0.6, due_range: float = 0.2, max_weight: int = 1
) -> Model:
    """One machine, total tardiness, as in Potts and Van Wassenhove (1982).

    Durations lie in [1, 100]. With P their sum, due dates lie within P * due_range / 2 of
    P * (1 - tardiness_factor), and may be negative. The defaults are the hardest setting.
    """
    size, random = positive(size, "size"), source(seed)
    durations = uniform_column(random, size, 1, 100)
    middle = sum(durations) * (1 - within(tardiness_factor, "tardiness_factor", 0, 1))
    reach = sum(durations) * within(due_range, "due_range", 0, 1) / 2
    dues = uniform_column(random, size, round(middle - reach), round(middle + reach))
    weights = uniform_column(random, size, 1, positive(max_weight, "max_weight"))
    model = single_machine(duration=durations, due=dues, weight=weights)
    model.name = f"pvw-{size}-{tardiness_factor}-{due_range}-{seed}"
    model.minimize(Objective.TARDINESS)
    return model


def late_jobs_s(size: int, *, seed: int = 0, k_r: int = 10, k_d: int = 10, max_weight: int = 99) -> Model:
    """One machine, weighted late jobs, with independent weights.

    Durations lie in [0, 100], releases in [0, k_r * size] and slacks in [0, k_d * size].
    """
    size, random = positive(size, "size"), source(seed)
    releases, durations, slacks = _windows(random, size, k_r, k_d)
    weights = uniform_column(random, size, 1, positive(max_weight, "max_weight"))
    name = f"late-s-{size}-{k_r}-{k_d}-{max_weight}-{seed}"
    return _late_jobs(name, releases, durations, slacks, weights)


def late_jobs_d(size: int, *, seed: int = 0, k_r: int = 10, k_d: int = 10, delta: int = 10) -> Model:
    """One machine, weighted late jobs, with each weight within `delta` of its duration.

    Times are drawn as in `late_jobs_s`; weights stay in [1, 99].
    """
    size, random, delta = positive(size, "size"), source(seed), positive(delta, "delta")
    releases, durations, slacks = _windows(random, size, k_r, k_d)
    weights = [uniform(random, max(1, p - delta), min(99, p + delta)) for p in durations]
    return _late_jobs(f"late-d-{size}-{k_r}-{k_d}-{delta}-{seed}", releases, durations, slacks, weights)


def late_jobs_b(
    size: int,
    *,
    seed: int = 0,
    load: float = 1.6,
    max_slack: int = 350,
    max_weight: int = 10,
    min_duration: int = 0,
    max_duration: int = 100,
) -> Model:
    """One machine, weighted late jobs, with releases bunched in a bell curve.

    The curve is as wide as makes the total work `load` times the span of the windows. If the windows
    are too long for that, all jobs are released at 0.
    """
    size, random = positive(size, "size"), source(seed)
    shortest = integer(min_duration, "min_duration", 0)
    durations = uniform_column(random, size, shortest, integer(max_duration, "max_duration", shortest))
    slacks = uniform_column(random, size, 0, integer(max_slack, "max_slack", 0))
    weights = uniform_column(random, size, 1, positive(max_weight, "max_weight"))
    lengths = [p + slack for p, slack in zip(durations, slacks, strict=True)]
    span = sum(durations) / within(load, "load", 0.01, 100)
    releases = _spread(normal_column(random, size), lengths, span)
    return _late_jobs(f"late-b-{size}-{load}-{max_slack}-{seed}", releases, durations, slacks, weights)


def _spread(points: list[float], lengths: list[int], span: float) -> list[int]:
    """The points, shifted to begin at 0 and stretched until windows of these lengths cover `span`."""
    first, width = min(points), max(points) - min(points)
    low, high = 0.0, span / width if width else 0.0
    for _ in range(_BISECTION_STEPS):
        stretch = (low + high) / 2
        if max((x - first) * stretch + length for x, length in zip(points, lengths, strict=True)) > span:
            high = stretch
        else:
            low = stretch
    return [round((x - first) * low) for x in points]


def _windows(random: Random, size: int, k_r: int, k_d: int) -> tuple[list[int], list[int], list[int]]:
    return (
        uniform_column(random, size, 0, integer(k_r, "k_r", 0) * size),
        uniform_column(random, size, 0, 100),
        uniform_column(random, size, 0, integer(k_d, "k_d", 0) * size),
    )


def _late_jobs(
    name: str, releases: list[int], durations: list[int], slacks: list[int], weights: list[int]
) -> Model:
    dues = map(sum, zip(releases, durations, slacks, strict=True))
    model = single_machine(release=releases, duration=durations, due=dues, weight=weights)
    model.name = name
    model.minimize(Objective.LATE_TASKS)
    return model
