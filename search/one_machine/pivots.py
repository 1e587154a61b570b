"""The subset-sum argument. A job that can hardly move, a pivot, cuts a full window into two bins."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, sorted_indexes
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import CLASHES, FITS, FitVerdict, Jobs, flags_of, picked
from dueline.search.one_machine.subset_sum import subset_in_range

_MOST_PIVOTS: Final = 32
_MOST_OPENINGS: Final = 64


def pivots_of(jobs: Jobs) -> vec[i64]:
    """The jobs with the least room to move, if that is less than the longest duration, in order of time."""
    slacks = vec[i64]([jobs.due[job] - jobs.release[job] - jobs.duration[job] for job in range(jobs.size)])
    longest: i64 = 0
    for duration in jobs.duration:
        longest = max(longest, duration)
    pivots = vec[i64]([job for job in sorted_indexes(slacks)[:_MOST_PIVOTS] if slacks[job] < longest])
    return picked(pivots, sorted_indexes(picked(jobs.release, pivots)))


@final
class PivotSplit:
    """The jobs that lie within a window around the pivot run before it or after it, and both parts must fit.

    So the free ones, which could go either way, need a subset whose work lies in a known range. The window
    is the fullest that holds two free jobs.
    """

    def __init__(self, jobs: Jobs, pivot: i64, effort: Effort) -> None:
        self._jobs = jobs
        self._pivot = pivot
        self._effort = effort
        self._latest_start = jobs.due[pivot] - jobs.duration[pivot]
        self._earliest_end = jobs.release[pivot] + jobs.duration[pivot]
        self._opening: i64 = 0
        self._closing: i64 = 0
        self._slack: i64 = INFINITY
        self._free = vec[i64]()
        by_due = sorted_indexes(jobs.due)
        for opening in self._openings():
            self._try_windows_from(opening, by_due)

    def decide(self, steps: i64) -> FitVerdict:
        """CLASHES with the jobs of the window, FITS with the free jobs to put before the pivot, or OPEN."""
        jobs = self._jobs
        inside = vec[i64]([self._pivot])
        if self._slack == INFINITY:
            return FitVerdict(FITS, vec[i64]())
        least, most = self._earliest_end - self._closing, self._latest_start - self._opening
        for job in range(jobs.size):
            if job != self._pivot and jobs.release[job] >= self._opening and jobs.due[job] <= self._closing:
                inside = append(inside, job)
                if self._is_free(job):
                    self._free = append(self._free, job)
                if self._can_follow(job):
                    least += jobs.duration[job]
                else:
                    most -= jobs.duration[job]
        verdict = subset_in_range(picked(jobs.duration, self._free), least, most, self._effort, steps)
        return FitVerdict(
            verdict.kind, inside if verdict.kind == CLASHES else picked(self._free, verdict.jobs)
        )

    def narrowed(self, early: vec[i64]) -> Jobs:
        """The windows with these free jobs before the pivot, and the other free ones after it."""
        jobs = self._jobs
        release, due, is_early = jobs.release[:], jobs.due[:], flags_of(early, jobs.size)
        for job in self._free:
            if is_early[job] != 0:
                due[job] = min(due[job], self._latest_start)
            else:
                release[job] = max(release[job], self._earliest_end)
        return jobs.with_windows(release, due)

    def _can_follow(self, job: i64) -> bool:
        return self._earliest_end + self._jobs.duration[job] <= self._jobs.due[job]

    def _is_free(self, job: i64) -> bool:
        duration = self._jobs.duration[job]
        can_precede = self._jobs.release[job] + duration <= self._latest_start
        return job != self._pivot and duration > 0 and can_precede and self._can_follow(job)

    def _openings(self) -> vec[i64]:
        """The distinct releases up to the pivot's; evenly spaced ones if there are too many."""
        release = self._jobs.release
        times: list[int] = sorted({time for time in release if time <= release[self._pivot]})
        return vec[i64](times[:: 1 + len(times) // _MOST_OPENINGS])

    def _try_windows_from(self, opening: i64, by_due: vec[i64]) -> None:
        jobs = self._jobs
        work: i64 = 0
        free: i64 = 0
        for job in by_due:
            if jobs.release[job] >= opening:
                work += jobs.duration[job]
                free += 1 if self._is_free(job) else 0
                slack = jobs.due[job] - opening - work
                if free >= 2 and jobs.due[job] >= jobs.due[self._pivot] and slack < self._slack:
                    self._opening, self._closing, self._slack = opening, jobs.due[job], slack
        self._effort.meter.spend(STEPS_PER_DISPATCH + 2 * jobs.size)
