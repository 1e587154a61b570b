"""Two small learners, by which the search finds the moves that suit a model."""

from math import log
from typing import Final, final

from librt.random import Random
from librt.vecs import vec
from mypy_extensions import i64

_FAIR_PART: Final = 0.2  # of the draws, shared out evenly
_MEMORY: Final = 0.97  # what is left of the books after each review
_SIEVE_WIDTH: Final = 1.8  # times what an accepted move adds on average
_SIEVE_STEP: Final = 0.02


@final
class Wheel:
    """Draws one of some options, each as often as it has lately moved the energy for its work.

    Losses that were accepted count as gains do: both are what annealing lives on (Hustin and
    Sangiovanni-Vincentelli, 1987).
    """

    def __init__(self, options: list[int]) -> None:
        self.options = vec[i64](options)
        self.moved = vec[float]([0.0] * len(options))
        self.work = vec[float]([1.0] * len(options))
        self.chance = vec[float]([1.0 / len(options)] * len(options))
        self.drawn: i64 = 0

    def draw(self, random: Random) -> i64:
        left = random.random() - self.chance[0]
        self.drawn = 0
        while left > 0.0 and self.drawn + 1 < len(self.options):
            self.drawn += 1
            left -= self.chance[self.drawn]
        return self.options[self.drawn]

    def credit(self, moved: float, work: i64) -> None:
        self.moved[self.drawn] += moved
        self.work[self.drawn] += float(work)

    def review(self) -> None:
        count: i64 = len(self.options)
        total = 0.0
        for at in range(count):
            total += self.moved[at] / self.work[at]
        for at in range(count):
            earned = self.moved[at] / self.work[at] / total if total > 0.0 else 1.0 / float(count)
            self.chance[at] = _FAIR_PART / float(count) + (1.0 - _FAIR_PART) * earned
            self.moved[at] *= _MEMORY
            self.work[at] = _MEMORY * self.work[at] + 1.0


@final
class Sieve:
    """Turns a move away untimed if it adds far more machine time than those do that get accepted.

    The idea is that of Subramanian and Farias (2017), for setups on one machine.
    """

    def __init__(self, scale: float, random: Random) -> None:
        self.scale = scale
        self.random = random
        self.added: i64 = 0  # by the move on trial

    def passes(self, added: i64) -> bool:
        self.added = added
        if added <= 0:
            return True
        return float(added) < 8.0 * self.scale and float(added) < -self.scale * log(
            1.0 - self.random.random()
        )

    def limit(self) -> i64:
        """The most that is let through this once."""
        return int(-self.scale * log(1.0 - self.random.random()))

    def learn(self) -> None:
        """The move was accepted."""
        if self.added > 0:
            self.scale += _SIEVE_STEP * (_SIEVE_WIDTH * float(self.added) - self.scale)
