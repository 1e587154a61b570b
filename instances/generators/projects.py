"""Random projects: precedences and shared resources, minimising the makespan."""

from random import Random

from dueline.instances.generators.draws import positive, sample, source, uniform, within
from dueline.instances.model import Model
from dueline.instances.values import integer

_LARGEST_DEMAND = 10


def project(
    size: int,
    *,
    seed: int = 0,
    resources: int = 4,
    capacity: int = 20,
    resource_factor: float = 0.5,
    max_predecessors: int = 3,
    max_duration: int = 10,
) -> Model:
    """A project whose tasks follow a few earlier ones and share resources.

    A task needs each resource with probability `resource_factor`, and then 1 to 10 units of it, or at
    most its `capacity`.
    """
    size, random = positive(size, "size"), source(seed)
    share = within(resource_factor, "resource_factor", 0, 1)
    most, longest = integer(max_predecessors, "max_predecessors", 0), positive(max_duration, "max_duration")
    largest = min(positive(capacity, "capacity"), _LARGEST_DEMAND)
    model = Model(f"project-{size}-{seed}")
    pools = [model.add_resource(f"R{n + 1}", capacity) for n in range(integer(resources, "resources", 0))]
    for task in range(size):
        demands = {pool: uniform(random, 1, largest) for pool in pools if random.random() < share}
        added = model.add_task(str(task + 1), uniform(random, 1, longest), demands=demands)
        for before in _predecessors(random, task, most):
            model.add_precedence(model.names[before], added)
    return model


def _predecessors(random: Random, task: int, most: int) -> list[int]:
    """Drawn from the recent tasks, so that a long project grows longer rather than wider."""
    reach = min(task, 10 * most)
    count = min(reach, uniform(random, 0, most))
    return sorted(task - 1 - back for back in sample(random, reach, count))
