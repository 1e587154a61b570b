"""The nearest instance of a solvable class, in closed form (Lazarev 2019, sections 1.4 and 3.6)."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import attrs

from dueline.classic.admission import require
from dueline.classic.lateness.jobs import PROBLEM, LatenessJobs, refusal
from dueline.classic.lateness.plans import shift
from dueline.instances.derive import copy_of
from dueline.instances.entities import Mode
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, task_due_dates
from dueline.instances.time_scale import TimeScale


class Projection(NamedTuple):
    """A simpler `model`. A plan that is optimal for it misses the original's optimum by `distance` at most.

    Its times are in units `scale` times finer than the original's; `distance` is in the original's.
    """

    model: Model
    distance: int
    scale: int = 1


def with_times(
    model: Model,
    *,
    releases: Sequence[int] | None = None,
    dues: Sequence[int | None] | None = None,
    duration: Callable[[int, Mode], int] | None = None,
    scale: int = 1,
) -> Projection:
    """The model with other times. `duration` maps a task and one of its modes to the new duration.

    What is given is in the finer units already; the rest is scaled.
    """
    near = copy_of(model)
    near.jobs[:] = [attrs.evolve(job, release=None, due=None) for job in model.jobs]
    near.releases = [time * scale for time in model.releases] if releases is None else list(releases)
    if dues is None:
        dues = [due and due * scale for due in task_due_dates(model, Objective.MAX_LATENESS)]
    near.dues = list(dues)
    if scale > 1:
        near.precedences[:] = [attrs.evolve(arc, lag=arc.lag * scale) for arc in model.precedences]
        near.time_scale = TimeScale()
        duration = duration or (lambda task, mode: mode.duration * scale)
    if duration is not None:
        _set_durations(near, duration)
    return Projection(near, shift(near, model, scale).distance // scale, scale)


def _set_durations(model: Model, duration: Callable[[int, Mode], int]) -> None:
    for task in range(model.size):
        modes = (mode._replace(duration=duration(task, mode)) for mode in model.modes_of(task))
        model.set_modes(task, tuple(modes))


def project_slack(model: Model) -> Projection:
    """The nearest instance of the slack class. Only due dates change, and only downwards. O(n log n)."""
    jobs = _jobs(model)
    ends = [release + duration for release, duration in zip(jobs.releases, jobs.durations, strict=True)]
    order = sorted(range(jobs.size), key=ends.__getitem__)
    least_dues = list(accumulate((jobs.dues[job] for job in reversed(order)), min))[::-1]
    slacks = accumulate((due - ends[job] for job, due in zip(order, least_dues, strict=True)), min)
    dues = list(ends)
    for job, slack in zip(order, slacks, strict=True):
        dues[job] += slack
    return with_times(model, dues=dues)


def project_hoogeveen(model: Model) -> Projection:
    """The nearest instance of Hoogeveen's class. Only due dates change, and only upwards. O(n)."""
    jobs = _jobs(model)
    slack = max(jobs.slacks())
    return with_times(model, dues=[max(d, r + slack) for r, d in zip(jobs.releases, jobs.dues, strict=True)])


def project_reversed(model: Model, *, move_releases: bool = False) -> Projection:
    """The nearest instance of the reversed class with the same releases, in O(n log n).

    With `move_releases` it is the nearest of all, which is often nearer; each trade of release against due
    date that is tried then costs O(n log n) more.
    """
    jobs = _jobs(model)
    latest_due = _Staircase(jobs.releases, jobs.dues)
    dues = [latest_due.beyond(release, due) for release, _, due in zip(*jobs, strict=True)]
    if not move_releases:
        return with_times(model, dues=dues)
    rise = _best_due_date_rise(jobs, latest_due)
    dues = [min(new, old + rise) for old, new in zip(jobs.dues, dues, strict=True)]
    latest_release = _Staircase(jobs.dues, jobs.releases)
    releases = [latest_release.beyond(d, r) for r, d in zip(jobs.releases, dues, strict=True)]
    return with_times(model, releases=releases, dues=dues)


def _jobs(model: Model) -> LatenessJobs:
    require(refusal(model), PROBLEM)
    return LatenessJobs.of(model)


class _Staircase:
    """For a threshold on one column, the greatest value of another among the jobs above it."""

    def __init__(self, keys: list[int], values: list[int]) -> None:
        pairs = sorted(zip(keys, values, strict=True))
        self._keys = [key for key, _ in pairs]
        self._greatest = list(accumulate((value for _, value in reversed(pairs)), max))[::-1]

    def beyond(self, key: int, least: int) -> int:
        """That value, or `least` if it is smaller or there is no such job."""
        place = bisect_right(self._keys, key)
        return max(least, self._greatest[place]) if place < len(self._keys) else least


def _best_due_date_rise(jobs: LatenessJobs, latest_due: _Staircase) -> int:
    """The b of the least a + b such that no job exceeds another by over a in release and b in due date."""
    latest_release = _Staircase(jobs.dues, jobs.releases)
    pairs = list(zip(jobs.releases, jobs.dues, strict=True))
    trades = []
    delay = 0
    while True:
        rise = max(latest_due.beyond(release + delay, due) - due for release, due in pairs)
        trades.append((delay + rise, delay, rise))
        if not rise:
            return min(trades)[2]
        delay = max(latest_release.beyond(due + rise - 1, release) - release for release, due in pairs)
