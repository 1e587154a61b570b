"""New models made from existing ones. They keep task names, so rules and schedules carry over."""

from collections.abc import Iterable

from dueline.instances.model import Model

_COLUMNS = ("names", "durations", "releases", "dues", "deadlines", "weights", "machine_of", "job_of")
_BY_TASK = ("multi_mode", "families", "earliness_weights", "arrivals")
_MARKS = ("optional", "pausing", "detailed")


def copy_of(model: Model) -> Model:
    """A model that can be changed without changing this one."""
    twin = _without_tasks(model)
    for field in (*_COLUMNS, *_BY_TASK, *_MARKS, "propagators"):
        setattr(twin, field, getattr(model, field).copy())
    twin.constraints = model.constraints.copy(model.size)
    return twin


def restricted_to(model: Model, tasks: Iterable[int]) -> Model:
    """The model with only the tasks at these indexes, in this order.

    Each constraint says what is left of it. A user's rule is kept only if all its tasks are.
    """
    place = {old: new for new, old in enumerate(tasks)}
    part = _without_tasks(model)
    for column in _COLUMNS:
        values = getattr(model, column)
        setattr(part, column, [values[old] for old in place])
    for table in _BY_TASK:
        setattr(part, table, {place[t]: value for t, value in getattr(model, table).items() if t in place})
    for marked in _MARKS:
        setattr(part, marked, {place[task] for task in getattr(model, marked) if task in place})
    part.constraints = model.constraints.changed(lambda record: record.in_part(model, place))
    part.stated_objectives = tuple(goal.restricted(place) for goal in model.objectives)
    part.propagators = [
        rule for rule in model.propagators if all(model.index_of(task) in place for task in rule.tasks)
    ]
    return part


def _without_tasks(model: Model) -> Model:
    bare = Model(model.name)
    bare.machines, bare.jobs, bare.notes = model.machines.copy(), model.jobs.copy(), list(model.notes)
    bare.stated_objectives = model.objectives
    bare.time_scale = model.time_scale
    bare.lineage = model.lineage
    return bare
