"""Energy rows: the jobs on time must fit into every interval."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dueline.classic.late_jobs.jobs import window_columns


class Cut(NamedTuple):
    """The coefficients of the jobs on time add up to at most `limit`. `terms` maps jobs to coefficients."""

    terms: dict[int, int]
    limit: int

    def forbids(self, jobs: Iterable[int]) -> bool:
        """Whether having these jobs on time violates the cut."""
        return sum(self.terms.get(job, 0) for job in jobs) > self.limit


def least_overlap(release: int, duration: int, due: int, begin: int, end: int) -> int:
    """The least time that a job on time spends between `begin` and `end`."""
    return min(end - begin, max(0, duration - max(0, begin - release, due - end)))


def energy_row(
    releases: Sequence[int], durations: Sequence[int], dues: Sequence[int], begin: int, end: int
) -> Cut:
    """The row of one interval. It holds for every set of jobs that can be on time together."""
    overlaps = (least_overlap(*job, begin, end) for job in zip(releases, durations, dues, strict=True))
    return Cut({job: overlap for job, overlap in enumerate(overlaps) if overlap}, end - begin)


def energy_rows(releases: Iterable[int], durations: Iterable[int], dues: Iterable[int]) -> list[Cut]:
    """The rows from each release to each later due date that can be violated, the tightest of each kind.

    They are necessary for a set of jobs to be on time, but not sufficient. O(n^3). Lazarev (2019), 4.3.1.
    """
    r, p, d = window_columns(releases, durations, dues)
    tightest: dict[tuple[tuple[int, int], ...], Cut] = {}
    intervals = {(begin, end) for begin in r for end in d if begin < end}
    for begin, end in sorted(intervals, key=lambda interval: (interval[1] - interval[0], interval)):
        row = energy_row(r, p, d, begin, end)
        if sum(row.terms.values()) > row.limit:
            tightest.setdefault(tuple(row.terms.items()), row)
    return list(tightest.values())
