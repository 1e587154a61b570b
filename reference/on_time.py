"""The usual model for late tasks: choose those that are on time, and leave the others for afterwards."""

import copy

from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.schedule import Schedule


def _late_tasks_can_wait(model: Model) -> bool:
    return (
        model.objectives == (Objective.LATE_TASKS,)
        and not (model.optional or model.detailed or model.propagators or any(model.constraints.by_kind()))
        and all(deadline is None for deadline in model.deadlines)
        and all(job.due is None for job in model.jobs)
    )


def on_time_model(model: Model) -> Model | None:
    """A model with the same optimum that skips the late tasks; None unless they can always wait."""
    if not _late_tasks_can_wait(model):
        return None
    selection = copy.copy(model)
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
        mode = model.modes_of(task)[0]
        machines[task] = mode.machine
        starts[task] = max(time, model.releases[task])
        ends[task] = time = starts[task] + mode.duration
    return Schedule(model, starts, ends, machines)
