"""The inverse problem: make the smallest lateness as large as can be, without idling on purpose."""

from dueline.classic.lateness.jobs import LatenessJobs
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule


def maximize_min_lateness(model: Model) -> tuple[Schedule, int]:
    """The greedily timed schedule on one machine whose earliest task is least early, and that lateness.

    Some best order has one task first and the others by due date less duration (Lazarev 2019, algorithm
    2.6). O(n²). The value bounds the maximum lateness from below, but no better than a single task does.
    """
    jobs = LatenessJobs.checked(model)
    rest = sorted(range(jobs.size), key=lambda job: jobs.dues[job] - jobs.durations[job])
    orders = ([first, *rest[:place], *rest[place + 1 :]] for place, first in enumerate(rest))
    best = max(orders, key=lambda order: min(jobs.latenesses(order)))
    return Schedule.from_order(model, best), min(jobs.latenesses(best))
