"""Finds the energy rows that a fractional choice of jobs violates most."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.classic.late_jobs.jobs import WeightedJobs


def overloads(
    jobs: WeightedJobs, shares: Sequence[float], check: Callable[[], None]
) -> list[tuple[float, int, int]]:
    """For each release, (excess, begin, end) of its fullest interval when jobs count with these shares.

    As the end moves right, a job's least overlap rises at rate 1 from its latest start until all that cannot
    run before `begin` is in. So the load is a sum of ramps. O(n^2 log n), in floating point.
    """
    used = [job for job in range(len(shares)) if shares[job] > 0]
    r, p, d = jobs.releases, jobs.durations, jobs.dues
    ends: list[int] = sorted({d[job] for job in used})
    ramps = [_Ramp(r[job], p[job], d[job], float(shares[job]), ends) for job in used]
    found = []
    for begin in sorted({r[job] for job in used}):
        check()
        if begin < ends[-1]:
            found.append(_fullest(ramps, begin, ends))
    return found


@final
class _Ramp:
    """A job, with the places among the ends of its latest start and its due date."""

    def __init__(self, release: i64, duration: i64, due: i64, share: float, ends: list[int]) -> None:
        self.release = release
        self.duration = duration
        self.latest = due - duration
        self.share = share
        self.foot_place: i64 = bisect_left(ends, int(self.latest))
        self.top_place: i64 = bisect_left(ends, int(due))


def _fullest(ramps: list[_Ramp], begin: i64, ends: list[int]) -> tuple[float, int, int]:
    # By place among the ends: how the load's slope changes there, and its value at `begin` if drawn back.
    slopes, offsets = vec[float]([0.0] * len(ends)), vec[float]([0.0] * len(ends))
    for ramp in ramps:
        inside = min(ramp.duration, ramp.release + ramp.duration - begin)
        if inside > 0:
            foot = max(0, ramp.latest - begin)
            top: i64 = (
                ramp.top_place if ramp.release >= begin else bisect_left(ends, int(begin + foot + inside))
            )
            slopes[ramp.foot_place] += ramp.share
            offsets[ramp.foot_place] -= ramp.share * float(foot)
            slopes[top] -= ramp.share
            offsets[top] += ramp.share * float(foot + inside)
    best: i64 = bisect_right(ends, int(begin))
    first, slope, offset, most = best, -1.0, 0.0, 0.0
    for place in range(len(slopes)):
        slope += slopes[place]
        offset += offsets[place]
        excess = slope * float(i64(ends[place]) - begin) + offset
        if place == first or (place > first and excess > most):
            best, most = place, excess
    return most, int(begin), ends[best]
