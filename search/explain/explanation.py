"""Adds the conflict to an infeasible result, and the bottleneck to an optimal one."""

import copy
from collections.abc import Callable, Sequence

import attrs

from dueline.engine.limits import LimitReached, Limits, StopCause
from dueline.instances.features import Feature, features_of
from dueline.instances.horizon import horizon
from dueline.instances.model import Model
from dueline.instances.objectives import task_due_dates
from dueline.instances.phrases import named
from dueline.instances.result import Conflict, Result
from dueline.instances.schedule import Schedule
from dueline.search.explain.arguments import arguments
from dueline.search.explain.deletion import Suspects
from dueline.search.explain.guilty_rows import GuiltyRows
from dueline.search.explain.judges import CostJudge, SearchJudge, feasibility_judge, part_of
from dueline.search.explain.sentences import sentence_for
from dueline.search.run import Run

_CUT_SHORT = "; the search for a smaller set was cut short"
_UNDECIDED = "; the search could not tell whether fewer are at fault"
_MOST_TASKS_TO_WORD_LATE = 10_000  # finding the words for more would overrun a limit already reached

# Each test of a sum is an optimisation, and may be far harder than the model was.
_LEAST_SECONDS_FOR_A_SUM = 5.0
_SOLVES_FOR_A_SUM = 10

# With no more than these and no cycle, running the tasks one after another is always a schedule.
_HARMLESS = frozenset(
    {
        Feature.SEVERAL_MACHINES,
        Feature.FREE_TASKS,
        Feature.RELEASES,
        Feature.ZERO_DURATIONS,
        Feature.PRECEDENCES,
        Feature.LAGS,
        Feature.DISJUNCTIVE_SETS,
    }
)


def with_explanation(result: Result, run: Run) -> Result:
    """The result of this closed run with its `conflict` or `bottleneck`.

    A limit or Ctrl-C ends the minimising early. The set is then still at fault, and `stopped_by` says why.
    """
    if result.schedule is None:
        found, cause = _conflict(run.model, run.suspects, run)
        result = attrs.evolve(result, conflict=found)
    else:
        found, cause = _bottleneck(result.schedule, result.objectives[0], run)
        result = attrs.evolve(result, bottleneck=found)
    return result if cause is None else attrs.evolve(result, stopped_by=cause.value)


def _conflict(model: Model, known: Sequence[int] | None, run: Run) -> tuple[Conflict, StopCause | None]:
    suspects = Suspects(range(model.size))
    cause = _stopped_by(lambda: _shrink(suspects, known, model, run))
    tasks = sorted(suspects.tasks)
    if cause is not None and len(tasks) > _MOST_TASKS_TO_WORD_LATE:
        sentence = f"{named(model, tasks)} cannot be scheduled together"
    else:
        rows = GuiltyRows(part_of(model, tasks), run)
        cause = cause or _stopped_by(rows.minimise)
        sentence = sentence_for(rows.part)
    return _finished(model, suspects, sentence, cause), cause


def _shrink(suspects: Suspects, known: Sequence[int] | None, model: Model, run: Run) -> None:
    afresh = SearchJudge(model, run)
    if known is not None:
        suspects.follow(known, afresh)
    if not suspects.tasks:  # the linear constraints are at fault by themselves
        suspects.all_needed = True
        return
    part = model if len(suspects.tasks) == model.size else part_of(model, suspects.tasks)
    for argument in arguments(part, run.limits):
        suspects.follow([suspects.tasks[task] for task in argument.tasks], afresh)
        is_whole = len(suspects.tasks) == len(argument.tasks)
        if argument.is_path and is_whole and _is_bare_path(part_of(model, suspects.tasks)):
            suspects.all_needed = True
            return
        break
    judge = feasibility_judge(model, suspects.tasks, run)
    suspects.tasks.sort(key=model.durations.__getitem__)  # losing the short ones leaves the fewest
    suspects.minimise(judge)


def _is_bare_path(part: Model) -> bool:
    """Whether nothing binds these tasks but their cycle, or their chain and its last deadline.

    Then they are minimal: without any one, the tasks that followed it can run first, and the others later.
    """
    end = horizon(part)
    binding = sum(deadline is not None and deadline < end for deadline in part.deadlines)
    arcs = len({(arc.before, arc.after) for arc in part.precedences})
    bare = (arcs, binding) in ((part.size, 0), (part.size - 1, 1))
    return bare and features_of(part) <= _HARMLESS | {Feature.DEADLINES}


def _bottleneck(best: Schedule, value: int, run: Run) -> tuple[Conflict, StopCause | None]:
    model, objective = run.model, run.objective
    optimum = model.time_scale.show_objective(objective, value)
    dues = task_due_dates(model, objective) if objective.is_maximum else []
    counted = (task for task, due in enumerate(dues) if due is not None)
    if value <= 0 and model.optional.issuperset(counted):  # what no tasks at all would cost
        return Conflict((), True, f"the objective {objective} cannot be below {optimum} in this model"), None
    if not objective.is_maximum:
        return _costly_tasks(best, optimum, run)
    tighter = copy.copy(model)
    tighter.deadlines = [
        deadline if due is None or (deadline is not None and deadline < due + value) else due + value - 1
        for due, deadline in zip(dues, model.deadlines, strict=True)
    ]
    found, cause = _conflict(tighter, None, run)
    return attrs.evolve(found, explanation=f"for a {objective} below {optimum}, {found}"), cause


def _costly_tasks(best: Schedule, optimum: str, run: Run) -> tuple[Conflict, StopCause | None]:
    limits, remaining = run.limits, run.limits.remaining()
    if remaining is None:
        seconds = max(_LEAST_SECONDS_FOR_A_SUM, _SOLVES_FOR_A_SUM * limits.elapsed())
        limits = Limits(seconds, limits.megabytes, limits.stop)
    suspects = Suspects(range(run.model.size))
    cause = _stopped_by(lambda: suspects.minimise(CostJudge(best, Run(run.model, limits, run.options))))
    who = named(run.model, suspects.tasks) or "the variables"
    sentence = f"even with only {who} to schedule, the objective {run.objective} cannot be below {optimum}"
    return _finished(run.model, suspects, sentence, cause), cause


def _stopped_by(work: Callable[[], None]) -> StopCause | None:
    try:
        work()
    except LimitReached as limit:
        return limit.cause
    except KeyboardInterrupt:
        return StopCause.INTERRUPT
    except MemoryError:
        return StopCause.MEMORY_LIMIT
    return None


def _finished(model: Model, suspects: Suspects, sentence: str, cause: StopCause | None) -> Conflict:
    names = tuple(model.names[task] for task in sorted(suspects.tasks))
    caveat = _CUT_SHORT if cause is not None else "" if suspects.all_needed else _UNDECIDED
    return Conflict(names, not caveat, sentence + caveat)
