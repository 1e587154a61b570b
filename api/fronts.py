"""`pareto`: from a model to its checked trade-offs."""

from dueline.engine.limits import LimitReached, Signal, StopCause
from dueline.instances.checker import check
from dueline.instances.derive import copy_of
from dueline.instances.errors import InternalError, ModelError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.objectives.stated import Level, stated_goal
from dueline.instances.values import integer
from dueline.search.cost_front import CostSweep
from dueline.search.pareto import Archive, Front, ParetoSweep, Point
from dueline.search.run import Options
from dueline.solving import limits_from

__all__ = ["Front", "Point", "pareto"]


def pareto(
    model: Model,
    against: Level = "max-lateness",
    time_limit: float | None = None,
    *,
    seed: int = 0,
    workers: int = 1,
    algorithm: str = "auto",
    stop: Signal | None = None,
    memory_limit: float | None = None,
) -> Front:
    """Every best trade-off between the makespan and another objective, or the "peaks" of the resources.

    The model's own objective is ignored. The limits are those of `solve`; when one ends the run, the
    front has the points found so far and is not `complete`.

    `algorithm="auto"` uses the dedicated method on the slack class and the reversed class of one-machine
    models, and repeated solves of the "engine" elsewhere. "interval-graphs" enumerates the peaks of up to
    six independent tasks without the engine.
    """
    limits = limits_from(time_limit, memory_limit, stop)
    options = Options(seed=integer(seed, "seed"), workers=integer(workers, "workers", 1))
    goal = _criterion(model, against)
    _admit(model, goal, algorithm)
    if goal is None:
        from dueline.classic.peaks.front import PeakSweep

        sweep: ParetoSweep = PeakSweep(model, Archive(), limits, options)
    elif goal is not Objective.MAX_LATENESS:
        sweep = CostSweep(model, goal, limits, options)
    else:
        from dueline.classic.lateness.front import LatenessSweep

        sweep = LatenessSweep(model, Archive(), limits, options)
    name, fill = sweep.method(algorithm)
    stopped_by = None
    try:
        fill()
    except LimitReached as limit:
        stopped_by = limit.cause.value
    except KeyboardInterrupt:
        stopped_by = StopCause.INTERRUPT.value
    except MemoryError:
        stopped_by = StopCause.MEMORY_LIMIT.value
    return Front(
        labels=sweep.labels(),
        points=_verified(sweep),
        complete=stopped_by is None,
        algorithm=name,
        seconds=limits.elapsed(),
        stopped_by=stopped_by,
    )


def _criterion(model: Model, against: Level) -> Goal | None:
    """None for the peaks."""
    if not isinstance(model, Model):
        raise ModelError(f"pareto takes a Model, not {model!r}; dueline.read makes one from a file")
    if isinstance(against, str) and against == "peaks":
        return None
    try:
        goal = stated_goal(against, model)
    except ModelError as error:
        raise ModelError(f"against must be peaks or an objective: {error}") from None
    if goal is Objective.MAKESPAN:
        raise ModelError("against must be peaks or an objective other than the makespan")
    return goal


def _admit(model: Model, goal: Goal | None, algorithm: str) -> None:
    against = goal or "peaks"
    algorithms = ("auto", "engine") if goal else ("auto", "engine", "interval-graphs")
    if algorithm not in algorithms:
        known = ", ".join(algorithms)
        raise ModelError(
            f"unknown algorithm {algorithm!r} for a front against {against}; choose from {known}"
        )
    if not model.size:
        raise ModelError("a front needs tasks, and the model has none")
    if goal is None and not model.resources:
        raise ModelError("a front against peaks needs resources, and the model has none")
    if goal is not None and goal.needs_due_dates and not model.has_due_dates:
        raise ModelError(f"a front against {goal} needs due dates, and the model has none")
    timed = copy_of(model)
    timed.minimize(goal or "makespan")  # so that the weights of its own objective are not held against it
    refuse_overflow(timed)


def _verified(sweep: ParetoSweep) -> tuple[Point, ...]:
    """No point leaves without passing the checker."""
    for point in sweep.archive.points:
        faults = check(sweep.model, point.schedule)
        if not faults and sweep.measure(point.schedule) != point.values:
            faults.append(f"its values are not {point.values}")
        if faults:
            raise InternalError(f"a schedule of the front was withheld because {faults[0]}")
    return tuple(sorted(sweep.archive.points, key=lambda point: point.values))
