"""Families from the theory of total tardiness, most of them made to be hard.

They are from Lazarev, Scheduling Theory: Methods and Algorithms (2019), chapters 5 and 9.
"""

from collections.abc import Iterable
from itertools import accumulate

from dueline.instances.columns import single_machine
from dueline.instances.errors import ModelError
from dueline.instances.generators.draws import positive, sample, source, uniform, uniform_column
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.values import integer, integer_column

_HALVES_UNIT = 10**9


def du_leung(size: int, *, seed: int = 0, max_number: int = 100) -> Model:
    """Total tardiness that hides a Partition of `size` random numbers in 3 * size + 1 jobs."""
    model = du_leung_instance(_numbers(size, seed, max_number))
    model.name = f"du-leung-{size}-{seed}"
    return model


def du_leung_instance(numbers: Iterable[int]) -> Model:
    """The reduction of Du and Leung (1990). Each number gives two long jobs and a spacer; one more ends it.

    The optimum meets a bound known in advance exactly if the numbers split evenly.
    """
    e = _checked(numbers, 1)
    if sum(e) % 2:
        e = [2 * number for number in e]
    count, half = len(e), sum(e) // 2
    spacer = (4 * count + 1) * half
    smaller = list(accumulate((number + 1 for number in e[:0:-1]), initial=1))[::-1]
    base = (9 * count**2 + 3 * count) * half + 5 * count * (smaller[0] + e[0] - 1)
    durations, dues, time = [], [], 0
    for index, number in enumerate(e):
        short = smaller[index] + base - index * half
        time += short
        durations += [short + number, short, spacer]
        dues += [time + half, time + half + 2 * (count - index) * number, time + spacer]
        time += spacer
    return _tardiness("du-leung", [*durations, spacer], [*dues, time + half + spacer])


def lazarev_gafarov(size: int, *, seed: int = 0, max_number: int = 100) -> Model:
    """Total tardiness that hides a Partition of `size` random numbers in 2 * size + 1 jobs."""
    model = lazarev_gafarov_instance(_numbers(integer(size, "size", 2), seed, max_number))
    model.name = f"lazarev-gafarov-{size}-{seed}"
    return model


def lazarev_gafarov_instance(numbers: Iterable[int]) -> Model:
    """Each number gives two jobs, and a shortest one follows. Longer jobs are due earlier.

    In some optimum that last job ends at its due date exactly if the numbers split evenly.
    """
    e = _checked(numbers, 2)
    count, unit = len(e), 2 * max(e)
    total = unit * sum(e)
    step = count**2 * total
    shortest = count**3 * step
    due = (count + 1) * shortest + count * (count + 1) // 2 * step + total // 2
    durations, dues = [shortest], [due]
    for rank, number in enumerate(reversed(e)):
        due -= rank * step - total if rank else total
        durations += [shortest + (rank + 1) * step, shortest + (rank + 1) * step + unit * number]
        dues += [due, due - (rank * unit + min(e)) * number]
    return _tardiness("lazarev-gafarov", durations[::-1], dues[::-1])


def tardiness_halves(size: int) -> Model:
    """Total tardiness on which each longest job can go first or last, until half the jobs are placed.

    Job j takes 2 + 1 / j^2, in billionths. The size must be even.
    """
    half, odd = divmod(integer(size, "size", 2), 2)
    if odd:
        raise ModelError(f"size must be even, not {size}")
    durations = [2 * _HALVES_UNIT + _HALVES_UNIT // job**2 for job in range(1, size + 1)]
    first, last = sum(durations[:half]), sum(durations[half - 1 :])
    dues = [first + (last - first) * job // (size - 1) for job in range(size)]
    return _tardiness(f"tardiness-halves-{size}", durations, dues)


def tardiness_releases(size: int, *, seed: int = 0) -> Model:
    """Total tardiness with releases. Durations lie in [1, 100], and each window within their sum."""
    random = source(seed)
    durations = uniform_column(random, positive(size, "size"), 1, 100)
    span = sum(durations)
    dues = [uniform(random, duration, span) for duration in durations]
    releases = [uniform(random, 0, due - duration) for duration, due in zip(durations, dues, strict=True)]
    return _tardiness(f"tardiness-releases-{size}-{seed}", durations, dues, releases)


def supply_triples(size: int, *, seed: int = 0, delivery: int = 100) -> Model:
    """Makespan with a consumable that hides a 3-Partition of `size` triples. The optimum is size * delivery.

    Each task consumes as much as it lasts, and a delivery arrives whenever the last could have been used up.
    """
    size, random, delivery = positive(size, "size"), source(seed), integer(delivery, "delivery", 12)
    numbers = []
    for _ in range(size):
        pair = uniform_column(random, 2, delivery // 4 + 1, 3 * delivery // 8)
        numbers += [*pair, delivery - sum(pair)]
    model = Model(f"supply-triples-{size}-{seed}")
    machine = model.add_machine("machine")
    stock = model.add_consumable("stock", {turn * delivery: delivery for turn in range(size)})
    for name, index in enumerate(sample(random, len(numbers), len(numbers)), 1):
        model.add_task(str(name), numbers[index], machine, consumes={stock: numbers[index]})
    return model


def _numbers(size: int, seed: int, largest: int) -> list[int]:
    return uniform_column(source(seed), positive(size, "size"), 1, positive(largest, "max_number"))


def _checked(numbers: Iterable[int], fewest: int) -> list[int]:
    column = integer_column(numbers, "numbers", 1)
    if len(column) < fewest:
        raise ModelError(f"numbers has {len(column)} values, but needs at least {fewest}")
    return column


def _tardiness(name: str, durations: list[int], dues: list[int], releases: list[int] | None = None) -> Model:
    model = single_machine(duration=durations, due=dues, release=releases)
    model.name = name
    model.minimize(Objective.TARDINESS)
    return model
