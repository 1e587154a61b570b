"""Who says whether a part of a model is still at fault."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from dueline.engine.limits import LimitReached, StopCause
from dueline.instances.checker import check
from dueline.instances.derive import restricted_to
from dueline.instances.errors import NoFixpointError, UnboundedError
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, objective_value
from dueline.instances.schedule import Schedule
from dueline.search.explain.arguments import arguments
from dueline.search.explain.deletion import Finding, Judge, Undecided
from dueline.search.explain.one_machine import OneMachineJudge
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.feasibility import Feasibility
from dueline.search.one_machine.reporting import refusal, rules_for
from dueline.search.one_machine.translation import Translation
from dueline.search.portfolio.auto import find_any, solve_auto
from dueline.search.presolve import presolved
from dueline.search.run import Run


def part_of(model: Model, tasks: Sequence[int]) -> Model:
    """These tasks alone, under an objective that every model has."""
    part = restricted_to(model, tasks)
    part.minimize(Objective.MAKESPAN)
    return part


def feasibility_judge(model: Model, tasks: Sequence[int], run: Run) -> Judge:
    """The fastest judge of these tasks of the model, and of any fewer."""
    return _one_machine_judge(part_of(model, tasks), tasks, run) or SearchJudge(model, run)


def _one_machine_judge(part: Model, tasks: Sequence[int], run: Run) -> Judge | None:
    if not tasks or refusal(part) is not None:
        return None
    effort = Effort(run.limits)
    translation = Translation(part, [0] * part.size, effort)
    problem = translation.problem
    if translation.cycle or problem.jobs.size < part.size:
        return None  # dropping a task from a cycle frees the others, which the merged job cannot show
    task_of = [task for _, task in sorted(zip(translation.job_of, tasks, strict=True))]
    feasibility = Feasibility(rules_for(run.options), effort)
    return OneMachineJudge(problem.windows(problem.ceiling), task_of, feasibility)


class SearchJudge:
    """At fault means infeasible. Any model: the cheap arguments, then the search for any schedule."""

    def __init__(self, model: Model, run: Run) -> None:
        self.model = model
        self.run = run
        kinds = (kind for kind, _ in model.constraints.by_kind())
        self.monotone = not model.propagators and all(kind.monotone for kind in kinds)

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Finding:
        self.run.limits.check()
        kept = sorted(set(tasks).difference(dropped))
        part = part_of(self.model, kept)
        if not (kept or part.variables):
            return (kept if check(part, Schedule.from_starts(part, [])) else None), ()
        for argument in arguments(part, self.run.limits) if kept else ():
            return [kept[task] for task in argument.tasks], ()
        if judge := _one_machine_judge(part, kept, self.run):
            return judge.without(kept, ())
        side = self.run.side_run(part)
        with suppress(NoFixpointError):
            presolved(find_any)(side)
        if side.best is not None:
            return None, ()
        if not side.infeasible:
            raise Undecided
        return (kept if side.suspects is None else [kept[task] for task in side.suspects]), ()


class CostJudge:
    """At fault means costing as much as the optimal schedule `best` does for the whole model."""

    monotone = False

    def __init__(self, best: Schedule, run: Run) -> None:
        self.best = best
        self.run = run
        self.cost = objective_value(best, run.objective)

    def without(self, tasks: Sequence[int], dropped: Collection[int]) -> Finding:
        self.run.limits.check()
        kept = sorted(set(tasks).difference(dropped))
        part = restricted_to(self.best.model, kept)
        part.minimize(self.run.objective.restricted({task: at for at, task in enumerate(kept)}))
        side = self.run.side_run(part)
        side.propose(self.best.carried_to(part))
        if not (kept or part.variables):
            side.prove_optimal()
        elif not self._is_settled(side):
            try:
                self._solve(side)
            except NoFixpointError:
                pass
            except UnboundedError:  # what bounded it has gone with the tasks
                return None, ()
        if not self._is_settled(side):
            raise Undecided
        return (kept if side.upper is None or side.upper >= self.cost else None), ()

    def _is_settled(self, side: Run) -> bool:
        cheaper = side.upper is not None and side.upper < self.cost
        return cheaper or side.infeasible or (side.lower is not None and side.lower >= self.cost)

    def _solve(self, side: Run) -> None:
        def stop_once_settled() -> None:
            if self._is_settled(side):
                raise LimitReached(StopCause.REQUEST)

        side.on_schedule = side.on_bound = stop_once_settled
        try:
            presolved(solve_auto)(side)
        except LimitReached:
            if not self._is_settled(side):
                raise
