"""The usual model for late tasks: choose those that are on time, and leave the others for afterwards."""

from dueline.instances.derive import copy_of
from dueline.instances.entities import Objective
from dueline.instances.features import Feature, outside_class
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule

_HARMLESS = (
    Feature.SEVERAL_MACHINES,
    Feature.FREE_TASKS,
    Feature.RELEASES,
    Feature.ZERO_DURATIONS,
    Feature.UNDATED_TASKS,
    Feature.WEIGHTS,
    Feature.ALTERNATIVES,
)


def on_time_model(model: Model) -> Model | None:
    """A model with the same optimum that skips the late tasks; None unless they can always wait."""
    if outside_class(model, [Objective.LATE_TASKS], _HARMLESS):
        return None
    selection = copy_of(model)
    selection.optional = set(range(model.size))
    selection.deadlines = list(model.dues)
    selection.weights = [0 if due is None else w for due, w in zip(model.dues, model.weights, strict=True)]
    selection.minimize(Objective.SKIPPED_TASKS)
    return selection


def with_late_tasks(model: Model, on_time: Schedule) -> Schedule:
    """The schedule of `model` that runs the skipped tasks one by one after all the others."""
    starts, ends, machines = list(on_time.starts), list(on_time.ends), list(on_time.machines)
    time = max(
        (end for task, end in enumerate(ends) if task not in on_time.skipped), default=min(model.releases)
    )
    for task in sorted(on_time.skipped):
        machines[task], duration = model.modes(task)[0]
        starts[task] = max(time, model.releases[task])
        ends[task] = time = starts[task] + duration
    return Schedule(model, starts, ends, machines)
