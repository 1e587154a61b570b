"""A search from the left that remembers its dead ends, for a few tightly packed jobs."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, filled, identity, sorted_indexes
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import CLASHES, FITS, OPEN, FitVerdict, Jobs, picked

MOST_JOBS: Final = 62  # a set of jobs is the bits of one integer
_MOST_SLOTS: Final = 1 << 22


@final
class PrefixSearch:
    """What can follow a prefix depends only on its set of jobs and its end, so each set is tried about once.

    That is the O(n 2^n) of Held and Karp (1962) at worst, where orders would number n!. Jobs go by their
    rank in due-date order here.
    """

    def __init__(self, jobs: Jobs, steps: i64, effort: Effort) -> None:
        self._size = jobs.size
        self._steps = steps
        self._effort = effort
        self._job = sorted_indexes(jobs.due)
        self._release = picked(jobs.release, self._job)
        self._duration = picked(jobs.duration, self._job)
        self._due = picked(jobs.due, self._job)
        self._earlier = _required_sets(jobs, sorted_indexes(self._job))
        # A set that failed, and the end at which it did. A newcomer takes the slot of any other set.
        self._slots = (
            min(min(steps // STEPS_PER_DISPATCH, _MOST_SLOTS), i64(2) << min(jobs.size, 30)) // 6 * 6 + 5
        )
        self._failed_set = filled(self._slots, -1)
        self._failed_end = filled(self._slots, 0)

    def run(self) -> FitVerdict:
        size, effort = self._size, self._effort
        last_step = effort.meter.steps + self._steps
        ranks, ends, untried = filled(size, 0), filled(size + 1, -INFINITY), filled(size + 1, 0)
        depth: i64 = 0
        done: i64 = 0
        untried[0] = self._candidates(done, ends[0])
        while depth < size:
            if untried[depth] == 0:
                if depth == 0:
                    return FitVerdict(CLASHES, identity(size))
                self._failed_set[done % self._slots], self._failed_end[done % self._slots] = done, ends[depth]
                depth -= 1
                done -= i64(1) << ranks[depth]
                continue
            if not effort.allows(last_step):
                return FitVerdict(OPEN, vec[i64]())
            rank: i64 = 0
            while untried[depth] >> rank & 1 == 0:
                rank += 1
            untried[depth] -= i64(1) << rank
            end, longer = (
                max(ends[depth], self._release[rank]) + self._duration[rank],
                done + (i64(1) << rank),
            )
            if (
                self._failed_set[longer % self._slots] != longer
                or end < self._failed_end[longer % self._slots]
            ):
                ranks[depth], ends[depth + 1], done = rank, end, longer
                depth += 1
                untried[depth] = self._candidates(done, end)
        return FitVerdict(FITS, picked(self._job, ranks))

    def _candidates(self, done: i64, time: i64) -> i64:
        """The jobs that may come next: none if the rest cannot fit, nor any that would waste a gap."""
        self._effort.nodes += 1
        self._effort.meter.spend(STEPS_PER_DISPATCH + 2 * self._size)
        release, duration, due = self._release, self._duration, self._due
        first_end: i64 = INFINITY
        first_start: i64 = INFINITY
        work: i64 = 0
        for rank in range(self._size):
            if done >> rank & 1 == 0:
                start = max(time, release[rank])
                first_start = min(first_start, start)
                work += duration[rank]
                if max(first_start + work, start + duration[rank]) > due[rank]:
                    return 0
                if self._earlier[rank] & ~done == 0:
                    first_end = min(first_end, start + duration[rank])
        found: i64 = 0
        for rank in range(self._size):
            start = max(time, release[rank])
            is_free = done >> rank & 1 == 0 and self._earlier[rank] & ~done == 0
            if is_free and (start < first_end or start + duration[rank] == first_end):
                found += i64(1) << rank
        return found


def _required_sets(jobs: Jobs, rank_of: vec[i64]) -> vec[i64]:
    """By rank, the jobs that go before it: by an arc, or as equally long jobs whose windows are no later."""
    earlier = filled(jobs.size, 0)
    for arc in range(len(jobs.before)):
        earlier[rank_of[jobs.after[arc]]] |= i64(1) << rank_of[jobs.before[arc]]
    if not jobs.has_arcs:
        for job in range(jobs.size):
            for other in range(jobs.size):
                alike = (
                    jobs.duration[other] == jobs.duration[job] and jobs.release[other] <= jobs.release[job]
                )
                if alike and rank_of[other] < rank_of[job]:
                    earlier[rank_of[job]] |= i64(1) << rank_of[other]
    return earlier
