"""A variable that is at least the value of an objective."""

from dueline.engine.literals import TRUE, negated
from dueline.engine.vectors import INFINITY
from dueline.instances.entities import Link, Objective
from dueline.instances.objectives import Item, counted_items, task_due_dates
from dueline.propagators.cost_sum import CostSum
from dueline.search.encoding.variables import Point, TaskVariables


def post_objective(tasks: TaskVariables, objective: Objective) -> int:
    """Returns the variable's view."""
    if objective.is_maximum:
        return _post_maximum(tasks, task_due_dates(tasks.model, objective))
    domains = tasks.domains
    terms, constant = [], 0
    for item in counted_items(tasks.model, objective):
        tasks.store.meter.spend(150 * len(item.tasks))
        if item.weight and objective is Objective.SKIPPED_TASKS:
            terms.append((negated(tasks.presence[item.tasks[0]]), 0, item.weight))
        elif item.weight:
            view, offset = _item_end(tasks, item, objective)
            threshold = domains.root[view] if objective is Objective.COMPLETION else item.due - offset
            constant += item.weight * (threshold + offset - item.due)
            terms.append((view, threshold, item.weight))
    cap = 1 if objective in (Objective.LATE_TASKS, Objective.SKIPPED_TASKS) else INFINITY
    most = sum(
        weight * min(cap, max(0, domains.upper(view) - threshold)) for view, threshold, weight in terms
    )
    total: int = domains.new_variable(constant, constant + most)
    rule = CostSum(tasks.store, total, constant, terms, cap)
    tasks.store.add_propagator(rule, rule.views())
    return total


def _post_maximum(tasks: TaskVariables, dues: list[int | None]) -> int:
    model = tasks.model
    dated = {task: due for task, due in enumerate(dues) if due is not None}
    sure = (model.releases[task] - due for task, due in dated.items() if task not in model.optional)
    least = max(sure, default=0)
    worst: int = tasks.domains.new_variable(least, max(least, tasks.horizon - min(dated.values(), default=0)))
    # A task with a successor that is due no later cannot be the latest. Fewer edges make fewer events.
    covered = {
        arc.before
        for arc in model.precedences
        if arc.link is Link.END_START
        and arc.lag >= 0
        and arc.after not in model.optional
        and model.durations[arc.after]
        and dated.get(arc.after, INFINITY) <= dated.get(arc.before, -INFINITY)
    }
    for task, due in dated.items():
        tasks.store.meter.spend(100)
        if task not in covered:
            tasks.separate(tasks.end[task], (worst, 0), -due, tasks.presence[task])
    return worst


def _item_end(tasks: TaskVariables, item: Item, objective: Objective) -> Point:
    """The end of a task or job; if all of it is skipped, a time that costs what skipping does."""
    presence = [tasks.presence[task] for task in item.tasks]
    if presence == [TRUE]:
        return tasks.end[item.tasks[0]]
    skipped = item.due + (objective is Objective.LATE_TASKS)
    earliest = min(tasks.model.releases[task] for task in item.tasks)
    end = (tasks.domains.new_variable(min(earliest, skipped), max(tasks.horizon, skipped)), 0)
    for task in item.tasks:
        tasks.separate(tasks.end[task], end, 0, tasks.presence[task])
    tasks.store.add_clause([(end[0], skipped), *((boolean, 1) for boolean in presence)])
    return end
