"""Polynomial cases of total tardiness in which the due dates lie close together."""

from itertools import accumulate
from math import gcd

from dueline.classic.pace import Pace
from dueline.classic.tardiness import exact
from dueline.classic.tardiness import jobs as problem
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.instances.model import Model
from dueline.search.run import Run


def _tardy_count(jobs: TardinessJobs) -> int | None:
    """The number of jobs that every order makes tardy, if the durations alone show it to be fixed."""
    if not jobs.size:
        return 0
    rising = sorted(jobs.durations)
    surely_early = sum(end <= jobs.dues[0] for end in accumulate(reversed(rising)))
    maybe_early = sum(end <= jobs.dues[-1] for end in accumulate(rising))
    return jobs.size - surely_early if surely_early == maybe_early else None


def fixed_count_refusal(model: Model) -> str | None:
    if reason := problem.refusal(model):
        return reason
    return (
        "the number of tardy tasks may depend on the order"
        if _tardy_count(TardinessJobs.of(model)) is None
        else None
    )


def solve_fixed_count(run: Run) -> None:
    """Choose the m tardy jobs, which run shortest first at the end, in O(n log n + nm).

    The i-th job from the end adds P - d_j - (m - i) p_j to the cost, whichever the others are.
    """
    exact.start(run)
    jobs, pace = TardinessJobs.of(run.model, run.limits), Pace(run.limits)
    count, span = _tardy_count(jobs) or 0, sum(jobs.durations)
    falling = sorted(range(jobs.size), key=jobs.durations.__getitem__, reverse=True)
    costs = [0]  # by the number of jobs chosen so far
    chosen: list[bytearray] = []
    for job in falling:
        chosen.append(bytearray(count + 1))
        for place in pace.over(range(min(len(costs), count), 0, -1)):
            cost = costs[place - 1] + span - jobs.dues[job] - (count - place) * jobs.durations[job]
            if place == len(costs) or cost < costs[place]:
                costs[place : place + 1] = [cost]
                chosen[-1][place] = True
    early: list[int] = []
    tardy: list[int] = []
    for job, choices in zip(reversed(falling), reversed(chosen), strict=True):
        (tardy if choices[count - len(tardy)] else early).append(job)
    jobs.offer_optimum(run, early + tardy)


def near_common_refusal(model: Model) -> str | None:
    if reason := problem.refusal(model):
        return reason
    jobs = TardinessJobs.of(model)
    if jobs.size and jobs.dues[-1] - jobs.dues[0] > (unit := gcd(*jobs.durations)):
        return f"the due dates differ by more than {unit}, the greatest common divisor of the durations"
    return None


def solve_near_common(run: Run) -> None:
    """The longest jobs go last while they start after the due dates; then try every last two of the rest.

    O(n^2). Algorithm C-1 of Lazarev (2019), section 6.3.3.
    """
    exact.start(run)
    jobs = TardinessJobs.of(run.model, run.limits)
    p, tail = jobs.durations, []
    rest = sorted(range(jobs.size), key=p.__getitem__)
    unit, end = gcd(*p), sum(p)
    threshold = jobs.dues[-1] // unit * unit if p else 0
    while rest and end - p[rest[-1]] > threshold:
        tail.append(rest.pop())
        end -= p[tail[-1]]
    rest.sort()
    if len(rest) > 1:
        lasts = [job for job in rest if end - p[job] <= threshold + unit]
        endings = (_ending(rest, other, last) for last in lasts for other in rest if other != last)
        paced = Pace(run.limits).over(endings, 3)
        pair = min(paced, key=lambda ending: jobs.cost(ending, end - sum(p[job] for job in ending)))[-2:]
        rest = [job for job in rest if job not in pair] + pair
    jobs.offer_optimum(run, rest + tail[::-1])


def _ending(by_due: list[int], other: int, last: int) -> list[int]:
    """The last three jobs when two are moved to the end. Only they can be tardy."""
    return [*[job for job in by_due[-3:] if job not in (other, last)][-1:], other, last]
