"""From a test of one bound on lateness to the least lateness, and to the whole front."""

from collections.abc import Iterator
from functools import partial

from dueline.classic.lateness.jobs import Decision, LatenessJobs, Order
from dueline.classic.lateness.two_blocks import TwoBlocks
from dueline.classic.pace import Pace


def dispatched(jobs: LatenessJobs, pace: Pace) -> tuple[Order, int]:
    """Schrage's order, whose makespan is least, and the lower bound on lateness that its error gives."""
    order = TwoBlocks(jobs, pace)(max(jobs.releases) + sum(jobs.durations) - min(jobs.dues))
    assert order is not None
    return order, max(jobs.values(order)[1] - max(jobs.durations) + 1, -min(jobs.slacks()))


def narrowing(
    jobs: LatenessJobs, decide: Decision, order: Order, low: int
) -> Iterator[tuple[Order | None, int]]:
    """For each test, the better order if it found one, and the least lateness that is not yet refuted."""
    high = jobs.values(order)[1]
    trial = high - 1  # the order in hand is often the best, which one test shows
    while low < high:
        found = decide(trial)
        if found is None:
            low = trial + 1
        else:
            high = jobs.values(found)[1]
        yield found, low
        trial = (low + high) // 2


def front_orders(jobs: LatenessJobs, decide: Decision, pace: Pace) -> Iterator[Order]:
    """An order for each point of the front, by rising makespan, given an exact `decide`.

    The points differ in lateness by less than the longest duration, and each takes one bisection.
    """
    order: Order | None
    order, low = dispatched(jobs, pace)
    while order is not None:
        as_short = partial(_ending_by, jobs, decide, jobs.values(order)[0])
        for better, _ in narrowing(jobs, as_short, order, low):
            order = better or order
        yield order
        order = decide(jobs.values(order)[1] - 1)


def _ending_by(jobs: LatenessJobs, decide: Decision, makespan: int, most: int) -> Order | None:
    order = decide(most)
    return order if order is not None and jobs.values(order)[0] <= makespan else None
