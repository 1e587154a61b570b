"""The peak loads of a schedule."""

from dueline.instances.checker import resource_use
from dueline.instances.schedule import Schedule


def peaks_of(schedule: Schedule) -> tuple[int, ...]:
    """The greatest load on each resource, in the model's order of resources."""
    return tuple(
        max((load for _, load in resource_use(schedule, resource.index)), default=0)
        for resource in schedule.model.resources
    )
