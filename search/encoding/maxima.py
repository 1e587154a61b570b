"""A maximum is a variable with an edge from the end of each task."""

from dueline.engine.vectors import INFINITY
from dueline.instances.objectives.maxima import Makespan, Maximum, MaxLateness, MaxTardiness
from dueline.propagators.cost_sum import CostSum
from dueline.search.encoding.posting import TERMS, Posting
from dueline.search.encoding.surrogates import post_workloads
from dueline.search.exact.precedence_graph import plain_arcs


@TERMS.enter(Makespan)
@TERMS.enter(MaxLateness)
def post(posting: Posting, term: Maximum) -> int:
    tasks, model = posting.tasks, posting.tasks.model
    dated = {task: due for task, due in enumerate(term.due_dates(model)) if due is not None}
    sure = (model.releases[task] - due for task, due in dated.items() if task not in model.optional)
    least = max(sure, default=0)
    worst: int = tasks.domains.new_variable(least, max(least, tasks.horizon - min(dated.values(), default=0)))
    # A task with a successor that is due no later cannot be the latest. Fewer edges make fewer events.
    covered = {
        arc.before
        for arc in plain_arcs(model)
        if model.durations[arc.after] and dated.get(arc.after, INFINITY) <= dated.get(arc.before, -INFINITY)
    }
    for task, due in dated.items():
        tasks.store.meter.spend(100)
        if task not in covered:
            tasks.separate(tasks.end[task], (worst, 0), -due, tasks.presence[task])
    post_workloads(posting, dated, worst)
    for members, work, guard in posting.busy_times:
        if dated.keys() >= set(members):
            opening, closing = min(model.releases[t] for t in members), max(dated[t] for t in members)
            tasks.separate((work, opening), (worst, 0), -closing, guard)
    return worst


@TERMS.enter(MaxTardiness)
def post_max_tardiness(posting: Posting, term: MaxTardiness) -> int:
    """The items of one weight share a variable for their tardiness."""
    tasks = posting.tasks
    items = [item for item in term.items(tasks.model) if item.weight and item.due < tasks.horizon]
    most = max((tasks.horizon - item.due for item in items), default=0)
    tardiness = {weight: tasks.domains.new_variable(0, most) for weight in sorted({i.weight for i in items})}
    worst: int = tasks.domains.new_variable(0, most * max(tardiness, default=0))
    for item in items:
        for task in item.tasks:
            tasks.separate(tasks.end[task], (tardiness[item.weight], 0), -item.due, tasks.presence[task])
    for weight, view in tardiness.items():
        rule = CostSum(tasks.store, worst, 0, [(view, 0, weight)], INFINITY)
        tasks.store.add_propagator(rule, rule.views())
    return worst
