"""The peak loads of a schedule."""

from dueline.instances.constraints.resources import Resources
from dueline.instances.schedule import Schedule


def peaks_of(schedule: Schedule) -> tuple[int, ...]:
    """The greatest load on each resource, in the model's order of resources."""
    return tuple(
        max(
            (load for _, load in schedule.model.constraints.table(Resources).loads(schedule, resource.index)),
            default=0,
        )
        for resource in schedule.model.resources
    )
