"""`cross_validate`: one model, solved by Dueline and by CP-SAT."""

import traceback
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import attrs

from dueline import cp_sat
from dueline.catalog import algorithm_named
from dueline.engine.limits import LimitReached, Limits, Signal, StopCause
from dueline.instances.checker import check
from dueline.instances.derive import copy_of
from dueline.instances.errors import DuelineError, InternalError, RuleError, UnsupportedError
from dueline.instances.model import Model
from dueline.instances.result import Result, Statistics, Status
from dueline.reference.horizon import latest_end
from dueline.search.branching.names import Branching
from dueline.search.portfolio.auto import find_any
from dueline.search.run import Options, Run
from dueline.solving import solve
from dueline.validation.conflicts import objection_to
from dueline.validation.verdicts import Comparison, Verdict, consistent_verdict, refutation

# On a model this small CP-SAT would spend most of its time preparing.
_SMALL = 12
_LIGHT = {"cp_model_presolve": 0, "cp_model_probing_level": 0, "symmetry_level": 0, "linearization_level": 0}


def cross_validate(
    model: Model,
    time_limit: float | None = None,
    *,
    seed: int = 0,
    workers: int = 1,
    algorithm: str = "auto",
    parameters: Mapping[str, float] | None = None,
    disable: Iterable[str] = (),
    enable: Iterable[str] = (),
    stop: Signal | None = None,
    branching: Branching | None = None,
) -> Comparison:
    """Solve with Dueline and with CP-SAT, and hold each side's claims against the other's schedule.

    Each side gets `time_limit` seconds; the other arguments are those of `solve`. The verdict is "agree"
    only if both finish, and an algorithm that is not exact is judged by its promise. A crash is "disagree".
    A time-out with consistent bounds is "inconclusive", as is a custom rule without `to_cp_sat`.
    """
    try:
        engine = solve(
            model,
            time_limit,
            seed=seed,
            workers=workers,
            algorithm=algorithm,
            parameters=parameters,
            disable=disable,
            enable=enable,
            branching=branching,
            stop=stop,
        )
    except Exception as error:
        if isinstance(error, DuelineError) and not isinstance(error, InternalError):
            raise  # the caller's mistake
        return Comparison(Verdict.DISAGREE, f"Dueline failed: {_described(error)}")
    unfinished = Comparison(Verdict.INCONCLUSIVE, "stopped before CP-SAT ran", engine)
    if unfinished.interrupted:
        return unfinished
    import_module("dueline.reference.solver")  # before the clock starts
    judge = _Judge(Limits(time_limit, stop=stop), Options(seed=seed, workers=workers))
    try:
        return judge.compare(engine, algorithm)
    except UnsupportedError as error:
        return Comparison(Verdict.INCONCLUSIVE, str(error), engine)
    except InternalError as error:
        return Comparison(Verdict.DISAGREE, f"the reference failed: {error}", engine)


def _described(error: Exception) -> str:
    """An error in one line, with the place where an unforeseen one was raised."""
    if isinstance(error, DuelineError):
        return str(error)
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{error!r} at {Path(place.filename).name}:{place.lineno}"


@attrs.frozen
class _Judge:
    """CP-SAT's side. It goes around `solve`, which would ask the engine to explain an infeasible model."""

    limits: Limits
    options: Options

    def compare(self, engine: Result, algorithm: str) -> Comparison:
        model = engine.model
        stated = _with_stated_rules(model)
        reference = self.solve(stated)
        reason = self.contradiction(engine, reference)
        if reason is not None:
            return Comparison(Verdict.DISAGREE, reason, engine, reference)
        if stated is not model:
            verdict, reason = Verdict.INCONCLUSIVE, f"{cp_sat.refusal(model)}; nothing else is contradicted"
        elif _out_of_reach(engine):
            verdict, reason = Verdict.INCONCLUSIVE, "a rule pushes Dueline's schedule beyond CP-SAT's horizon"
        else:
            verdict, reason = consistent_verdict(engine, reference, algorithm_named(algorithm).promise)
        if engine.conflict and reference.stopped_by is None:
            objection = objection_to(engine.conflict, model, self.has_schedule, self.options.seed)
            if objection and (verdict is Verdict.AGREE or objection[0] is Verdict.DISAGREE):
                verdict, reason = objection
        return Comparison(verdict, reason, engine, reference)

    def contradiction(self, engine: Result, reference: Result) -> str | None:
        """Without some of the rules, CP-SAT's bound still holds, and its schedule counts if it obeys them."""
        if reference.schedule is not None and (faults := check(reference.model, reference.schedule)):
            return f"the checker refuses CP-SAT's schedule: {faults[0]}"
        if not _out_of_reach(engine) and (reason := refutation(reference, engine, "CP-SAT", "Dueline")):
            return reason
        if (
            reference.model is not engine.model
            and reference.schedule
            and check(engine.model, reference.schedule)
        ):
            return None
        return refutation(engine, reference, "Dueline", "CP-SAT")

    def has_schedule(self, model: Model) -> bool | None:
        stated = _with_stated_rules(model)
        result = self.solve(stated)
        if result.stopped_by == StopCause.INTERRUPT:
            raise KeyboardInterrupt  # no result is left to carry the news
        if result.schedule is not None:
            return None if check(model, result.schedule) else True
        if result.status is not Status.INFEASIBLE:
            return None
        # A rule may allow a schedule only beyond CP-SAT's horizon, so the engine gets to show one.
        return None if stated.propagators and self.engine_schedules(model) else False

    def engine_schedules(self, model: Model) -> bool:
        run = Run(model, self.limits)
        with suppress(LimitReached, RuleError):
            find_any(run)
        return run.best is not None and not check(model, run.best)

    def solve(self, model: Model) -> Result:
        if refusal := cp_sat.refusal(model):
            raise UnsupportedError(f"CP-SAT cannot represent the model: {refusal}")
        run = Run(
            model, self.limits, attrs.evolve(self.options, parameters=_LIGHT if model.size <= _SMALL else {})
        )
        stopped_by = None
        try:
            cp_sat.solve(run)
        except LimitReached as limit:
            stopped_by = limit.cause
        except KeyboardInterrupt:
            stopped_by = StopCause.INTERRUPT
        except MemoryError:
            stopped_by = StopCause.MEMORY_LIMIT
        return _result(run, stopped_by)


def _result(run: Run, stopped_by: StopCause | None) -> Result:
    statuses = (Status.UNKNOWN, Status.INFEASIBLE) if run.best is None else (Status.FEASIBLE, Status.OPTIMAL)
    return Result(
        model=run.model,
        status=statuses[run.closed],
        objective=run.upper,
        bound=None if run.infeasible else run.lower,
        schedule=run.best,
        objectives=run.incumbent.values if run.incumbent else (),
        seconds=run.limits.elapsed(),
        algorithm=cp_sat.CP_SAT.name,
        stopped_by=stopped_by and stopped_by.value,
        statistics=Statistics(run.nodes, run.conflicts),
    )


def _with_stated_rules(model: Model) -> Model:
    """The model itself, or a copy without the rules that CP-SAT cannot be told."""
    if all(map(cp_sat.is_stated, model.propagators)):
        return model
    relaxed = copy_of(model)
    relaxed.propagators = list(filter(cp_sat.is_stated, model.propagators))
    return relaxed


def _out_of_reach(result: Result) -> bool:
    """Whether a rule has pushed the schedule to times that CP-SAT did not consider."""
    if not result.model.propagators or not result.schedule:
        return False
    return max(slot.end for slot in result.schedule.values()) > latest_end(_with_stated_rules(result.model))
