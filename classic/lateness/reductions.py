"""Simpler models at a known cost (Lazarev 2019, section 1.10).

Each takes parallel machines or a shop, with precedences and releases. They can be applied one after
another, and the distances add.
"""

from bisect import bisect_left
from itertools import accumulate

from dueline.classic.admission import require
from dueline.classic.lateness import plans
from dueline.classic.lateness.projections import Projection, with_times
from dueline.classic.pace import Pace
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.values import integer


def reduce_due_dates(model: Model) -> Projection:
    """All due dates become 0, at the cost of their spread. If every task has one, that is the makespan."""
    require(plans.refusal(model), plans.PROBLEM)
    reduced = with_times(model, dues=[None if due is None else 0 for due in plans.dues_of(model)])
    if None not in reduced.model.dues:
        reduced.model.minimize(Objective.MAKESPAN)
    return reduced


def reduce_releases(model: Model) -> Projection:
    """All releases become 0, at the cost of their spread."""
    require(plans.refusal(model), plans.PROBLEM)
    return with_times(model, releases=[0] * model.size)


def reduce_to_identical(model: Model) -> Projection:
    """Each task takes its shortest time on all its machines, at the cost of the spreads of those times."""
    require(plans.refusal(model), plans.PROBLEM)
    return with_times(model, duration=lambda task, mode: model.durations[task])


def reduce_durations(model: Model, distinct: int = 1) -> Projection:
    """At most `distinct` durations remain, the k-medians of the tasks' shortest. O(kn log n) for k > 1."""
    require(plans.refusal(model), plans.PROBLEM)
    return with_median_durations(model, integer(distinct, "distinct", 1), Pace())


def with_median_durations(model: Model, distinct: int, pace: Pace) -> Projection:
    medians = _medians(sorted(model.durations), distinct, pace)

    def nearest(value: int) -> int:
        place = bisect_left(medians, value)
        return min(medians[max(0, place - 1) : place + 1], key=lambda median: abs(median - value))

    rounded = {value: nearest(value) for value in set(model.durations)}
    return with_times(model, duration=lambda task, mode: rounded[model.durations[task]])


def reduce_to_unit(model: Model) -> Projection:
    """Every duration becomes the median, and every date is rounded down to a multiple of it.

    That is a model of unit tasks, left in the original units. The rounding adds under twice the median.
    """
    require(plans.refusal(model), plans.PROBLEM)
    unit = max(1, sorted(model.durations)[(model.size - 1) // 2])
    return with_times(
        model,
        releases=[release - release % unit for release in model.releases],
        dues=[due and due - due % unit for due in plans.dues_of(model)],
        duration=lambda task, mode: unit,
    )


def _medians(values: list[int], count: int, pace: Pace) -> list[int]:
    """The lower medians of the best cut of sorted values into `count` runs."""
    if len(set(values)) <= count:
        return sorted(set(values))
    sums = [0, *accumulate(values)]

    def cost(first: int, stop: int) -> int:
        half = (stop - first) // 2
        return sums[stop] - sums[stop - half] - (sums[first + half] - sums[first])

    size = len(values)
    pace.reserve(40 * count * size)
    least = [cost(0, stop) for stop in range(size + 1)]
    cuts = [[0] * (size + 1)]  # by number of runs less one, then by stop: where the last run begins
    for _ in range(count - 1):
        fewer, least, begins = least, [0] * (size + 1), [0] * (size + 1)
        # The best beginning never moves left as the stop moves right, so the stops are halved.
        spans = [(1, size, 0, size)]
        while spans:
            low, high, earliest, latest = spans.pop()
            stop = (low + high) // 2
            options = pace.over(range(earliest, min(latest, stop - 1) + 1))
            least[stop], begins[stop] = min((fewer[first] + cost(first, stop), first) for first in options)
            halves = ((low, stop - 1, earliest, begins[stop]), (stop + 1, high, begins[stop], latest))
            spans += (half for half in halves if half[0] <= half[1])
        cuts.append(begins)
    medians, stop = set(), size
    for begins in reversed(cuts):
        medians.add(values[max(0, begins[stop] + stop - 1) // 2])
        stop = begins[stop]
        if not stop:
            break
    return sorted(medians)
