"""Algorithms that follow only some of the splits at the longest job."""

from collections.abc import Callable
from itertools import pairwise
from random import Random
from typing import NamedTuple

from dueline.classic.pace import Pace
from dueline.classic.parameters import whole_parameter
from dueline.classic.tardiness import exact
from dueline.classic.tardiness import jobs as problem
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.classic.tardiness.splits import Splitter
from dueline.instances.model import Model
from dueline.search.run import Run


class Part(NamedTuple):
    """Jobs in due-date order, to be run from `start`."""

    jobs: list[int]
    start: int


class Split(NamedTuple):
    """The longest job of a part at index `place` of it, ending at `end`.

    `cost` is the part's tardiness if the other jobs stay in due-date order.
    """

    place: int
    end: int
    cost: int


Chooser = Callable[[int, int, list[Split]], Split]
"""Picks a split, given the longest job and the number of jobs ahead of its part."""


class Diver:
    """The splits of `Splitter`, on plain lists."""

    def __init__(self, jobs: TardinessJobs, pace: Pace, *, by_cost: bool) -> None:
        self.splitter = Splitter(jobs.durations, jobs.dues, by_cost)
        self.whole = Part(list(range(jobs.size)), 0)
        self.pace = pace

    def splits(self, part: Part) -> tuple[int, list[Split]]:
        """The longest job and its admissible places; none if due-date order leaves no job tardy."""
        self.pace.tick(5 + len(part.jobs) // 10)
        longest, found = self.splitter.options(part.jobs, part.start)
        return part.jobs[longest] if found else -1, [Split(*split) for split in found]

    def sides(self, part: Part, longest: int, split: Split) -> tuple[Part, Part]:
        self.pace.tick(len(part.jobs) // 10)
        ahead = part.jobs[: split.place + 1]
        ahead.remove(longest)
        return Part(ahead, part.start), Part(part.jobs[split.place + 1 :], split.end)

    def dive(self, whole: Part, choose: Chooser) -> list[int]:
        """The order that comes of following one split of every part. O(n^2)."""
        order = list(whole.jobs)
        parts = [(whole, 0)]
        while parts:
            part, offset = parts.pop()
            longest, splits = self.splits(part)
            if splits:
                split = choose(longest, offset, splits)
                ahead, behind = self.sides(part, longest, split)
                order[offset + split.place] = longest
                parts += [(ahead, offset), (behind, offset + split.place + 1)]
            else:
                order[offset : offset + len(part.jobs)] = part.jobs
        return order


def spaced_refusal(model: Model) -> str | None:
    if reason := problem.refusal(model):
        return reason
    jobs = TardinessJobs.of(model)
    for before, job in pairwise(range(jobs.size)):
        if jobs.dues[job] - jobs.dues[before] <= jobs.durations[job]:
            name, other = model.names[jobs.tasks[job]], model.names[jobs.tasks[before]]
            return f"task {name!r} is due no more than its duration after task {other!r}"
    return None


def solve_spaced(run: Run) -> None:
    """With d_j - d_(j-1) > p_j, the first admissible place is always right. Lazarev (2019), 6.3.4."""
    exact.start(run)
    jobs = TardinessJobs.of(run.model, run.limits)
    diver = Diver(jobs, Pace(run.limits), by_cost=False)
    jobs.offer_optimum(run, diver.dive(diver.whole, lambda longest, offset, splits: splits[0]))


def solve_truncated(run: Run) -> None:
    """Expand the tree breadth first to about `nodes` parts, and finish each open one by a random dive.

    O(n^2 * nodes). It is exact if no part was left open. Lazarev (2019), section 5.8.
    """
    budget, random = whole_parameter(run, "nodes", 0), Random(run.options.seed)
    jobs = exact.start(run)
    diver = Diver(jobs, Pace(run.limits), by_cost=True)
    parts = [diver.whole]
    branches: list[list[tuple[int, int]]] = []  # by part: the longest job, and where its two sides are listed
    while len(branches) < len(parts) <= budget:
        part = parts[len(branches)]
        longest, splits = diver.splits(part)
        branches.append([(longest, len(parts) + 2 * index) for index in range(len(splits))])
        parts += (side for split in splits for side in diver.sides(part, longest, split))
    run.nodes += len(parts)
    best: dict[int, list[int]] = {}
    for index, part in reversed(list(enumerate(parts))):
        if index < len(branches):
            orders = [[*best.pop(at), job, *best.pop(at + 1)] for job, at in branches[index]] or [part.jobs]
        else:
            orders = [diver.dive(part, lambda longest, offset, splits: random.choice(splits))]
        diver.pace.tick(len(orders) * len(part.jobs))
        best[index] = min((jobs.cost(order, part.start), order) for order in orders)[1]
    (jobs.offer_optimum if len(branches) == len(parts) else jobs.offer)(run, best[0])
