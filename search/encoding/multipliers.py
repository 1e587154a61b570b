"""Lagrange multipliers for a linear cost under inequalities, which give it the bound of a knapsack's ratios.

Any multipliers that are not negative give a true inequality, so floating point may choose them.
"""

from collections import defaultdict
from collections.abc import Sequence

from dueline.engine.domains import Domains
from dueline.instances.values import MAX_SUM_BITS
from dueline.search.encoding.inequalities import Terms, over_variables

Row = tuple[Terms, int]
"""Terms, and the most that they add up to."""

_MOST_ROUNDS = 20
_MOST_TERMS_WEIGHED = 200_000  # over all rounds
_SCALE = 1 << 12  # of the cost, against which the multipliers are rounded


def priced(domains: Domains, cost: Row, rows: Sequence[Row], total: int) -> Row | None:
    """`cost <= total`, plus a multiple of each row. None if that says no more, or is too large to compute.

    Its factors are the reduced costs.
    """
    costs, limit = over_variables(*cost)
    near = [over_variables(*row) for row in rows]
    near = [row for row in near if len(row[0]) > 1 and not costs.keys().isdisjoint(row[0])]
    weights = [round(_SCALE * multiplier) for multiplier in _multipliers(domains, costs, near)]
    if not any(weights):
        return None
    terms, limit = [(view, _SCALE * factor) for view, factor in (*costs.items(), (total, -1))], _SCALE * limit
    for (factors, most), weight in zip(near, weights, strict=True):
        terms += ((view, weight * factor) for view, factor in factors.items())
        limit += weight * most
    size = sum(abs(f) * (1 + abs(domains.root[view]) + abs(domains.upper(view))) for view, f in terms)
    return (terms, limit) if size + abs(limit) <= 1 << MAX_SUM_BITS else None


def _multipliers(
    domains: Domains, costs: dict[int, int], rows: list[tuple[dict[int, int], int]]
) -> list[float]:
    """Each in turn is set to its best, given the others."""
    reduced = defaultdict[int, float](float, costs)
    multipliers = [0.0] * len(rows)
    size = 1 + sum(len(factors) for factors, _ in rows)
    for _ in range(max(1, min(_MOST_ROUNDS, len(rows), _MOST_TERMS_WEIGHED // size))):
        for at, (factors, limit) in enumerate(rows):
            others = {view: reduced[view] - multipliers[at] * factor for view, factor in factors.items()}
            multipliers[at] = _best_multiplier(domains, others, factors, limit)
            reduced.update({view: others[view] + multipliers[at] * f for view, f in factors.items()})
    return multipliers


def _best_multiplier(domains: Domains, costs: dict[int, float], factors: dict[int, int], limit: int) -> float:
    """Each variable sits at its cheaper end. The price rises until so many have turned that the row holds."""
    excess, turns = -limit, []
    for view, factor in factors.items():
        least, most = sorted((factor * domains.root[view], factor * domains.upper(view)))
        price = -costs[view] / factor
        excess += most if price > 0 else least
        turns += [(price, most - least)] * (price > 0)
    multiplier = 0.0
    for price, saving in sorted(turns):
        if excess <= 0:
            break
        multiplier, excess = price, excess - saving
    return multiplier
