"""Finds the energy rows that a fractional choice of jobs violates most."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dueline.classic.late_jobs.jobs import Jobs

Floats = NDArray[np.float64]


def overloads(
    jobs: Jobs, shares: Sequence[float], check: Callable[[], None]
) -> Iterator[tuple[float, int, int]]:
    """For each release, (excess, begin, end) of its fullest interval when jobs count with these shares.

    As the end moves right, a job's least overlap rises at rate 1 from its latest start until all that cannot
    run before `begin` is in. So the load is a sum of ramps. O(n^2 log n), in floating point.
    """
    used = np.array(shares) > 0
    r, p, d, x = (np.array(column)[used] for column in (jobs.releases, jobs.durations, jobs.dues, shares))
    dues = np.unique(d)
    for begin in np.unique(r).tolist():
        check()
        lengths = dues[dues > begin] - begin
        if len(lengths):
            feet = np.maximum(0, d - p - begin) * 1.0
            tops = feet + np.clip(r + p - begin, 0, p)
            excess = _hinges(feet, x, lengths * 1.0) - _hinges(tops, x, lengths * 1.0) - lengths
            yield float(excess.max()), begin, begin + int(lengths[excess.argmax()])


def _hinges(corners: Floats, slopes: Floats, times: Floats) -> Floats:
    """At each of the rising times, the sum of slope * max(0, time - corner)."""
    places = np.searchsorted(times, corners)
    rates, offsets = (
        np.bincount(places, by, len(times) + 1)[:-1].cumsum() for by in (slopes, slopes * corners)
    )
    return np.asarray(rates * times - offsets, dtype=np.float64)
