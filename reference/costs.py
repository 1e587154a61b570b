"""Each objective as a CP-SAT expression. It never understates a schedule's value, and can always equal it."""

from ortools.sat.python.cp_model import LinearExpr, LinearExprT

from dueline.instances.entities import Link, Objective
from dueline.instances.objectives import Item, counted_items
from dueline.reference.variables import CpSatModel


def add_cost(cp: CpSatModel, objective: Objective) -> LinearExpr:
    items = counted_items(cp.problem, objective)
    if objective is Objective.MAKESPAN and items:
        items = [Item(tuple(range(cp.problem.size)), 0, 1)]
    items = _without_followed_tasks(cp, items)
    if objective.is_maximum:
        return _maximum(cp, items)
    term = {
        Objective.TARDINESS: _tardiness,
        Objective.COMPLETION: _completion,
        Objective.LATE_TASKS: _late,
        Objective.SKIPPED_TASKS: _skipped,
    }[objective]
    terms = []
    for item in items:
        cp.poll()
        terms.append(item.weight * term(cp, item) if item.weight else 0)
    return LinearExpr.sum(terms)


def _without_followed_tasks(cp: CpSatModel, items: list[Item]) -> list[Item]:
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

    return [item._replace(tasks=last_tasks(item.tasks)) for item in items] if later else items


def _may_be_skipped(cp: CpSatModel, item: Item) -> bool:
    return cp.problem.optional.issuperset(item.tasks)


def _maximum(cp: CpSatModel, items: list[Item]) -> LinearExpr:
    dated = [(task, item.due) for item in items for task in item.tasks]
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


def _tardiness(cp: CpSatModel, item: Item) -> LinearExprT:
    return _largest(cp, [(task, item.due) for task in item.tasks], 0, max(0, cp.horizon - item.due))


def _completion(cp: CpSatModel, item: Item) -> LinearExprT:
    if len(item.tasks) == 1 and not _may_be_skipped(cp, item):
        return cp.ends[item.tasks[0]]
    end = _largest(cp, [(task, 0) for task in item.tasks], min(0, cp.origin), max(0, cp.horizon))
    if _may_be_skipped(cp, item):
        cp.model.add(end == 0).only_enforce_if([~present for present in cp.when(*item.tasks)])
    return end


def _late(cp: CpSatModel, item: Item) -> LinearExprT:
    late = cp.model.new_bool_var("")
    for task in item.tasks:
        cp.model.add(cp.ends[task] <= item.due).only_enforce_if([~late, *cp.when(task)])
    if _may_be_skipped(cp, item):
        cp.model.add_bool_or([late, *cp.when(*item.tasks)])
    return late


def _skipped(cp: CpSatModel, item: Item) -> LinearExprT:
    return 1 - cp.presences[item.tasks[0]]
