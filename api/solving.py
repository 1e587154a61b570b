"""`solve`: from a model to a checked result."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial

import attrs

from dueline.catalog import algorithm_named, dedicated_algorithm
from dueline.engine.limits import LimitReached, Limits, Patience, Signal, StopCause
from dueline.instances.checker import check
from dueline.instances.constraints.user_variables import UserVariables
from dueline.instances.errors import InternalError, ModelError, UnsupportedError
from dueline.instances.horizon import refuse_overflow
from dueline.instances.model import Model
from dueline.instances.objectives import objective_value
from dueline.instances.result import Progress, Result, Status
from dueline.instances.schedule import Schedule
from dueline.instances.values import integer
from dueline.propagators.switches import switch_names
from dueline.search.algorithm import Algorithm, Promise
from dueline.search.branching.names import Branching, checked_branching
from dueline.search.run import Options, Run

_POLISHED = ("auto", "local-search")
_UNHURRIED = (None, StopCause.TIME_LIMIT, StopCause.GAP, StopCause.PATIENCE)
_CHECKER_SECONDS_PER_STEP = 4e-7


def solve(
    model: Model,
    time_limit: float | None = None,
    *,
    seed: int = 0,
    workers: int = 1,
    algorithm: str = "auto",
    parameters: Mapping[str, float] | None = None,
    initial: Schedule | None = None,
    on_solution: Callable[[Result], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Signal | None = None,
    memory_limit: float | None = None,
    explain: bool = False,
    disable: Iterable[str] = (),
    enable: Iterable[str] = (),
    branching: Branching | None = None,
    gap: float | None = None,
    patience: float | None = None,
) -> Result:
    """Find the best schedule, or why there is none.

    The run ends with a proof, after `time_limit` seconds, when the process holds `memory_limit`
    megabytes, on Ctrl-C, or when `stop` (a `threading.Event`) is set. It always returns the best schedule
    so far and a true bound. One worker and one seed give one answer, unless a limit stops the run.

    It also ends once `Result.gap` is at most `gap`, a fraction such as 0.02, or `patience` seconds after the
    last better schedule. Neither ends a run that has no schedule yet. Of several objectives, `gap` is for the
    first that is not proved optimal.

    `initial` is a schedule to start from; one that no longer fits the model only guides the search.
    `on_solution` gets each better result and stops the run by returning True. `on_progress` hears of
    every better value or bound. `explain` asks for `Result.bottleneck`. `disable` and `enable` switch
    built-in rules by name, and `parameters` go to the algorithm. `branching` takes the search's decisions:
    "activity", "carlier", or a function of the store.
    """
    limits = limits_from(time_limit, memory_limit, stop)
    gap, patience = _fraction(gap, "gap"), _positive(patience, "patience")
    chosen = algorithm_named(algorithm)
    options = Options(
        seed=integer(seed, "seed"),
        workers=integer(workers, "workers", 1),
        disabled=switch_names(disable),
        enabled=switch_names(enable),
        branching=checked_branching(branching),
        parameters=_parameters(chosen, parameters or {}),
    )
    _admit(model, chosen, options)
    if limits.deadline is not None:
        limits.deadline -= _checker_steps(model) * _CHECKER_SECONDS_PER_STEP
    reporter = _Reporter(Run(model, limits, options), chosen.name, on_solution, on_progress)
    stopped_by = None
    try:
        with _content_with(reporter.run, gap, patience):
            _search(reporter.run, chosen, initial)
    except LimitReached as limit:
        stopped_by = limit.cause
    except KeyboardInterrupt:
        stopped_by = StopCause.INTERRUPT
    except MemoryError:
        stopped_by = StopCause.MEMORY_LIMIT
    try:
        _polish(reporter.run, chosen, stopped_by)
        result = reporter.result(stopped_by)
    except KeyboardInterrupt:  # one that falls into the final check must not cost the schedule
        result = reporter.result(StopCause.INTERRUPT)
    return _explained(result, reporter.run, explain)


def limits_from(time_limit: float | None, memory_limit: float | None, stop: Signal | None) -> Limits:
    """The user's arguments, checked. The clock starts now."""
    return Limits(_positive(time_limit, "time_limit"), _positive(memory_limit, "memory_limit"), stop)


def _positive(limit: float | None, what: str) -> float | None:
    if limit is not None and not _is_between(limit, 0, math.inf):
        raise ModelError(f"{what} must be a number that is not negative, or None; not {limit!r}")
    return None if limit is None or limit == math.inf else float(limit)


def _fraction(share: float | None, what: str) -> float | None:
    if share is not None and not _is_between(share, 0, 1):
        raise ModelError(
            f"{what} must be a fraction from 0 to 1, such as 0.02 for 2%, or None; not {share!r}"
        )
    return None if share is None else float(share)


def _is_between(number: float, least: float, most: float) -> bool:
    try:
        return not isinstance(number, bool) and least <= number <= most
    except (TypeError, ValueError):
        return False


@contextmanager
def _content_with(run: Run, gap: float | None, patience: float | None) -> Iterator[None]:
    """These end the search only, and not the explanation that may follow it."""
    run.limits.is_within_gap = None if gap is None else partial(run.is_within, gap)
    run.limits.patience = None if patience is None else Patience(patience)
    try:
        yield
    finally:
        run.limits.is_within_gap = run.limits.patience = None


def _parameters(algorithm: Algorithm, given: Mapping[str, float]) -> dict[str, float]:
    for name in given:
        if name not in algorithm.parameters:
            known = ", ".join(algorithm.parameters) or "none"
            raise ModelError(f"{algorithm.name} has no parameter {name!r}; its parameters: {known}")
    return {**algorithm.parameters, **given}


