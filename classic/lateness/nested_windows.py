"""Dynamic programs for the reversed class, whose windows from release to due date are nested.

Number the jobs from the innermost window outwards. Then job k can go either before or after all the jobs
inside it (Lazarev 2019, lemma 1.12), so an order is built by choosing front or back for each in turn.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from dueline.classic.lateness.classes import opposed_order
from dueline.classic.lateness.jobs import LatenessJobs, Order
from dueline.classic.pace import Pace

_MOST_ROW_BITS = 1 << 28  # one operation on such a row still takes well under a tenth of a second
_MOST_TABLE_BITS = 1 << 33
_BYTES_PER_CELL = 250


def _start_times(jobs: LatenessJobs) -> range:
    """The times at which some optimal order, run without a pause, may start any of its inner stretches."""
    last, work = max(jobs.releases), sum(jobs.durations)
    return range(max(min(jobs.releases), last - work), last + work)


def table_bits(jobs: LatenessJobs) -> int:
    """The most that the table of `FrontOrBack` can hold."""
    return jobs.size * len(_start_times(jobs))


def table_refusal(jobs: LatenessJobs) -> str | None:
    if len(_start_times(jobs)) > _MOST_ROW_BITS or table_bits(jobs) > _MOST_TABLE_BITS:
        return f"its table of {jobs.size} tasks by {len(_start_times(jobs))} start times is too large"
    return None


def _assembled(choices: list[tuple[int, bool]]) -> Order:
    """The order from each job's choice of the front, outermost job first."""
    back = [job for job, front in reversed(choices) if not front]
    return [job for job, front in choices if front] + back


class FrontOrBack:
    """An exact `Decision` for the reversed class, in O(nP) bit operations for a total duration P.

    This is the recurrence of algorithm 3.9 in Lazarev (2019), with a bit in each cell instead of a makespan.
    The jobs before the innermost one are released earlier and due later, so they can wait for it, and
    no order needs a pause. Row k is then the set of times at which jobs 1 to k can start as one stretch.
    """

    def __init__(self, jobs: LatenessJobs, pace: Pace) -> None:
        self._jobs = jobs
        self._pace = pace
        self._outwards = opposed_order(jobs.dues, jobs.releases)
        self._stretches = list(accumulate(jobs.durations[job] for job in self._outwards))
        self._times = _start_times(jobs)
        pace.reserve(table_bits(jobs) // 7)  # Python keeps 30 bits in 4 bytes

    def __call__(self, most: int) -> Order | None:
        rows = list(self._rows(most))
        if not rows[-1]:
            return None
        place = (rows[-1] & -rows.pop()).bit_length() - 1
        choices = []
        for job in reversed(self._outwards):
            self._tick()
            duration, inner = self._jobs.durations[job], rows.pop()
            front = self._times[place] >= self._jobs.releases[job] and (inner >> place + duration) & 1 == 1
            choices.append((job, front))
            place += duration * front
        return _assembled(choices)

    def _rows(self, most: int) -> Iterator[int]:
        """Bit i stands for the i-th start time. A row for no jobs, where the innermost may end, is first."""
        releases, durations, dues = self._jobs
        row = self._up_to(dues[self._outwards[0]] + most)
        yield row
        for job, stretch in zip(self._outwards, self._stretches, strict=True):
            self._tick()
            early = max(0, releases[job] - self._times.start)
            back = row & self._up_to(dues[job] + most - stretch) if job != self._outwards[0] else 0
            row = (row >> durations[job] + early) << early | back
            yield row

    def _up_to(self, time: int) -> int:
        return (1 << max(0, min(time, self._times.stop) - self._times.start + 1)) - 1

    def _tick(self) -> None:
        self._pace.tick(1 + (len(self._times) >> 11))


class _Stretch(NamedTuple):
    """An order that starts at t ends at max(t + work, end) and has lateness max(t + drift, lateness)."""

    work: int
    end: int
    drift: int
    lateness: int

    def then(self, other: "_Stretch") -> "_Stretch":
        return _Stretch(
            self.work + other.work,
            max(self.end + other.work, other.end),
            max(self.drift, self.work + other.drift),
            max(self.lateness, self.end + other.drift, other.lateness),
        )

    def values(self, start: int) -> tuple[int, int]:
        return max(start + self.drift, self.lateness), max(start + self.work, self.end)


def order_within_longest(jobs: LatenessJobs, pace: Pace) -> Order:
    """An order whose maximum lateness and makespan are each within the longest duration of their least.

    For each job and start time it keeps one order of the jobs so far, the best of three extensions
    (Lazarev 2019, algorithm 3.8). Only the start times that can be reached are visited: O(nP) at most.
    """
    outwards = opposed_order(jobs.dues, jobs.releases)
    starts = _reachable_starts(jobs, outwards, pace)
    cells = dict.fromkeys(starts[0], _alone(jobs, outwards[0]))
    steps: list[dict[int, tuple[bool, int]]] = []  # by job, then start: at the front? and the inner cell
    for job, times in zip(outwards[1:], starts[1:], strict=True):
        own, inner, cells = _alone(jobs, job), cells, {}
        steps.append({})
        for start in times:
            pace.tick(8)
            end = max(start + own.work, own.end)
            options = (
                (own.then(inner[end]), (True, end)),
                (inner[start].then(own), (False, start)),
                (own.then(inner[start]), (True, start)),
            )
            scores = [stretch.values(start) for stretch, _ in options]
            cells[start], steps[-1][start] = options[scores.index(min(scores))]
    choices = []
    start = min(jobs.releases)
    for job in outwards[:0:-1]:
        front, start = steps.pop()[start]
        choices.append((job, front))
    return _assembled([*choices, (outwards[0], True)])


def _alone(jobs: LatenessJobs, job: int) -> _Stretch:
    duration, end, due = jobs.durations[job], jobs.releases[job] + jobs.durations[job], jobs.dues[job]
    return _Stretch(duration, end, duration - due, end - due)


def _reachable_starts(jobs: LatenessJobs, outwards: Order, pace: Pace) -> list[set[int]]:
    """For each k, the times at which the jobs outside job k can hand over the machine."""
    starts = [{min(jobs.releases)}]
    cells = 0
    for job in outwards[:0:-1]:
        cells += 2 * len(starts[-1])
        pace.reserve(cells * _BYTES_PER_CELL)
        times = set(starts[-1])
        for time in starts[-1]:
            pace.tick()
            times.add(max(time, jobs.releases[job]) + jobs.durations[job])
        starts.append(times)
    return starts[::-1]
