"""Sums of costs, each of which is how far a variable lies beyond a threshold."""

from functools import partial

from dueline.engine.literals import TRUE, mirror, mirror_value, negated
from dueline.engine.vectors import INFINITY
from dueline.instances.objectives.sums import (
    Completion,
    Earliness,
    FlowTime,
    LateTasks,
    SkippedTasks,
    Sum,
    Tardiness,
)
from dueline.instances.objectives.term import Item
from dueline.instances.schedule import Schedule
from dueline.instances.timing import running
from dueline.propagators.cost_sum import CostSum
from dueline.search.encoding.formulas import Point
from dueline.search.encoding.posting import TERMS, Posting
from dueline.search.encoding.variables import TaskVariables
from dueline.search.exact.precedence_graph import successors_of

Summand = tuple[int, int, int]
"""(view, threshold, weight)"""


@TERMS.enter(Tardiness)
@TERMS.enter(FlowTime)
def post_tardiness(posting: Posting, term: Sum) -> int:
    ends = [(_end_of(posting.tasks, item, item.due), item) for item in _weighted(posting, term)]
    return post_sum(posting.tasks, [(view, item.due - offset, item.weight) for (view, offset), item in ends])


@TERMS.enter(Earliness)
def post_earliness(posting: Posting, term: Earliness) -> int:
    tasks, successors = posting.tasks, successors_of(posting.tasks.model)
    summands = []
    for item in _weighted(posting, term):
        members = set(item.tasks)
        last = [task for task in item.tasks if members.isdisjoint(after for after, _ in successors[task])]
        # Tasks of length 0 can follow each other in a circle, which would hide them all.
        has_circle = not all(tasks.model.durations[task] for task in members.difference(last))
        view, offset = _no_later_than_end(tasks, item, list(item.tasks) if has_circle or not last else last)
        summands.append((mirror(view), mirror_value(item.due - offset), item.weight))
    return post_sum(tasks, summands)


@TERMS.enter(LateTasks)
def post_late_tasks(posting: Posting, term: LateTasks) -> int:
    ends = [(_end_of(posting.tasks, item, item.due + 1), item) for item in _weighted(posting, term)]
    summands = [(view, item.due - offset, item.weight) for (view, offset), item in ends]
    return post_sum(posting.tasks, summands, cap=1)


@TERMS.enter(Completion)
def post_completion(posting: Posting, term: Completion) -> int:
    ends = [(_end_of(posting.tasks, item, 0), item.weight) for item in _weighted(posting, term)]
    return post_linear(posting.tasks, ends)


@TERMS.enter(SkippedTasks)
def post_skipped_tasks(posting: Posting, term: SkippedTasks) -> int:
    presence = posting.tasks.presence
    summands = [(negated(presence[item.tasks[0]]), 0, item.weight) for item in _weighted(posting, term)]
    return post_sum(posting.tasks, summands, cap=1)


def post_linear(tasks: TaskVariables, points: list[tuple[Point, int]]) -> int:
    """A variable that is at least the sum of these (point, positive weight) pairs."""
    root = tasks.domains.root
    constant = sum(weight * (root[view] + offset) for (view, offset), weight in points)
    return post_sum(tasks, [(view, root[view], weight) for (view, _), weight in points], constant)


def post_sum(tasks: TaskVariables, summands: list[Summand], constant: int = 0, cap: int = INFINITY) -> int:
    """A variable that is at least the constant plus the weighted excesses, each counted up to `cap`."""
    upper = tasks.domains.upper
    most = sum(weight * min(cap, max(0, upper(view) - threshold)) for view, threshold, weight in summands)
    total: int = tasks.domains.new_variable(constant, constant + most)
    rule = CostSum(tasks.store, total, constant, summands, cap)
    tasks.store.add_propagator(rule, rule.views())
    return total


def _weighted(posting: Posting, term: Sum) -> list[Item]:
    return [item for item in term.items(posting.tasks.model) if item.weight]


def _end_of(tasks: TaskVariables, item: Item, if_skipped: int) -> Point:
    """The end of a task or job; if all of it is skipped, the time that costs what skipping does."""
    tasks.store.meter.spend(150 * len(item.tasks))
    presence = [tasks.presence[task] for task in item.tasks]
    if presence == [TRUE]:
        return tasks.end[item.tasks[0]]
    earliest = min(tasks.model.releases[task] for task in item.tasks)
    end = (tasks.domains.new_variable(min(earliest, if_skipped), max(tasks.horizon, if_skipped)), 0)
    for task in item.tasks:
        tasks.separate(tasks.end[task], end, 0, tasks.presence[task])
    tasks.store.add_clause([(end[0], if_skipped), *((boolean, 1) for boolean in presence)])
    return end


def _no_later_than_end(tasks: TaskVariables, item: Item, candidates: list[int]) -> Point:
    """A time that can equal the end of the item, or its due date if all of it is skipped.

    One of the `candidates` is the last to end, and the search decides which.
    """
    presence = [tasks.presence[task] for task in candidates]
    if presence == [TRUE]:
        return tasks.end[candidates[0]]
    earliest = min(item.due, *(tasks.model.releases[task] for task in candidates))
    end = (tasks.domains.new_variable(earliest, item.due), 0)
    picks = presence if len(candidates) == 1 else [tasks.new_decision() for _ in candidates]
    for task, runs, pick in zip(candidates, presence, picks, strict=True):
        tasks.separate(end, tasks.end[task], 0, pick)
        if len(candidates) > 1:
            tasks.any_of(negated(pick), runs)
            tasks.guided.append((pick, partial(_is_last, task, candidates)))
    if len(candidates) > 1:
        for runs in dict.fromkeys(presence):
            tasks.any_of(negated(runs), *picks)
    return end


def _is_last(task: int, candidates: list[int], schedule: Schedule) -> bool:
    return task == max(running(schedule, candidates), key=schedule.ends.__getitem__, default=None)
