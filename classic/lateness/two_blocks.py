"""The least makespan under a bound on lateness, by choosing between two blocks of jobs at a time.

Call first and second the two jobs that could start earliest, ties going to the earlier due date. A block
is one of them, followed by each next first job for as long as that is due no later than the second. The
rule runs the first job's block if it keeps to the bound, else the second's, else gives up.

On the slack class it is exact (Lazarev 2019, algorithms 2.1 and 2.2). Elsewhere an order it returns keeps
to the bound, but a failure proves nothing. O(n² log n) at worst, and near O(n log n) when few blocks fail.
"""

from bisect import bisect_left, insort

from dueline.classic.lateness.jobs import LatenessJobs, Order
from dueline.classic.pace import Pace


class TwoBlocks:
    """A `Decision` for one instance."""

    def __init__(self, jobs: LatenessJobs, pace: Pace) -> None:
        self._pace = pace
        # Jobs are renumbered by falling due date, so that a sorted list has its most urgent job last.
        self._jobs = jobs.by_due_date()[::-1]
        columns = ([column[job] for job in pace.over(self._jobs)] for column in jobs)
        self._releases, self._durations, self._dues = columns
        self._arrivals = sorted(range(jobs.size - 1, -1, -1), key=self._releases.__getitem__)
        self._time = self._arrived = 0
        self._ready: list[int] = []
        self._order: Order = []

    def __call__(self, most: int) -> Order | None:
        self._time, self._arrived, self._ready, self._order = min(self._releases), 0, [], []
        if not self._run_block(None, most):
            return None
        while candidates := self._candidates():
            if not any(self._run_block(job, most) for job in candidates):
                return None
        return [self._jobs[job] for job in self._order]

    def _candidates(self) -> list[int]:
        """The first and the second job."""
        return (self._ready[:-3:-1] + self._arrivals[self._arrived : self._arrived + 2])[:2]

    def _unopposed(self) -> int | None:
        """The first job, unless the second is more urgent."""
        pair = self._candidates()
        return pair[0] if pair and self._dues[pair[0]] <= self._dues[pair[-1]] else None

    def _run_block(self, leader: int | None, most: int) -> bool:
        """Append a block; take it back and return False if one of its jobs is too late."""
        before = self._time, self._arrived, len(self._order)
        job = self._unopposed() if leader is None else leader
        while job is not None:
            self._run(job)
            if self._time - self._dues[job] > most:
                self._take_back(*before)
                return False
            job = self._unopposed()
        return True

    def _run(self, job: int) -> None:
        arrivals, releases = self._arrivals, self._releases
        self._time = max(self._time, releases[job]) + self._durations[job]
        while self._arrived < len(arrivals) and releases[arrivals[self._arrived]] <= self._time:
            self._pace.tick(1 + (len(self._ready) >> 12))
            insort(self._ready, arrivals[self._arrived])
            self._arrived += 1
        del self._ready[bisect_left(self._ready, job)]
        self._order.append(job)
        self._pace.tick(2)

    def _take_back(self, time: int, arrived: int, length: int) -> None:
        later = set(self._arrivals[arrived : self._arrived])
        self._pace.tick(len(self._ready) >> 4)
        self._ready = sorted(job for job in self._ready + self._order[length:] if job not in later)
        self._time, self._arrived = time, arrived
        del self._order[length:]
