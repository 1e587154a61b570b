"""The usual model for late tasks: choose those that are on time, and leave the others for afterwards."""

import copy

import attrs

from dueline.instances.entities import Objective
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule

# Any other field of a model must be empty, so that one added later is not overlooked.
_HARMLESS = frozenset(
    {"name", "names", "durations", "releases", "dues", "weights", "machines", "machine_of", "alternatives"}
    | {"jobs", "job_of", "families", "stated_objectives", "time_scale", "notes", "lineage"}
    | {"deadlines"}  # a column, which is looked into
)


def _late_tasks_can_wait(model: Model) -> bool:
    fields = (field.name for field in attrs.fields(Model) if not field.name.startswith("_"))
    return (
        model.objectives == (Objective.LATE_TASKS,)
        and not any(getattr(model, field) for field in fields if field not in _HARMLESS)
        and all(deadline is None for deadline in model.deadlines)
        and all(job.due is None for job in model.jobs)
        and not any(machine.no_idle for machine in model.machines)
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
        machines[task], duration = model.modes(task)[0]
        starts[task] = max(time, model.releases[task])
        ends[task] = time = starts[task] + duration
    return Schedule(model, starts, ends, machines)
