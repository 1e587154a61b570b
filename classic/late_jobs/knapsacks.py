"""Knapsack rows over the jobs, and the bound on the weight on time that any prices on them prove."""

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

LATE: Final = 0
ON_TIME: Final = 1
FREE: Final = 2
MOST_LIMIT: Final = 1 << 22

_SCALED_WEIGHT_BITS: Final = 56
_MOST_RENT: Final = 1 << 60
_WORK_BETWEEN_CHECKS: Final = 1_000_000


@final
class Knapsack:
    """The `sizes` of the jobs on time add up to at most `limit`. None is negative, or above `limit + 1`."""

    def __init__(self, index: i64, sizes: list[int], limit: i64) -> None:
        self.index = index
        self.sizes = vec[i64](sizes)
        self.limit = limit
        self.jobs = vec[i64]([job for job, size in enumerate(sizes) if size])

    def overfilled_by(self, fates: vec[i64]) -> bool:
        load: i64 = 0
        for job in self.jobs:
            if fates[job] == ON_TIME:
                load += self.sizes[job]
        return load > self.limit


@final
class Knapsacks:
    """Rent out each row's limit at a price, and let each job pay for its sizes out of its weight.

    The rent and the profits then add up to at least the weight of any set that fits. That holds for all
    prices that are not negative, so they are rounded first, and the sum is taken in integers. Money counts
    in units of 2**-shift.
    """

    def __init__(self, weights: list[int], check: Callable[[], None]) -> None:
        self.size: i64 = len(weights)
        self.weights = vec[i64](weights)
        self.total: i64 = sum(weights)
        self.shift: i64 = _SCALED_WEIGHT_BITS - sum(weights).bit_length()
        self.rows: list[Knapsack] = []
        self.refuted = False
        self.profits = vec[i64]([0] * len(weights))  # at the prices of the last `bound`
        self.check = check
        self.work: i64 = 0
        self.next_check: i64 = 0

    def spend(self, work: i64) -> None:
        self.work += work
        if self.work > self.next_check:
            self.next_check = self.work + _WORK_BETWEEN_CHECKS
            self.check()

    def add(self, sizes: list[int], limit: i64) -> None:
        self.rows.append(Knapsack(len(self.rows), sizes, limit))

    def refute(self) -> None:
        """Not even the empty set fits."""
        self.refuted = True

    def money(self, weight: i64) -> i64:
        """A weight that a set must reach. Beyond what all the jobs weigh, one is as good as another."""
        return min(max(weight, 0), self.total + 1) << self.shift

    def bound(self, prices: list[tuple[Knapsack, float]], fates: vec[i64]) -> i64:
        """No set with these fates weighs more than this, in units of money. It is -1 or more."""
        if self.refuted:
            return -1
        total = self._charge(prices)
        for job in range(self.size):
            if fates[job] != LATE:
                total += max(self.profits[job], 0)
        for job in range(self.size):
            if fates[job] == ON_TIME:
                total = max(total + min(self.profits[job], 0), -1)
        return total

    def _charge(self, prices: list[tuple[Knapsack, float]]) -> i64:
        """Set the profits and return the rent. Capping the prices keeps every sum within 64 bits."""
        profits, scale = self.profits, float(1 << int(self.shift))
        for job in range(self.size):
            profits[job] = self.weights[job] << self.shift
        rent: i64 = 0
        room: i64 = _MOST_RENT
        for row, suggested in prices:
            if suggested > 0:
                price = min(i64(min(suggested * scale + 0.5, float(_MOST_RENT))), room // (row.limit + 1))
                room -= price * (row.limit + 1)
                rent += price * row.limit
                for job in row.jobs:
                    profits[job] -= price * row.sizes[job]
                self.spend(len(row.jobs))
        return rent

    def all_free(self) -> vec[i64]:
        return vec[i64]([FREE] * self.size)

    def fix(self, fates: vec[i64], margin: i64) -> None:
        """Settle the free jobs whose other fate costs the last bound more than `margin`."""
        for job in range(self.size):
            if fates[job] == FREE and abs(self.profits[job]) > margin:
                fates[job] = ON_TIME if self.profits[job] > 0 else LATE


def jobs_with(fate: i64, fates: vec[i64]) -> list[int]:
    return [int(job) for job in range(len(fates)) if fates[job] == fate]
