"""The special classes of 1|r_j|L_max. Each test names what keeps a model out, or returns None.

The slack of a task is its due date less its release and its duration.
"""

from itertools import pairwise

from dueline.classic.lateness.jobs import LatenessJobs, Order
from dueline.instances.model import Model


def outside_slack_class(model: Model) -> str | None:
    """The slack class (class L): a task that is due later never has more slack. O(n log n)."""
    jobs = LatenessJobs.checked(model)
    return _both_rise(model, jobs.dues, jobs.slacks(), "is due later and has more slack than")


def outside_reversed_class(model: Model) -> str | None:
    """The reversed class (class V): a task that is due later is never released later. O(n log n)."""
    jobs = LatenessJobs.checked(model)
    return _both_rise(model, jobs.dues, jobs.releases, "is both released and due later than")


def outside_hoogeveen_class(model: Model) -> str | None:
    """Hoogeveen's class (class H): no slack exceeds any task's time from release to due date. O(n)."""
    jobs = LatenessJobs.checked(model)
    slacks = jobs.slacks()
    loosest = slacks.index(max(slacks))
    tightest = min(range(jobs.size), key=lambda job: jobs.dues[job] - jobs.releases[job])
    if slacks[loosest] <= jobs.dues[tightest] - jobs.releases[tightest]:
        return None
    return (
        f"the slack of task {model.names[loosest]!r} exceeds the time from release to due date "
        f"of task {model.names[tightest]!r}"
    )


def outside_close_due_dates(model: Model) -> str | None:
    """No task is due later than the earliest due date plus its own duration. O(n)."""
    jobs = LatenessJobs.checked(model)
    first = min(jobs.dues)
    for name, duration, due in zip(model.names, jobs.durations, jobs.dues, strict=True):
        if due - duration > first:
            return f"task {name!r} is due more than its duration after the earliest due date"
    return None


def outside_spaced_due_dates(model: Model) -> str | None:
    """The reversed class, with each task due at least its duration after the one before. O(n log n)."""
    jobs = LatenessJobs.checked(model)
    for first, second in pairwise(jobs.by_due_date()):
        if jobs.dues[second] - jobs.durations[second] < jobs.dues[first]:
            return f"task {model.names[second]!r} is due less than its duration after {model.names[first]!r}"
    return outside_reversed_class(model)


def opposed_order(rising: list[int], falling: list[int]) -> Order:
    """The jobs by one column, with ties by the other in reverse: the numbering a class asks for."""
    order = sorted(range(len(rising)), key=falling.__getitem__, reverse=True)
    order.sort(key=rising.__getitem__)
    return order


def _both_rise(model: Model, rising: list[int], falling: list[int], verb: str) -> str | None:
    for first, second in pairwise(opposed_order(rising, falling)):
        if falling[second] > falling[first]:
            return f"task {model.names[second]!r} {verb} task {model.names[first]!r}"
    return None
