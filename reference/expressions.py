"""The user's linear sums in CP-SAT's terms, and how long they can make it worth waiting."""

from ortools.sat.python.cp_model import IntVar, LinearExpr

from dueline.instances.linear.quantities import Aspect, OfTask, Unknown
from dueline.instances.model import Model
from dueline.reference.kinds import Room
from dueline.reference.variables import CpSatModel

Summands = tuple[tuple[Unknown | OfTask, int], ...]


def literal(cp: CpSatModel, part: Unknown | OfTask) -> IntVar:
    if isinstance(part, Unknown):
        return cp.named[part.name]
    places = cp.placements[part.task]
    if part.machine is not None:
        places = [place for place in (*places, *cp.further[part.task]) if place.machine == part.machine]
    return cp.in_any([place for place in places if part.mode in (None, place.mode.name)])


def linear_sum(cp: CpSatModel, summands: Summands) -> LinearExpr:
    """All of a skipped task counts 0."""
    return LinearExpr.weighted_sum([_counted(cp, part) for part, _ in summands], [f for _, f in summands])


def _counted(cp: CpSatModel, part: Unknown | OfTask) -> LinearExpr:
    if isinstance(part, Unknown) or part.aspect is Aspect.RUNS:
        return literal(cp, part)
    start, end = cp.starts[part.task], cp.ends[part.task]
    amount = {Aspect.START: start, Aspect.END: end, Aspect.LENGTH: end - start}[part.aspect]
    for present in cp.when(part.task):
        counted = cp.model.new_int_var(min(0, cp.origin), max(0, cp.horizon) - min(0, cp.origin), "")
        cp.model.add(counted == amount).only_enforce_if(present)
        cp.model.add(counted == 0).only_enforce_if(~present)
        return counted
    return amount


def room_to_keep_down(model: Model, summands: Summands, limit: int | None) -> Room:
    """For a sum that must stay at most the limit, or with None must not rise, as tasks move earlier.

    Only what it subtracts is in danger. If it adds nothing unbounded, one such time or length that exceeds
    all else in the sum is enough; and a difference of two times is a lag. A task that has met its deadline
    before the moving begins does not move. Of other sums nothing is known.
    """
    timed = [(p, f) for p, f in summands if isinstance(p, OfTask) and p.aspect is not Aspect.RUNS]
    rest = sum(abs(f) * _size(model, part) for part, f in summands) + abs(limit or 0)
    moving = [
        (part, f) for part, f in timed if part.aspect is not Aspect.LENGTH or _may_shrink(model, part.task)
    ]
    subtracted = [part for part, factor in moving if factor < 0]
    room = Room(factors=sum(abs(factor) for _, factor in timed))
    if not subtracted:
        return room
    lengths = sum(part.aspect is Aspect.LENGTH for part, _ in moving)
    if limit is not None and len(subtracted) == len(moving):
        return room._replace(dates=(rest,), in_all=rest * lengths)
    if limit is not None and not lengths and len(moving) == 2 and moving[0][1] == -moving[1][1]:
        return room._replace(in_all=rest)
    deadlines = tuple(deadline for part in subtracted if (deadline := model.deadlines[part.task]) is not None)
    return room._replace(dates=(rest, *deadlines), is_open=len(deadlines) < len(subtracted))


def _may_shrink(model: Model, task: int) -> bool:
    return task in model.detailed or task in model.pausing


def _size(model: Model, part: Unknown | OfTask) -> int:
    """The greatest size of a bounded part; of a time, how far below 0 it can be."""
    if isinstance(part, Unknown):
        return max(abs(part.low), abs(part.high))
    if part.aspect is Aspect.LENGTH:
        return max(mode.duration for mode in model.modes_of(part.task))
    return 1 if part.aspect is Aspect.RUNS else max(0, -model.releases[part.task])
