"""What the shortest-first order says about total tardiness, on a machine that starts at 0.

Each takes O(n log n). Lazarev (2019), section 5.7.
"""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate

from dueline.classic.graphical.columns import column, job_columns
from dueline.instances.errors import ModelError
from dueline.instances.values import integer


def sorted_bound(durations: Iterable[int], dues: Iterable[int]) -> int:
    """No order ends its k-th job sooner than shortest-first does, and sorted due dates suit that best."""
    return sum(
        max(0, end - due) for end, due in zip(accumulate(sorted(durations)), sorted(dues), strict=True)
    )


def tardiness_bounds(durations: Iterable[int], dues: Iterable[int]) -> tuple[int, int]:
    """A lower and an upper bound on the least total tardiness.

    The lower pairs shortest-first ends with the sorted due dates. The upper gives all jobs the earliest.
    """
    p, d = job_columns(durations, dues)
    return sorted_bound(p, d), sorted_bound(p, [min(d, default=0)] * len(d))


def common_due_estimate(durations: Iterable[int], dues: Iterable[int], due: int) -> tuple[int, Fraction]:
    """The optimum if every job were due at `due`, and the most by which the true one differs from it.

    `due` must lie between the earliest and the latest due date, and those between 0 and the total duration.
    """
    p, d = job_columns(durations, dues)
    span, due = sum(p), integer(due, "due")
    if not (span and 0 <= min(d) <= due <= max(d) <= span):
        raise ModelError(f"it takes 0 <= earliest due date <= {due} <= latest due date <= total duration")
    reach = max(max(d) - due, due - min(d))
    return sorted_bound(p, [due] * len(p)), len(p) * reach * (2 + Fraction(reach - 2 * due, span)) + reach


def planted_due_date(durations: Iterable[int], optimum: int) -> Fraction:
    """The common due date at which the least total tardiness is `optimum`; for 0, the earliest such date."""
    ends = list(accumulate(sorted(column(durations, "durations", 0))))
    optimum = integer(optimum, "optimum", 0)
    if not ends:
        raise ModelError("durations must not be empty")
    return max(Fraction(total - optimum, tardy) for tardy, total in enumerate(accumulate(ends[::-1]), 1))
