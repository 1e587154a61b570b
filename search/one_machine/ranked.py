"""Jobs renumbered by due date, and the preemptive bound."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from dueline.engine.vectors import INFINITY, Heap, filled, identity
from dueline.search.one_machine.effort import STEPS_PER_DISPATCH, Effort
from dueline.search.one_machine.jobs import Jobs, picked

_DIGIT_BITS: Final = 10
_DIGITS: Final = 1 << _DIGIT_BITS


def radix_order(values: vec[i64], effort: Effort) -> vec[i64]:
    """Like `sorted_indexes`, in a few short passes: a million values sort faster, and can be interrupted."""
    size = len(values)
    least: i64 = INFINITY
    most: i64 = -INFINITY
    for value in values:
        least, most = min(least, value), max(most, value)
    order, keys = identity(size), values[:]
    spare_order, spare_keys = filled(size, 0), filled(size, 0)
    shift: i64 = 0
    while shift < 63 and (most - least) >> shift > 0:
        next_place = filled(_DIGITS + 1, 0)
        for key in keys:
            next_place[((key - least) >> shift) % _DIGITS + 1] += 1
        for digit in range(i64(_DIGITS)):
            next_place[digit + 1] += next_place[digit]
        for index in range(size):
            digit = ((keys[index] - least) >> shift) % _DIGITS
            place = next_place[digit]
            next_place[digit] = place + 1
            spare_order[place], spare_keys[place] = order[index], keys[index]
        order, spare_order = spare_order, order
        keys, spare_keys = spare_keys, keys
        shift += _DIGIT_BITS
        effort.meter.spend(STEPS_PER_DISPATCH + 2 * size)
    return order


@final
class Ranked:
    """A job's rank is its place in due-date order, which makes it its own priority.

    `job`, `duration` and `due` are by rank. `arrivals` lists the ranks in order of release, and
    `arrival_times` their releases.
    """

    def __init__(self, jobs: Jobs, effort: Effort) -> None:
        self.jobs = jobs
        self.size = jobs.size
        self.job = radix_order(jobs.due, effort)
        self.duration = picked(jobs.duration, self.job)
        self.due = picked(jobs.due, self.job)
        release = picked(jobs.release, self.job)
        self.arrivals = radix_order(release, effort)
        self.arrival_times = picked(release, self.arrivals)
        self._effort = effort
        self._first_late: i64 = -1

    def preemptive_bound(self) -> i64:
        """The least maximum lateness if jobs could be interrupted: always run the one due first.

        It is the largest (first release + work - last due date) of any set of jobs. O(n log n); Horn 1974.
        """
        size, due, times, left = self.size, self.due, self.arrival_times, self.duration[:]
        ready = Heap(size)
        bound: i64 = -INFINITY
        for arrived in range(size):
            ready.push(self.arrivals[arrived], self.arrivals[arrived])
            time = times[arrived]
            until: i64 = times[arrived + 1] if arrived + 1 < size else INFINITY
            while ready.size > 0:
                self._effort.meter.spend(STEPS_PER_DISPATCH)
                rank = ready.keys[0]
                if time + left[rank] > until:
                    left[rank] -= until - time
                    break
                time += left[rank]
                ready.pop()
                if bound <= 0 < time - due[rank]:
                    self._first_late = rank
                bound = max(bound, time - due[rank])
        return bound

    def overloaded(self) -> vec[i64]:
        """After a positive `preemptive_bound`, the jobs of a short window that is too full."""
        last = self._first_late
        jobs = vec[i64]()
        work: i64 = 0
        for arrived in range(self.size - 1, i64(-1), -1):
            rank = self.arrivals[arrived]
            if rank <= last and (self.arrival_times[arrived] <= self.due[last] or rank == last):
                jobs = append(jobs, self.job[rank])
                work += self.duration[rank]
                if self.arrival_times[arrived] + work > self.due[last]:
                    break
        return jobs

    def ranks(self) -> vec[i64]:
        """The rank of each job."""
        ranks = filled(self.size, 0)
        for rank in range(self.size):
            ranks[self.job[rank]] = rank
        return ranks
