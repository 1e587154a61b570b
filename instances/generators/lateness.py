"""One machine with releases and due dates, minimising the maximum lateness.

The `l`, `s` and sphere families are from Lazarev, Scheduling Theory: Methods and Algorithms (2019),
sections 3.3 and 1.5.
"""

import math

from dueline.instances.columns import single_machine
from dueline.instances.errors import ModelError
from dueline.instances.generators.draws import normal_column, positive, sample, source, uniform_column
from dueline.instances.model import Model
from dueline.instances.values import integer


def lateness_l(size: int, *, seed: int = 0, k_r: int = 40, k_d: int = 40) -> Model:
    """One machine, with due dates independent of the releases.

    Durations lie in [10, 100], releases in [1, k_r * size] and due dates in [1, k_d * size].
    """
    releases, durations, dues = _draw(size, seed, k_r, k_d, 1)
    return _model(f"l-{size}-{k_r}-{k_d}-{seed}", releases, durations, dues)


def lateness_s(size: int, *, seed: int = 0, k_r: int = 40, k_d: int = 40) -> Model:
    """One machine, where each job alone could be on time.

    Durations lie in [10, 100], releases in [1, k_r * size] and slacks in [0, k_d * size].
    """
    releases, durations, slacks = _draw(size, seed, k_r, k_d, 0)
    dues = list(map(sum, zip(releases, durations, slacks, strict=True)))
    return _model(f"s-{size}-{k_r}-{k_d}-{seed}", releases, durations, dues)


def sphere(size: int, *, seed: int = 0, radius: int = 1_000_000) -> Model:
    """One machine, with data uniform on a sphere; large instances are easy.

    The earliest release and the latest due date are 0, so the optimum is positive. The vector of all
    data has length `radius` before it is rounded.
    """
    size, random = positive(size, "size"), source(seed)
    releases, durations, dues = (normal_column(random, size) for _ in range(3))
    first, last = min(releases), max(dues)
    columns = [[r - first for r in releases], list(map(abs, durations)), [d - last for d in dues]]
    scale = positive(radius, "radius") / math.hypot(*(math.hypot(*column) for column in columns))
    r, p, d = ([round(value * scale) for value in column] for column in columns)
    return _model(f"sphere-{size}-{seed}", r, [max(1, duration) for duration in p], d)


def partition(size: int, *, seed: int = 0, solvable: bool = True, max_duration: int = 1000) -> Model:
    """One machine hiding a Partition problem, which defeats every preemptive bound.

    One job of length 1 is on time only in the exact middle of the others. If `solvable`, they can be
    split evenly around it and the optimum is 0. Otherwise their durations are even and half their sum
    is odd, so it is positive.
    """
    size, random = integer(size, "size", 3), source(seed)
    if integer(max_duration, "max_duration", 4) * size > 2**56:
        raise ModelError("max_duration times size is beyond the limit of 2**56")
    if solvable:
        parts = _evenly_split(uniform_column(random, size - 2, 1, max_duration - 1), max_duration)
        parts = [parts[place] for place in sample(random, size - 1, size - 1)]
    else:
        halves = uniform_column(random, size - 1, 1, max_duration // 2 - 1)
        halves[0] += 1 - sum(halves) % 2
        parts = [2 * half for half in halves]
    middle = sum(parts) // 2
    return _model(
        f"partition-{'yes' if solvable else 'no'}-{size}-{seed}",
        [0] * len(parts) + [middle],
        [*parts, 1],
        [2 * middle + 1] * len(parts) + [middle + 1],
    )


def _evenly_split(parts: list[int], largest: int) -> list[int]:
    """The parts and one more, none above `largest`, so that they form two halves of equal sum."""
    gap = 0
    for part in parts:
        gap = abs(gap - part)  # each part joins the lighter half
    if gap == 0:  # already even: the last part grows by what the new one adds to the other half
        return [*parts[:-1], largest, largest - parts[-1]]
    return [*parts, gap]


def _draw(size: int, seed: int, k_r: int, k_d: int, lowest: int) -> tuple[list[int], list[int], list[int]]:
    size, random = positive(size, "size"), source(seed)
    return (
        uniform_column(random, size, 1, positive(k_r, "k_r") * size),
        uniform_column(random, size, 10, 100),
        uniform_column(random, size, lowest, positive(k_d, "k_d") * size),
    )


def _model(name: str, releases: list[int], durations: list[int], dues: list[int]) -> Model:
    model = single_machine(release=releases, duration=durations, due=dues)
    model.name = name
    return model
