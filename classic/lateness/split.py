"""An exact search that splits the jobs around the most urgent one (Lazarev 2019, section 1.6).

Some optimal order puts before the job that is due first only jobs released earlier, in order of release,
and solves the rest in the same way from its end. Every such subset is tried, so the search is exponential.
"""

from collections.abc import Iterator
from typing import NamedTuple

from dueline.classic.lateness.jobs import LatenessJobs, Order
from dueline.classic.pace import Pace


class _Prefix(NamedTuple):
    """A prefix, and the jobs that may still join it before `urgent` does."""

    order: Order
    time: int
    lateness: int
    urgent: int
    early: Order


def better_orders(jobs: LatenessJobs, low: int, high: int, pace: Pace) -> Iterator[Order]:
    """Orders of ever smaller lateness below `high`, given a lower bound. If any, the last is optimal."""
    releases, durations, dues = jobs
    by_release = jobs.by_release()

    def split(order: Order, time: int, lateness: int) -> _Prefix:
        done = set(order)
        rest = [job for job in by_release if job not in done]
        urgent = min(rest, key=dues.__getitem__)
        early = [job for job in rest if max(releases[job], time) < releases[urgent]]
        return _Prefix(order, time, lateness, urgent, early)

    stack = [split([], min(releases), low)]
    while stack and low < high:
        pace.tick(5 + jobs.size // 4)
        if len(stack) % 64 == 0:
            pace.reserve(16 * len(stack) * jobs.size)
        order, time, lateness, urgent, early = branch = stack.pop()
        end = max(time, releases[urgent]) + durations[urgent]
        worst = max(lateness, end - dues[urgent])
        if worst >= high:
            continue
        if early:
            # A job that runs before the urgent one is due no sooner, so its own lateness does not count.
            job, skipped = early[0], branch._replace(early=early[1:])
            joined = skipped._replace(order=[*order, job], time=max(time, releases[job]) + durations[job])
            stack += (skipped, joined)
        elif len(order) + 1 < jobs.size:
            stack.append(split([*order, urgent], end, worst))
        else:
            high = worst
            yield [*order, urgent]
