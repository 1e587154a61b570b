"""Prices for machine time that make the Lagrangian bound on total tardiness tight.

Relax "one job at a time" with a price on each instant (Fisher 1976). Any prices give a true bound, which is
computed in integers; floating point serves only to find good ones.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from dueline.classic.tardiness.search import PRICE_BITS, PriceBound

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_POINTS_PER_PIECE = 4
_CELLS_PER_JOB = 16
_JOBS_PER_BLOCK = 256
_COOLING = 0.5
_FINAL_HEAT = 0.004
_NEWTON_STEPS = 6
_BACKTRACKS = 12
_EVEN_SHARE = 0.3  # of the knots; the rest go where the price bends


def price_bound(durations: list[int], dues: list[int], pieces: int, check: Callable[[], None]) -> PriceBound:
    """The bound from a price curve of this many pieces, for jobs that run from time 0.

    Durations must be positive, and due dates lie between 0 and their sum.
    """
    size, span = len(durations), sum(durations)
    shift = (span // (_CELLS_PER_JOB * size)).bit_length()
    mean = span / size
    middles = (np.arange((span >> shift) + 1) + 0.5) * 2.0**shift / mean
    knots, curve = _clearing_prices(np.array(durations) / mean, np.array(dues) / mean, pieces, check)
    prices = np.nan_to_num(np.interp(middles, knots, curve - curve.min())).clip(0, size)
    whole = np.rint(prices * 2**PRICE_BITS).astype(np.int64)
    return PriceBound(_priced_costs(durations, dues, whole, shift, check), whole.tolist(), shift)


def _clearing_prices(
    durations: Floats, dues: Floats, pieces: int, check: Callable[[], None]
) -> tuple[Floats, Floats]:
    """Knots and prices, with time in mean durations. The curve gets finer as the market cools."""
    knots, prices = np.linspace(0, len(durations), 9), np.zeros(9)
    heat = len(durations) / 4
    while heat > _FINAL_HEAT:
        finer = _knots_for(knots, prices, min(pieces, len(knots) * 5 // 4))
        knots, prices = finer, np.interp(finer, knots, prices)
        prices = _Market(durations, dues, knots, heat, check).cleared(prices)
        heat *= _COOLING
    return knots, prices


def _knots_for(knots: Floats, prices: Floats, pieces: int) -> Floats:
    """Knots whose density follows the root of the curvature, which evens out the error of a broken line."""
    widths = np.diff(knots)
    bends = np.pad(abs(np.diff(np.diff(prices) / widths)), 1)
    need = np.sqrt((bends[:-1] + bends[1:]) * widths) + 1e-9
    shares = (1 - _EVEN_SHARE) * need / need.sum() + _EVEN_SHARE * widths / knots[-1]
    return np.interp(np.linspace(0, 1, pieces + 1), np.pad(shares.cumsum(), (1, 0)), knots)


class _Market:
    """Each job spreads over the time line by a soft minimum of its tardiness plus the price of its time.

    Newton's method moves a piecewise-linear price until demand matches supply around every knot.
    """

    def __init__(
        self, durations: Floats, dues: Floats, knots: Floats, heat: float, check: Callable[[], None]
    ) -> None:
        self.durations, self.dues, self.heat, self.check = durations, dues, heat, check
        places = (np.arange((len(knots) - 1) * _POINTS_PER_PIECE) + 0.5) / _POINTS_PER_PIECE
        self.hats = np.maximum(0, 1 - abs(places[:, None] - np.arange(len(knots))))
        self.times = self.hats @ knots
        self.widths = np.repeat(np.diff(knots), _POINTS_PER_PIECE) / _POINTS_PER_PIECE
        self.supply = self.widths @ self.hats

    def cleared(self, prices: Floats) -> Floats:
        value = self._value(prices)
        for _ in range(_NEWTON_STEPS):
            step = self._newton_step(prices)
            for _ in range(_BACKTRACKS):
                gain = self._value(prices + step) - value
                if gain > 0:
                    prices, value = prices + step, value + gain
                    break
                step /= 3
            if not gain > self.heat:
                break
        return prices

    def _choices(self, prices: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each block of jobs: their durations, least bills, and odds of being at each point."""
        rates = self.hats @ prices
        for first in range(0, len(self.dues), _JOBS_PER_BLOCK):
            self.check()
            lengths = self.durations[first : first + _JOBS_PER_BLOCK, None]
            dues = self.dues[first : first + _JOBS_PER_BLOCK, None]
            bills = np.maximum(0, self.times + (lengths / 2 - dues)) + lengths * rates
            least = bills.min(axis=1, keepdims=True)
            yield lengths, least, np.exp(np.maximum((least - bills) / self.heat, -40)) * self.widths

    def _value(self, prices: Floats) -> float:
        """The smoothed bound."""
        bills = (
            least.sum() - self.heat * np.log(odds.sum(axis=1)).sum()
            for _, least, odds in self._choices(prices)
        )
        return float(sum(bills) - self.supply @ prices)

    def _newton_step(self, prices: Floats) -> Floats:
        excess, crowd = -self.supply, np.zeros(len(self.times))
        overlap = np.zeros((len(prices), len(prices)))
        for lengths, _, odds in self._choices(prices):
            odds *= lengths / odds.sum(axis=1, keepdims=True)
            demand = odds @ self.hats
            excess = excess + demand.sum(axis=0)
            crowd += lengths[:, 0] @ odds
            overlap += demand.T @ demand
        curvature = ((self.hats.T * crowd) @ self.hats - overlap) / self.heat
        damping = (1e-3 + 1e-9 * abs(curvature).max()) * np.eye(len(prices))
        return np.asarray(np.linalg.solve(curvature + damping, excess), dtype=np.float64)


def _priced_costs(
    durations: list[int], dues: list[int], prices: Integers, shift: int, check: Callable[[], None]
) -> list[int]:
    """The least each job can pay. Its bill is linear between cell edges and its due date, so try those."""
    span = sum(durations)
    edges = np.arange(len(prices)) << shift
    paid = (np.cumsum(prices) - prices) << shift

    def paid_by(times: Integers) -> Integers:
        cells = times >> shift
        bills: Integers = paid[cells] + prices[cells] * (times - edges[cells])
        return bills

    by_duration = defaultdict(list)
    for job, duration in enumerate(durations):
        by_duration[duration].append(job)
    priced_costs = [0] * len(durations)
    for duration, jobs in by_duration.items():
        check()
        own_dues = np.array([dues[job] for job in jobs])
        ends = np.concatenate([edges, edges + duration, own_dues, [span]]).clip(duration, span)
        rent = paid_by(ends) - paid_by(ends - duration)
        for job in jobs:
            check()
            priced_costs[job] = int((rent + (np.maximum(0, ends - dues[job]) << PRICE_BITS)).min())
    return priced_costs
