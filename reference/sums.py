"""The weighted sums, as CP-SAT expressions."""

from collections.abc import Callable

from ortools.sat.python.cp_model import LinearExpr, LinearExprT

from dueline.instances.model import Model
from dueline.instances.objectives.sums import (
    Completion,
    Earliness,
    FlowTime,
    LateTasks,
    SkippedTasks,
    Tardiness,
)
from dueline.reference.counted import (
    Counted,
    from_their_releases,
    jobs_and_loose_tasks,
    largest,
    may_be_skipped,
    with_due_dates,
    without_followed_tasks,
)
from dueline.reference.kinds import ROOM, TERMS, Room
from dueline.reference.variables import CpSatModel


@TERMS.enter(Tardiness)
def tardiness(cp: CpSatModel) -> LinearExpr:
    return _weighted(cp, with_due_dates(cp.problem), _tardiness)


@TERMS.enter(LateTasks)
def late_tasks(cp: CpSatModel) -> LinearExpr:
    return _weighted(cp, with_due_dates(cp.problem), _late)


@TERMS.enter(Completion)
def completion(cp: CpSatModel) -> LinearExpr:
    return _weighted(cp, jobs_and_loose_tasks(cp.problem), _completion)


@TERMS.enter(FlowTime)
def flow_time(cp: CpSatModel) -> LinearExpr:
    return _weighted(cp, from_their_releases(cp.problem), _tardiness)


@TERMS.enter(Earliness)
def earliness(cp: CpSatModel) -> LinearExpr:
    found = [
        counted if counted.earliness_weight is None else counted._replace(weight=counted.earliness_weight)
        for counted in with_due_dates(cp.problem)
    ]
    return _weighted(cp, found, _earliness)


@ROOM.enter(Earliness)
def room(model: Model, term: Earliness) -> Room:
    return Room(dates=tuple(counted.due for counted in with_due_dates(model)))


@TERMS.enter(SkippedTasks)
def skipped_tasks(cp: CpSatModel) -> LinearExpr:
    return LinearExpr.sum([cp.problem.weights[task] * (1 - runs) for task, runs in cp.presences.items()])


def _weighted(
    cp: CpSatModel, found: list[Counted], cost_of: Callable[[CpSatModel, Counted], LinearExprT]
) -> LinearExpr:
    costs = []
    for counted in without_followed_tasks(cp, found):
        cp.poll()
        costs.append(counted.weight * cost_of(cp, counted) if counted.weight else 0)
    return LinearExpr.sum(costs)


def _tardiness(cp: CpSatModel, counted: Counted) -> LinearExprT:
    return largest(cp, [(task, counted.due) for task in counted.tasks], 0, max(0, cp.horizon - counted.due))


def _earliness(cp: CpSatModel, counted: Counted) -> LinearExprT:
    """It is at least as early as one of its tasks that run, if any does."""
    model = cp.model
    early = model.new_int_var(0, max(0, counted.due - cp.origin), "")
    witnesses = [model.new_bool_var("") for _ in counted.tasks]
    for task, witness in zip(counted.tasks, witnesses, strict=True):
        model.add(early >= counted.due - cp.ends[task]).only_enforce_if(witness)
        model.add_bool_and(cp.when(task)).only_enforce_if(witness)
        model.add_bool_or(witnesses).only_enforce_if(cp.when(task))
    return early


def _completion(cp: CpSatModel, counted: Counted) -> LinearExprT:
    if len(counted.tasks) == 1 and not may_be_skipped(cp, counted):
        return cp.ends[counted.tasks[0]]
    end = largest(cp, [(task, 0) for task in counted.tasks], min(0, cp.origin), max(0, cp.horizon))
    if may_be_skipped(cp, counted):
        cp.model.add(end == 0).only_enforce_if([~present for present in cp.when(*counted.tasks)])
    return end


def _late(cp: CpSatModel, counted: Counted) -> LinearExprT:
    late = cp.model.new_bool_var("")
    for task in counted.tasks:
        cp.model.add(cp.ends[task] <= counted.due).only_enforce_if([~late, *cp.when(task)])
    if may_be_skipped(cp, counted):
        cp.model.add_bool_or([late, *cp.when(*counted.tasks)])
    return late
