"""Each objective as a CP-SAT expression. It never understates a schedule's value, and can always equal it."""

from ortools.sat.python.cp_model import LinearExpr, LinearExprT

from dueline.instances.entities import Link, Objective
from dueline.reference.terms import Term, terms_of
from dueline.reference.variables import CpSatModel


def add_cost(cp: CpSatModel, objective: Objective) -> LinearExpr:
    terms = _without_followed_tasks(cp, terms_of(cp.problem, objective))
    if objective in (Objective.MAKESPAN, Objective.MAX_LATENESS):
        return _maximum(cp, terms)
    cost_of = {
        Objective.TARDINESS: _tardiness,
        Objective.COMPLETION: _completion,
        Objective.LATE_TASKS: _late,
        Objective.SKIPPED_TASKS: _skipped,
    }[objective]
    costs = []
    for term in terms:
        cp.poll()
        costs.append(term.weight * cost_of(cp, term) if term.weight else 0)
    return LinearExpr.sum(costs)


def _without_followed_tasks(cp: CpSatModel, terms: list[Term]) -> list[Term]:
    """Of a job's tasks, only those that can be its last matter."""
    problem = cp.problem
    later: dict[int, list[int]] = {}
    for arc in problem.precedences:
        ends_later = arc.link is Link.END_START and arc.lag >= 0 and problem.durations[arc.after] > 0
        if ends_later and arc.after not in problem.optional:
            later.setdefault(arc.before, []).append(arc.after)

    def last_tasks(tasks: tuple[int, ...]) -> tuple[int, ...]:
        members = set(tasks)
        last = tuple(task for task in tasks if members.isdisjoint(later.get(task, ())))
        # A cycle can hide the tasks that are sure to run.
        return tasks if problem.optional.issuperset(last) else last

    return [term._replace(tasks=last_tasks(term.tasks)) for term in terms] if later else terms


def _may_be_skipped(cp: CpSatModel, term: Term) -> bool:
    return cp.problem.optional.issuperset(term.tasks)


def _maximum(cp: CpSatModel, terms: list[Term]) -> LinearExpr:
    dated = [(task, term.due) for term in terms for task in term.tasks]
    sure = [cp.problem.releases[task] - due for task, due in dated if not cp.when(task)]
    low = max(sure, default=0)
    return _largest(cp, dated, low, max([low, *(cp.horizon - due for _, due in dated)]))


def _largest(cp: CpSatModel, dated: list[tuple[int, int]], low: int, high: int) -> LinearExpr:
    """A variable no less than `low`, nor than end - due for each (task, due) that runs."""
    largest = cp.model.new_int_var(low, high, "")
    if cp.when(*(task for task, _ in dated)):
        for task, due in dated:
            cp.model.add(largest >= cp.ends[task] - due).only_enforce_if(cp.when(task))
    else:
        cp.model.add_max_equality(largest, [low, *(cp.ends[task] - due for task, due in dated)])
    return largest


def _tardiness(cp: CpSatModel, term: Term) -> LinearExprT:
    return _largest(cp, [(task, term.due) for task in term.tasks], 0, max(0, cp.horizon - term.due))


def _completion(cp: CpSatModel, term: Term) -> LinearExprT:
    if len(term.tasks) == 1 and not _may_be_skipped(cp, term):
        return cp.ends[term.tasks[0]]
    end = _largest(cp, [(task, 0) for task in term.tasks], min(0, cp.origin), max(0, cp.horizon))
    if _may_be_skipped(cp, term):
        cp.model.add(end == 0).only_enforce_if([~present for present in cp.when(*term.tasks)])
    return end


def _late(cp: CpSatModel, term: Term) -> LinearExprT:
    late = cp.model.new_bool_var("")
    for task in term.tasks:
        cp.model.add(cp.ends[task] <= term.due).only_enforce_if([~late, *cp.when(task)])
    if _may_be_skipped(cp, term):
        cp.model.add_bool_or([late, *cp.when(*term.tasks)])
    return late


def _skipped(cp: CpSatModel, term: Term) -> LinearExprT:
    return 1 - cp.presences[term.tasks[0]]
