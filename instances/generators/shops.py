"""Random shops, minimising the makespan. `size` counts jobs, and is also the default number of machines."""

from collections.abc import Mapping

from dueline.instances.generators.draws import positive, sample, source, uniform
from dueline.instances.model import Model
from dueline.instances.shops import shop

Operation = Mapping[int, int]
"""The duration on each machine, by index, that can run it."""


def job_shop(size: int, machines: int | None = None, *, seed: int = 0, max_duration: int = 99) -> Model:
    """A job shop: each job visits every machine once, in a random order of its own."""
    return _random_shop("job-shop", size, machines, seed, max_duration, shuffled=True, ordered=True)


def flow_shop(size: int, machines: int | None = None, *, seed: int = 0, max_duration: int = 99) -> Model:
    """A flow shop: all jobs visit the machines in one order, and may overtake each other."""
    return _random_shop("flow-shop", size, machines, seed, max_duration, shuffled=False, ordered=True)


def open_shop(size: int, machines: int | None = None, *, seed: int = 0, max_duration: int = 99) -> Model:
    """An open shop: each job visits every machine once, in any order."""
    return _random_shop("open-shop", size, machines, seed, max_duration, shuffled=False, ordered=False)


def flexible_shop(
    size: int, machines: int | None = None, *, seed: int = 0, choices: int = 3, max_duration: int = 99
) -> Model:
    """A flexible job shop: each operation may run on up to `choices` machines, at different speeds."""
    size, machines = dimensions(size, machines)
    random, longest = source(seed), positive(max_duration, "max_duration")
    most = min(positive(choices, "choices"), machines)

    def operation() -> Operation:
        hosts = sample(random, machines, uniform(random, 1, most))
        return {host: uniform(random, 1, longest) for host in sorted(hosts)}

    jobs = ([operation() for _ in range(machines)] for _ in range(size))
    return shop(f"flexible-shop-{size}x{machines}-{seed}", machines, jobs, ordered=True)


def dimensions(size: int, machines: int | None) -> tuple[int, int]:
    size = positive(size, "size")
    return size, size if machines is None else positive(machines, "machines")


def _random_shop(
    kind: str, size: int, machines: int | None, seed: int, max_duration: int, *, shuffled: bool, ordered: bool
) -> Model:
    size, machines = dimensions(size, machines)
    random, longest = source(seed), positive(max_duration, "max_duration")
    routes = (sample(random, machines, machines) if shuffled else range(machines) for _ in range(size))
    jobs = ([{host: uniform(random, 1, longest)} for host in route] for route in routes)
    return shop(f"{kind}-{size}x{machines}-{seed}", machines, jobs, ordered=ordered)