def _admit(model: Model, algorithm: Algorithm, options: Options) -> None:
    if not isinstance(model, Model):
        raise ModelError(f"solve takes a Model, not {model!r}; dueline.read makes one from a file")
    if _is_empty(model):
        return
    for objective in model.objectives:
        if objective.needs_due_dates and not model.has_due_dates:
            raise ModelError(f"the objective {objective} needs due dates, and the model has none")
    refuse_overflow(model)
    refusal = algorithm.refuses(model)
    if refusal is None and options.branching is not None and not algorithm.takes_branching:
        refusal = "it cannot follow a custom branching"
    if refusal is not None:
        raise UnsupportedError(f"{algorithm.name} solves {algorithm.problem} only: {refusal}")


def _is_empty(model: Model) -> bool:
    """Whether there is nothing to decide."""
    return not (model.size or model.constraints.table(UserVariables))


def _checker_steps(model: Model) -> int:
    """Roughly what the final check costs, which the search must leave time for."""
    per_task = 1 + 2 * (len(model.machines) > 1)
    per_task += sum(3 for objective in model.objectives if model.optional or not objective.is_maximum)
    in_constraints = sum(record.count(model) for record in model.constraints)
    return model.size * per_task + 2 * len(model.multi_mode) + in_constraints


def _search(run: Run, algorithm: Algorithm, initial: Schedule | None) -> None:
    model = run.model
    if _is_empty(model):
        run.propose(Schedule.from_starts(model, []))
        run.prove_optimal()
        return
    if initial is not None:
        run.hint = initial.carried_to(model)
        run.propose(run.hint)
    algorithm.applied(partial(_solve_with, algorithm))(run)


def _solve_with(algorithm: Algorithm, run: Run) -> None:
    model = run.model
    dedicated = dedicated_algorithm(model) if algorithm.name == "auto" and not run.options.branching else None
    if dedicated is not None:
        run.method = dedicated.name
        run.options = attrs.evolve(run.options, parameters=dedicated.parameters)
        dedicated.solve(run)
    if algorithm.promise is Promise.NOTHING and run.limits.is_within_gap is not None:
        from dueline.search.exact.root_bound import raise_root_bound

        raise_root_bound(run)  # a heuristic has no bound of its own to measure a gap from
    if not run.closed:
        run.method = ""
        algorithm.solve(run)


def _polish(run: Run, algorithm: Algorithm, stopped_by: StopCause | None) -> None:
    """Not after a request to stop, nor after a dedicated algorithm or a chosen branching."""
    if algorithm.name in _POLISHED and stopped_by in _UNHURRIED and not (run.method or run.options.branching):
        from dueline.search.local.polish import polish

        with suppress(LimitReached):  # a callback may ask to stop at a better schedule
            polish(run, stopped_by is not None)


def _explained(result: Result, run: Run, explain: bool) -> Result:
    if run.conflict is not None:
        return attrs.evolve(result, conflict=run.conflict)
    if result.status is Status.INFEASIBLE or (explain and result.status is Status.OPTIMAL):
        from dueline.search.explain import with_explanation

        return attrs.evolve(with_explanation(result, run), seconds=run.limits.elapsed())
    return result


class _Reporter:
    """Keeps a run's history, calls the user back, and turns the run into checked results."""

    def __init__(
        self,
        run: Run,
        algorithm: str,
        on_solution: Callable[[Result], object] | None,
        on_progress: Callable[[Progress], object] | None,
    ) -> None:
        self.run = run
        self.algorithm = algorithm
        self.on_solution = on_solution
        self.on_progress = on_progress
        self.history: list[Progress] = []
        run.on_schedule = self.schedule_found
        run.on_bound = self.progress_made

    def progress_made(self) -> None:
        self.history.append(Progress(self.run.limits.elapsed(), self.run.upper, self.run.lower))
        if self.on_progress is not None:
            self.on_progress(self.history[-1])

    def schedule_found(self) -> None:
        self.progress_made()
        if self.on_solution is not None and self.on_solution(self.result()):
            raise LimitReached(StopCause.REQUEST)
        if self.run.limits.patience is not None:
            self.run.limits.patience.renew()

    def result(self, stopped_by: StopCause | None = None) -> Result:
        run = self.run
        _verify(run)
        if run.incumbent is None:
            status = Status.INFEASIBLE if run.infeasible else Status.UNKNOWN
        else:
            status = Status.OPTIMAL if run.closed else Status.FEASIBLE
        return Result(
            model=run.model,
            status=status,
            objective=run.upper,
            bound=None if run.infeasible else run.lower,
            schedule=run.best,
            objectives=() if run.incumbent is None else run.incumbent.values,
            guarantee=run.guarantee,
            seconds=run.limits.elapsed(),
            algorithm=run.method or self.algorithm,
            stopped_by=stopped_by and stopped_by.value,
            statistics=run.statistics(),
            history=tuple(self.history),
        )


def _verify(run: Run) -> None:
    """No answer leaves without passing the checker."""
    if run.incumbent is None:
        return
    schedule, values = run.incumbent.schedule, run.incumbent.values
    faults = check(run.model, schedule)
    if not faults and values != tuple(objective_value(schedule, objective) for objective in run.objectives):
        faults.append(f"its value is not {values}")
    if run.infeasible or (run.lower is not None and run.lower > values[0]):
        faults.append("it was proved impossible")
    if faults:
        cause = (
            "one of the custom rules may be unsound" if run.model.propagators else "this is a bug in Dueline"
        )
        raise InternalError(f"the solver's schedule was withheld because {faults[0]}; {cause}")
