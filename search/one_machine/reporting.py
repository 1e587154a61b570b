"""Connects a one-machine search to the run it serves."""

from collections.abc import Callable, Collection

from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.objectives import Objective, task_due_dates
from dueline.instances.result import PropagatorStatistics
from dueline.propagators.switches import EDGE_FINDING, active_rules
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.problem import Bracket
from dueline.search.one_machine.translation import Translation
from dueline.search.run import Options, Run

OBJECTIVES = (Objective.MAX_LATENESS, Objective.MAKESPAN)
WITHOUT_DEADLINES = frozenset(
    {
        Feature.RELEASES,
        Feature.ZERO_DURATIONS,
        Feature.UNDATED_TASKS,
        Feature.JOB_COSTS,
        Feature.PRECEDENCES,
        Feature.DISJUNCTIVE_SETS,  # the machine implies them
    }
)
WITH_DEADLINES = WITHOUT_DEADLINES | {Feature.DEADLINES, Feature.PINS}
DEFAULT_RULES = frozenset({EDGE_FINDING})


def refusal(model: Model, allowed: Collection[Feature] = WITH_DEADLINES) -> str | None:
    """Why the model is not 1|r_j,prec|L_max with these features; None if it is."""
    reason = outside_class(model, OBJECTIVES, allowed)
    if reason is None and task_due_dates(model, model.objectives[0]).count(None) == model.size:
        return "no task has a due date"
    return reason


def rules_for(options: Options) -> frozenset[str]:
    return active_rules(DEFAULT_RULES, options.enabled, options.disabled)


def search(run: Run, algorithm: Callable[[Bracket, Effort], None]) -> None:
    """Let the algorithm narrow a bracket whose every change is passed on to the run."""
    effort = Effort(run.limits)
    translation = Translation(run.model, task_due_dates(run.model, run.objective), effort)
    if translation.cycle:
        run.prove_infeasible(translation.cycle)
        return

    def report(bracket: Bracket) -> None:
        if bracket.is_infeasible():
            run.prove_infeasible(translation.tasks_of(bracket.culprits) or None)
        elif len(bracket.order) and (run.upper is None or bracket.high < run.upper):
            run.offer(translation.schedule(bracket.order), bracket.high)
        if bracket.has_bound() and not run.infeasible:
            run.raise_bound(bracket.low)

    bracket = Bracket(translation.problem, report)
    catch_up(bracket, run)
    try:
        algorithm(bracket, effort)
    finally:
        _count(effort, run)


def catch_up(bracket: Bracket, run: Run) -> None:
    """Take over what the run knows from elsewhere: an initial schedule, or other workers."""
    if run.upper is not None:
        bracket.beat(run.upper)
    if run.lower is not None:
        bracket.raise_to(run.lower)


def _count(effort: Effort, run: Run) -> None:
    run.nodes += effort.nodes
    for tally in effort.tallies:
        if tally.calls:
            work = PropagatorStatistics(tally.calls, tally.prunings, tally.failures, tally.seconds())
            run.count(tally.name, work)
