"""One-machine objectives that the first-or-last recurrence solves and a `Model` cannot state."""

from collections.abc import Iterable
from fractions import Fraction
from math import inf

from dueline.classic.graphical.columns import column, job_columns
from dueline.classic.graphical.nesting import (
    Cost,
    Sequencing,
    best_nesting,
    first_or_last,
    table_refusal,
    tardiness_cost,
)
from dueline.classic.pace import Pace
from dueline.instances.errors import ModelError
from dueline.instances.values import MAX_SUM_BITS


def maximum_tardiness(
    durations: Iterable[int],
    dues: Iterable[int],
    weights: Iterable[int] | None = None,
    *,
    table: bool = False,
) -> Sequencing:
    """The order with the most total weighted tardiness, on a machine that starts at 0 and never idles.

    Taken by rising weight per unit of duration, each job goes first or last. Without weights the value
    functions are convex with at most n + 1 pieces, so this takes O(n^2); with them it is pseudo-polynomial.
    `table` asks for the O(nP) tabular form. Gafarov, Lazarev and Werner (2012).
    """
    p, d = job_columns(durations, dues)
    w = [1] * len(p) if weights is None else column(weights, "weights", 0, len(p))
    if table and sum(w) * (sum(p) - min([0, *d])) > 1 << MAX_SUM_BITS:
        raise ModelError(f"the tardiness may pass 2**{MAX_SUM_BITS}, the limit of a table; use table=False")
    inside_out = sorted(range(len(p)), key=lambda job: Fraction(w[job], p[job]) if p[job] else inf)
    found = _solve(
        p, [tardiness_cost(due, -weight) for due, weight in zip(d, w, strict=True)], inside_out, table
    )
    return found._replace(value=-found.value)


def minimum_late_work(durations: Iterable[int], dues: Iterable[int], *, table: bool = False) -> Sequencing:
    """The order with the least work done after its due date: each job costs min(duration, tardiness).

    The jobs that start before their due dates run in due-date order, so taken by falling due date each goes
    first or last. `table` asks for the O(nP) tabular form. Potts and Van Wassenhove (1992).
    """
    p, d = job_columns(durations, dues)
    costs = [
        [*tardiness_cost(due), (due + length, 0, length)] if length else [(0, 0, 0)]
        for length, due in zip(p, d, strict=True)
    ]
    return _solve(p, list(costs), sorted(range(len(p)), key=d.__getitem__, reverse=True), table)


def _solve(durations: list[int], costs: list[Cost], inside_out: list[int], table: bool) -> Sequencing:
    if table and (refusal := table_refusal(durations)):
        raise ModelError(f"{refusal}; use table=False")
    return best_nesting(durations, costs, first_or_last(inside_out), Pace(), table)
