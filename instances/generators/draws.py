"""Seeded random draws, and the checks of arguments that the generators share."""

from random import Random

from dueline.instances.errors import ModelError
from dueline.instances.values import integer


def source(seed: int) -> Random:
    """A stream that depends on the seed alone. Only `random` is used: Python keeps just that one stable."""
    return Random(integer(seed, "seed", 0))


def uniform(random: Random, low: int, high: int) -> int:
    """An integer from `low` to `high`, both included."""
    return low + int(random.random() * (high - low + 1))


def uniform_column(random: Random, size: int, low: int, high: int) -> list[int]:
    draw, span = random.random, high - low + 1
    return [low + int(draw() * span) for _ in range(size)]


def normal_column(random: Random, size: int) -> list[float]:
    """Standard normal values, by inverting the distribution function."""
    from statistics import NormalDist

    quantile = NormalDist().inv_cdf
    return [quantile(random.random() or 0.5) for _ in range(size)]


def sample(random: Random, size: int, count: int) -> list[int]:
    """`count` distinct numbers below `size`, in random order."""
    numbers = list(range(size))
    for place in range(count):
        other = uniform(random, place, size - 1)
        numbers[place], numbers[other] = numbers[other], numbers[place]
    return numbers[:count]


def positive(value: int, what: str) -> int:
    return integer(value, what, 1)


def within(value: float, what: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise ModelError(f"{what} must be a number from {low} to {high}, not {value!r}")
    return value
