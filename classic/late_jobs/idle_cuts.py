"""Energy rows that also count the time for which the machine must idle at one end of the interval.

A long job that does not fit before an urgent one leaves a hole that no energy row sees. The core of such a
clash is every job of a full interval, so the row against the core alone is all but useless.
"""

from collections.abc import Collection, Iterable
from heapq import nsmallest

from dueline.classic.late_jobs.energy import Cut
from dueline.engine.limits import Limits
from dueline.search.one_machine.arrays import order_or_core

_ENDS = 3
_MOST_LEADERS = 32
_QUICK_NODES = 200


class IdleCuts:
    """Cuts for idling at the beginning of an interval. Those for its end come from `mirrored`."""

    def __init__(self, releases: list[int], durations: list[int], dues: list[int], limits: Limits) -> None:
        self.r, self.p, self.d, self.limits = releases, durations, dues, limits

    def mirrored(self) -> "IdleCuts":
        return IdleCuts([-due for due in self.d], self.p, [-release for release in self.r], self.limits)

    def cuts(self, selected: Collection[int], begin: int) -> list[Cut]:
        """Those of the few intervals from `begin` that the selected jobs leave least time to spare in."""
        spare, load = {}, 0
        for job in sorted((job for job in selected if self.r[job] >= begin), key=self.d.__getitem__):
            load += self.p[job]
            spare[self.d[job]] = self.d[job] - begin - load
        found = (self.cut(selected, begin, end) for end in nsmallest(_ENDS, spare, key=spare.__getitem__))
        return [cut for cut in found if cut and cut.forbids(selected)]

    def cut(self, selected: Collection[int], begin: int, end: int) -> Cut | None:
        """A row that the selected jobs violate, if the first few of them waste more than can be spared."""
        inside = [job for job, due in enumerate(self.d) if begin <= self.r[job] and due <= end]
        by_release = sorted((job for job in inside if job in selected), key=self.r.__getitem__)
        spare = max(0, end - begin - sum(self.p[job] for job in by_release))
        for count in range(2, min(len(by_release), _MOST_LEADERS) + 1):
            leaders = by_release[:count]
            if self._idles(leaders, leaders, begin, spare + 1):
                idle = self._longest_idle(leaders, begin, spare + 1)
                return self._row(inside, leaders, begin, end, idle)
        return None

    def _idles(self, jobs: list[int], urgent: Collection[int], begin: int, idle: int) -> bool:
        """Whether any of these jobs are proved to idle that long, from `begin` to the last of their releases.

        The `urgent` ones must be among them, and on time. Leaving out another job shortens no idling, since
        it could run last.
        """
        end = begin + sum(self.p[job] for job in jobs) + idle - 1
        dues = [min(self.d[job], end) if job in urgent else end for job in jobs]
        releases, durations = [self.r[job] for job in jobs], [self.p[job] for job in jobs]
        return order_or_core(releases, durations, dues, self.limits, _QUICK_NODES)[1] is not None

    def _longest_idle(self, leaders: list[int], begin: int, low: int) -> int:
        high = self.r[leaders[-1]] - begin
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self._idles(leaders, leaders, begin, middle) else (low, middle - 1)
        return low

    def _row(self, inside: Iterable[int], leaders: list[int], begin: int, end: int, idle: int) -> Cut:
        """The idling counts only if every urgent job is on time, and less by what other jobs could fill."""
        urgent, until = set(leaders), self.r[leaders[-1]]
        for job in leaders:
            if self._idles(leaders, urgent - {job}, begin, idle):
                urgent.remove(job)
        terms = {job: self.p[job] + idle * (job in urgent) for job in inside}
        idlers = list(leaders)
        for job in terms:
            if job in leaders or self.r[job] >= until:
                continue
            if len(idlers) < 2 * _MOST_LEADERS and self._idles([*idlers, job], urgent, begin, idle):
                idlers.append(job)
            else:
                terms[job] -= min(idle, self.p[job], until - self.r[job])
        limit = end - begin + idle * (len(urgent) - 1)
        return Cut({job: size for job, size in terms.items() if size}, limit)
