"""Total tardiness when a longer job is never due later. Lazarev (2019), chapters 6 and 7."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from dueline.classic.graphical.nesting import (
    Sequencing,
    Wrap,
    best_nesting,
    first_or_last,
    table_refusal,
    tardiness_cost,
)
from dueline.classic.pace import Pace
from dueline.classic.tardiness import exact
from dueline.classic.tardiness import jobs as problem
from dueline.classic.tardiness.jobs import TardinessJobs
from dueline.instances.model import Model
from dueline.search.run import Run

_BYTES_PER_STATE = 300


def _longest_first(jobs: TardinessJobs) -> list[int]:
    return sorted(range(jobs.size), key=lambda job: (jobs.dues[job], -jobs.durations[job]))


def refusal(model: Model) -> str | None:
    if reason := problem.refusal(model):
        return reason
    jobs = TardinessJobs.of(model)
    for before, job in pairwise(_longest_first(jobs)):
        if jobs.durations[job] > jobs.durations[before]:
            name, other = model.names[jobs.tasks[job]], model.names[jobs.tasks[before]]
            return f"task {name!r} is both longer than task {other!r} and due later"
    return None


def one_group_refusal(model: Model) -> str | None:
    if reason := refusal(model):
        return reason
    jobs = TardinessJobs.of(model)
    if jobs.size and jobs.dues[-1] - jobs.dues[0] > min(jobs.durations):
        return "the due dates differ by more than the shortest duration"
    return None


def one_group_table_refusal(model: Model) -> str | None:
    return one_group_refusal(model) or table_refusal(model.durations)


def solve_one_group(run: Run, table: bool) -> None:
    """Algorithm B-1: the longest job goes first or last, and so on inwards."""
    exact.start(run)
    jobs = TardinessJobs.of(run.model, run.limits)
    layers = first_or_last(reversed(_longest_first(jobs)))
    found = best_nesting(
        jobs.durations, list(map(tardiness_cost, jobs.dues)), layers, Pace(run.limits), table
    )
    jobs.offer_optimum(run, found.order)


def canonical_optimum(numbers: Iterable[int]) -> Sequencing:
    """The optimum of `generators.du_leung_instance(numbers)`, by the first-or-last recurrence on triples.

    Of each pair of long jobs one goes in front and one behind. The numbers whose first job is in front form
    one side of an even split, if there is one. O(n * sum). Lazarev (2019), section 7.2.
    """
    from dueline.instances.generators.tardiness_hard import du_leung_instance

    model = du_leung_instance(numbers)
    layers: list[list[Wrap]] = [[((model.size - 1,), ())]]
    for first in range(model.size - 4, -1, -3):
        second, spacer = first + 1, first + 2
        layers.append([((first, spacer), (second,)), ((second, spacer), (first,))])
    costs = [tardiness_cost(due or 0) for due in model.dues]
    return best_nesting(model.durations, costs, layers, Pace(), False)


class _Block(NamedTuple):
    """Jobs that are consecutive both in number and in time."""

    stop: int  # the first job after them
    length: int
    cost: int


class _State(NamedTuple):
    """The best order of the jobs from some number on, from some time.

    Its first job ends at `end`. The jobs numbered below `resume` run before that one.
    """

    cost: int
    blocks: tuple[_Block, ...]
    resume: int
    end: int


def solve_groups(run: Run) -> None:
    """Algorithm B-k: each job goes between two blocks of the best order of the shorter ones.

    Due dates fall into k groups, each narrower than its shortest job, and a block ends only where a group
    does. O(knP).
    """
    exact.start(run)
    jobs = TardinessJobs.of(run.model, run.limits)
    numbering = _longest_first(jobs)
    p, d = [jobs.durations[job] for job in numbering], [jobs.dues[job] for job in numbering]
    states = _states(p, d, Pace(run.limits))
    order: list[int] = []
    pending: list[int | tuple[int, int, int]] = [(0, 0, jobs.size)]  # a job, or (first job, start, stop)
    while pending:
        item = pending.pop()
        if isinstance(item, int):
            order.append(numbering[item])
        elif item[0] < item[2]:
            job, start, stop = item
            state = states[job][start]
            pending += [(state.resume, state.end, stop), job, (job + 1, start, state.resume)]
    jobs.offer_optimum(run, order)


def _states(p: list[int], d: list[int], pace: Pace) -> list[dict[int, _State]]:
    starts, count = [{0}], 0
    for length in p:
        starts.append(starts[-1] | {start + length for start in pace.over(starts[-1])})
        count += len(starts[-1])
        pace.reserve(count * _BYTES_PER_STATE)
    boundaries, leader = {len(p)}, 0
    for job in range(len(p)):
        if d[job] - d[leader] > p[job]:
            boundaries.add(leader := job)
    states: list[dict[int, _State]] = [{} for _ in starts]
    states[-1] = dict.fromkeys(starts[-1], _State(0, (), len(p), 0))
    for job in reversed(range(len(p))):
        for start in pace.over(starts[job], 3 + len(boundaries)):
            states[job][start] = _best_insertion(states, job, p[job], d[job], start, boundaries)
    return states


def _best_insertion(
    states: list[dict[int, _State]], job: int, length: int, due: int, start: int, boundaries: set[int]
) -> _State:
    options = []
    end, cost = start + length, 0
    for block in (_Block(job + 1, 0, 0), *states[job + 1][start].blocks):
        end, cost = end + block.length, cost + block.cost
        fused = _Block(block.stop, end - start, cost + max(0, end - due))
        options.append((fused.cost + states[block.stop][end].cost, fused))
    total, fused = min(options)
    resume, end = fused.stop, start + fused.length
    rest = states[resume][end].blocks
    if resume not in boundaries:
        fused, rest = _Block(rest[0].stop, fused.length + rest[0].length, fused.cost + rest[0].cost), rest[1:]
    return _State(total, (fused, *rest), resume, end)
