"""The peak loads of a schedule."""

from dueline.instances.constraints.resources import Resources
from dueline.instances.schedule import Schedule


def peaks_of(schedule: Schedule) -> tuple[int, ...]:
    """The greatest load on each resource, in the model's order of resources."""
    model, table = schedule.model, schedule.model.constraints.table(Resources)
    loads = (table.loads(model, schedule, resource.index) for resource in model.resources)
    return tuple(max((load for _, load in steps), default=0) for steps in loads)
