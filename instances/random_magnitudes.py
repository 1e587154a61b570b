"""The sizes of number at which a solver in floating point begins to go wrong."""

from random import Random

import attrs

_SMALL_WEIGHTS = 5


@attrs.frozen
class Magnitudes:
    """Times are drawn in steps of `step`, and fall anywhere between two steps.

    Weights lie within `spread` above `base`, so that many sets of tasks weigh nearly the same.
    """

    step: int = 1
    base: int = 0
    spread: int = _SMALL_WEIGHTS

    def weight(self, random: Random) -> int:
        return self.base + random.randint(0, self.spread)


def random_magnitudes(random: Random) -> Magnitudes:
    """Times in the millions, large weights, or both. Their product stays within the solvers' range."""
    step = random.choice((1, 10**4, 10**5, 10**5, 10**6))
    if step > 1 and random.random() < 0.2:
        return Magnitudes(step)
    base = random.choice((10**3, 10**3, 10**4, 10**5, 10**6 if step > 1 else 10**11))
    return Magnitudes(step, base, random.choice((1, 3, 10, 50)))
