"""Any non-decreasing costs on one machine: a bound from the job that runs last, and a search on it.

Whichever job is last ends no sooner than it does after the others in order of release. So the least, over
the jobs, of its cost at that time bounds the greatest cost (Lazarev 2019, section 2.2).
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import accumulate, count
from operator import add
from typing import NamedTuple

from dueline.classic.admission import require
from dueline.classic.lateness.bisection import dispatched
from dueline.classic.lateness.jobs import LatenessJobs, Order, machine_refusal, undated_refusal
from dueline.classic.pace import Pace
from dueline.classic.precedences import arcs_of, cycle_refusal
from dueline.engine.graphs import order_along
from dueline.engine.limits import LimitReached, Limits
from dueline.instances.entities import Task
from dueline.instances.errors import ModelError
from dueline.instances.features import Feature
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule

Cost = Callable[[Task, int], float]
"""The cost of a task that ends at a time. It must not fall as the time rises."""
_JobCost = Callable[[int, int], float]


class MaxCost(NamedTuple):
    """A schedule with its greatest cost, and a cost that none beats. They are equal once it is proved."""

    schedule: Schedule
    cost: float
    bound: float


def lateness_cost(jobs: LatenessJobs) -> _JobCost:
    return lambda job, end: end - jobs.dues[job]


def _job_cost(model: Model, cost: Cost | None) -> _JobCost:
    if cost is None:
        require(undated_refusal(model), "1|r_j|L_max, unless it is given a cost,")
        return lateness_cost(LatenessJobs.of(model))
    tasks = model.tasks
    return lambda job, end: cost(tasks[job], end)


def ends_when_last(releases: dict[int, int], durations: list[int]) -> Iterator[tuple[int, int]]:
    """Each of these jobs, with the earliest time at which it can end after all the others."""
    order = sorted(releases, key=releases.__getitem__)
    remaining = list(accumulate(durations[job] for job in reversed(order)))[::-1]
    ends = list(map(add, map(releases.__getitem__, order), remaining))
    later = list(accumulate(reversed(ends), max, initial=releases[order[0]]))[::-1]
    # Moving a job to the end leaves what the jobs before it force, and adds it to what the later ones do.
    for job, earlier, after in zip(order, accumulate(ends, max, initial=later[-1]), later[1:], strict=False):
        yield job, max(earlier, max(after, releases[job]) + durations[job])


def last_job_bound(model: Model, cost: Cost | None = None) -> float:
    """A lower bound on the greatest `cost(task, end)` on one machine; by default, on the maximum lateness.

    The model may have releases and plain precedences. O(n log n), plus the precedences.
    """
    require(machine_refusal(model, [Feature.PRECEDENCES]) or cycle_refusal(model), "1|prec,r_j|f_max")
    price, arcs = _job_cost(model, cost), arcs_of(model)
    releases = dict(enumerate(model.releases))
    place = {job: position for position, job in enumerate(order_along(model.size, arcs))}
    for before, after in sorted(arcs, key=lambda arc: place[arc[0]]):
        releases[after] = max(releases[after], releases[before] + model.durations[before])
    followed = {before for before, _ in arcs}
    return min(
        price(job, end) for job, end in ends_when_last(releases, model.durations) if job not in followed
    )


def minimize_max_cost(model: Model, cost: Cost, time_limit: float | None = None) -> MaxCost:
    """The schedule whose greatest `cost(task, end)` is least, on one machine with releases.

    The search is exponential. At the limit, on Ctrl-C, or when its open nodes fill two gigabytes, it
    returns the best schedule so far and a true bound.
    """
    require(machine_refusal(model), "1|r_j|f_max")
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit >= 0):
        raise ModelError(f"time_limit must be a number of seconds or None, not {time_limit!r}")
    limits = Limits(time_limit)
    search = LastJobSearch(LatenessJobs.of(model), _job_cost(model, cost), Pace())
    search.pace = Pace(limits)  # only now, so that there is always a schedule to return
    with suppress(LimitReached, KeyboardInterrupt):
        for _ in search.steps():
            pass
    value, order = search.best
    return MaxCost(Schedule.from_order(model, order), value, min(value, search.bound))


class _OpenPrefix(NamedTuple):
    bound: float
    rank: tuple[int, int]  # among equal bounds the deepest node goes first, then the oldest
    prefix: Order
    releases: dict[int, int]  # of the other jobs, none before the prefix ends
    candidates: Order  # those that may still run next


class LastJobSearch:
    """Best first. The job that could start earliest either runs next, or waits until another has ended.

    A job that waits is no candidate again until the prefix has grown, so the search is finite. Nor is one
    before whose start another job could end.
    """

    def __init__(self, jobs: LatenessJobs, cost: _JobCost, pace: Pace) -> None:
        self.jobs, self.cost, self.pace = jobs, cost, pace
        order, _ = dispatched(jobs, pace)
        self.best = self._value(order), order
        self.bound = self._last_cost(dict(enumerate(jobs.releases)))
        self.nodes = 0
        self._open: list[_OpenPrefix] = []
        self._ages = count()

    def steps(self) -> Iterator[None]:
        """Yields whenever `best` or `bound` may have changed. At the end the bound is the best value."""
        yield
        releases = dict(enumerate(self.jobs.releases))
        self._push(self.bound, [], releases, self._candidates(releases))
        while self._open and self._open[0].bound < self.best[0]:
            node = heappop(self._open)
            self.bound = node.bound
            self.nodes += 1
            yield
            if self.nodes % 64 == 0:
                self.pace.reserve((len(self._open) + 64) * (500 + 80 * self.jobs.size))
            self.pace.tick(10 + self.jobs.size)
            self._expand(node)
        self.bound = self.best[0]
        yield

    def _expand(self, node: _OpenPrefix) -> None:
        durations = self.jobs.durations
        first, *rivals = node.candidates
        end = node.releases[first] + durations[first]
        prefix = [*node.prefix, first]
        later = {job: max(release, end) for job, release in node.releases.items() if job != first}
        if later:
            self._push(max(node.bound, self.cost(first, end)), prefix, later, self._candidates(later))
        elif (value := self._value(prefix)) < self.best[0]:
            self.best = value, prefix
        if rivals:
            wait = min(node.releases[job] + durations[job] for job in rivals)
            self._push(node.bound, node.prefix, node.releases | {first: wait}, rivals)

    def _push(self, bound: float, prefix: Order, releases: dict[int, int], candidates: Order) -> None:
        bound = max(bound, self._last_cost(releases))
        if bound < self.best[0]:
            heappush(
                self._open,
                _OpenPrefix(bound, (len(releases), next(self._ages)), prefix, releases, candidates),
            )

    def _candidates(self, releases: dict[int, int]) -> Order:
        first_end = min(release + self.jobs.durations[job] for job, release in releases.items())
        early = (job for job, release in releases.items() if release < first_end)
        return sorted(early, key=lambda job: (releases[job], self.jobs.dues[job]))

    def _last_cost(self, releases: dict[int, int]) -> float:
        return min(self.cost(*last) for last in self.pace.over(ends_when_last(releases, self.jobs.durations)))

    def _value(self, order: Order) -> float:
        ends = map(add, self.jobs.latenesses(order), map(self.jobs.dues.__getitem__, order))
        return max(map(self.cost, order, ends))
