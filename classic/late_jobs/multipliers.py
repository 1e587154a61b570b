"""Lagrangian multipliers for "at most one occurrence a job"."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.late_jobs.occurrences import Network

SCALE: Final = 1024  # multipliers and profits count in this fraction of a unit of weight

_MEMORY: Final = 0.85
_PATIENCE: Final = 8


@final
class Multipliers:
    """Lagrange multipliers for "no job runs twice". They follow an average of past subgradients.

    Each job pays its own at every occurrence and gets it back once, which can only favour a real schedule.
    So the best path bounds the weight on time.
    """

    def __init__(self, network: Network, weights: list[int], multipliers: list[float]) -> None:
        self.network = network
        self.weights = vec[i64](weights)
        self.trial = vec[float](multipliers)
        self.best = vec[float](multipliers)
        self.direction = vec[float]([0.0] * len(weights))
        self.values = vec[i64]([0] * len(weights))
        self.profits = vec[i64]([0] * len(weights))
        self.refund: i64 = 0
        self.bound: i64 = sum(weights) * SCALE
        self.pace = 0.5
        self.stalled: i64 = 0

    def _charge(self, multipliers: vec[float]) -> None:
        self.refund = 0
        for job in range(len(multipliers)):
            self.values[job] = i64(multipliers[job] * SCALE)
            self.profits[job] = self.weights[job] * SCALE - self.values[job]
            self.refund += self.values[job]

    def improve(self, rounds: i64, gain: i64) -> None:
        """Take this many steps, unless the bound shows first that `gain`, a known weight, is the best."""
        for _ in range(rounds):
            if self.bound < (gain + 1) * SCALE:
                return
            self._charge(self.trial)
            earning = self.network.relax(self.profits, False)
            self._judge(earning + self.refund)
            self._step(self.network.uses(self.profits, earning), float(self.bound) / SCALE - float(gain))

    def _judge(self, bound: i64) -> None:
        self.stalled += 1
        if bound < self.bound:
            self.bound, self.best, self.stalled = bound, self.trial[:], 0
            self.pace = min(self.pace * 1.05, 2.0)
        elif self.stalled >= _PATIENCE:
            self.pace *= 0.7
            self.stalled = 0

    def _step(self, uses: vec[i64], gap: float) -> None:
        direction, trial = self.direction, self.trial
        norm = 0.1
        for job in range(len(uses)):
            direction[job] = _MEMORY * direction[job] + (1 - _MEMORY) * float(uses[job] - 1)
            if trial[job] > 0 or direction[job] > 0:
                norm += direction[job] * direction[job]
        length = self.pace * gap * (1 - _MEMORY) / norm
        for job in range(len(uses)):
            trial[job] = min(max(trial[job] + length * direction[job], 0.0), float(self.weights[job]))

    def settle(self, gain: i64) -> None:
        """Drop what cannot beat `gain`, and leave the network priced at the best multipliers."""
        self._charge(self.best)
        self.network.relax(self.profits, False)
        self.network.narrow(self.profits, (gain + 1) * SCALE - self.refund)
        self.bound = min(self.bound, self.network.relax(self.profits, True) + self.refund)
