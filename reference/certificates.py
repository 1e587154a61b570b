"""What prices on the rows of a linear program prove about it, worked out without rounding."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

PRICE_BITS = 40  # prices count in units of 2**-PRICE_BITS

Exact = int | Fraction
Bound = Fraction | float
"""A float only if it is infinite."""


class Row(NamedTuple):
    """low <= the sum of coefficient * variable <= high. `terms` maps variables to coefficients."""

    terms: Mapping[int, float]
    low: float = -math.inf
    high: float = math.inf


class Certificate:
    """Weak duality: the cost is each row's value times its price, plus each variable times its reduced cost.

    Every one of these products has a least value within its own bounds, whatever the prices are.
    """

    def __init__(self, costs: Sequence[int], rows: Sequence[Row], prices: Sequence[int]) -> None:
        self.rows = rows
        self.prices = [
            price if math.isfinite(row.low if price > 0 else row.high) else 0
            for row, price in zip(rows, prices, strict=True)
        ]
        self.reduced_costs: list[Exact] = [cost << PRICE_BITS for cost in costs]
        for row, price in zip(rows, self.prices, strict=True):
            if price:
                for variable, coefficient in row.terms.items():
                    self.reduced_costs[variable] -= price * _exact(coefficient)

    def least_cost(self, bounds: Sequence[tuple[float, float]]) -> Bound:
        """No point costs less if it satisfies the rows, and its variables these bounds."""
        total: Exact = 0
        spans = [*bounds, *((row.low, row.high) for row in self.rows)]
        for rate, (low, high) in zip([*self.reduced_costs, *self.prices], spans, strict=True):
            if rate:
                cheapest = low if rate > 0 else high
                if not math.isfinite(cheapest):
                    return -math.inf
                total += rate * _exact(cheapest)
        return Fraction(total, 1 << PRICE_BITS)


def whole_prices(duals: Sequence[float], shift: int = 0) -> list[int]:
    """The duals times 2**shift, in the unit of prices."""
    return [round(dual * 2**PRICE_BITS) << shift if abs(dual) < 1e100 else 0 for dual in duals]


def _exact(number: float) -> Exact:
    return number if isinstance(number, int) else Fraction(number)
