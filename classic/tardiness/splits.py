"""Where the longest job can go in a schedule of least total tardiness."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

_NEVER: Final = 1 << 62


@final
class Splitter:
    """Decomposition at the longest job (Lawler 1977), for jobs numbered by due date, then by duration.

    In some optimum the longest job moves to a later place in the due-date order, and no job crosses that
    place. Moved to place k, it ends at S_k. The place is admissible if S_k is not after the next due date,
    and no job it has passed has d + p > S_k (Potts and Van Wassenhove 1982; Szwarc 1993).

    With `by_cost`, let F_k be the cost of the due-date order after the move. Place k is also dropped if
    F_k > F_(k+1), or F_k >= F_i for some earlier i (Chang, Lu, Tang and Yu 1995). That is sound only
    because the first rule keeps the tie S_k = d_(k+1).
    """

    def __init__(self, durations: list[int], dues: list[int], by_cost: bool) -> None:
        size = len(durations)
        self.durations = vec[i64](durations)
        self.dues = vec[i64](dues)
        self.by_cost = by_cost
        self.order = vec[i64](list(range(size)))
        # What `split` found: the longest job's place now, and each admissible place with its S and F.
        self.longest: i64 = 0
        self.places = vec[i64]([0] * size)
        self.ends = vec[i64]([0] * size)
        self.costs = vec[i64]([0] * size)

    def split(self, begin: i64, end: i64, start: i64) -> i64:
        """The number of admissible places for order[begin:end] run from `start`; 0 if none is tardy. O(n)."""
        order, durations, dues = self.order, self.durations, self.dues
        time = start
        cost: i64 = 0
        greatest: i64 = -1
        longest = begin
        longest_end = start
        for place in range(begin, end):
            job = order[place]
            duration = durations[job]
            time += duration
            cost += max(time - dues[job], 0)
            if duration >= greatest:
                greatest, longest, longest_end = duration, place, time
        self.longest = longest
        return self._admit(end, longest_end, cost) if cost else 0

    def _admit(self, end: i64, time: i64, cost: i64) -> i64:
        order, durations, dues = self.order, self.durations, self.dues
        length, due = durations[order[self.longest]], dues[order[self.longest]]
        any_cost = not self.by_cost
        count: i64 = 0
        passed = time
        cheapest: i64 = _NEVER
        for place in range(self.longest + 1, end):
            job = order[place]
            next_due = dues[job]
            next_time = time + durations[job]
            lateness = next_time - next_due
            delay = max(next_time - due, 0) - max(time - due, 0)
            next_cost = cost + delay - min(max(lateness, 0), length)
            if passed <= time <= next_due and (any_cost or (cost < cheapest and cost <= next_cost)):
                self._keep(count, place - 1, time, cost)
                count += 1
            passed = max(passed, next_due + next_time - time)
            cheapest = min(cheapest, cost)
            time, cost = next_time, next_cost
        if passed <= time and (any_cost or cost < cheapest):
            self._keep(count, end - 1, time, cost)
            count += 1
        return count

    def _keep(self, index: i64, place: i64, time: i64, cost: i64) -> None:
        self.places[index] = place
        self.ends[index] = time
        self.costs[index] = cost

    def move(self, source: i64, target: i64) -> None:
        """Move one job of the order to another place, shifting those in between."""
        order = self.order
        job = order[source]
        for place in range(source, target):
            order[place] = order[place + 1]
        for place in range(source, target, -1):
            order[place] = order[place - 1]
        order[target] = job

    def options(self, jobs: list[int], start: int) -> tuple[int, list[tuple[int, int, int]]]:
        """For uncompiled callers: the longest job's index in `jobs`, and each admissible (k, S_k, F_k)."""
        for place, job in enumerate(jobs):
            self.order[place] = job
        count = self.split(0, len(jobs), start)
        return self.longest, [(self.places[at], self.ends[at], self.costs[at]) for at in range(count)]
