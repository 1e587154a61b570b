"""The shops of Taillard, Benchmarks for basic scheduling problems (1993), rebuilt from his seeds.

`seed` is his time seed. His generator cannot start from 0, so 0 stands for its largest state.
"""

from dueline.instances.errors import ModelError
from dueline.instances.generators.shops import dimensions
from dueline.instances.model import Model
from dueline.instances.shops import shop
from dueline.instances.values import integer

_MODULUS = 2**31 - 1
_MULTIPLIER = 16807


class _Stream:
    """Lehmer's generator with the constants of Park and Miller."""

    def __init__(self, seed: int, what: str) -> None:
        if integer(seed, what, 0) >= _MODULUS:
            raise ModelError(f"{what} must be below {_MODULUS}, not {seed}")
        self.state = int(seed) or _MODULUS - 1

    def uniform(self, low: int, high: int) -> int:
        self.state = self.state * _MULTIPLIER % _MODULUS
        return low + self.state * (high - low + 1) // _MODULUS

    def durations(self, rows: int, columns: int) -> list[list[int]]:
        return [[self.uniform(1, 99) for _ in range(columns)] for _ in range(rows)]

    def route(self, machines: int) -> list[int]:
        order = list(range(machines))
        for step in range(machines):
            other = self.uniform(step, machines - 1)
            order[step], order[other] = order[other], order[step]
        return order


def taillard_job_shop(
    size: int, machines: int | None = None, *, seed: int = 0, machine_seed: int | None = None
) -> Model:
    """Taillard's job shop from his two seeds; ta01 is 15 by 15 with 840612802 and 398197754.

    Without a `machine_seed`, the routes continue the stream of the durations.
    """
    return _routed_shop("job", size, machines, seed, machine_seed)


def taillard_open_shop(
    size: int, machines: int | None = None, *, seed: int = 0, machine_seed: int | None = None
) -> Model:
    """Taillard's open shop from his two seeds; the first is 4 by 4 with 1166510396 and 164000672."""
    return _routed_shop("open", size, machines, seed, machine_seed)


def taillard_flow_shop(size: int, machines: int | None = None, *, seed: int = 0) -> Model:
    """Taillard's flow shop from his seed; the first is 20 by 5 with 873654221.

    Jobs may overtake each other here, so the optimum can be below the published one for permutations.
    """
    size, machines = dimensions(size, machines)
    by_machine = _Stream(seed, "seed").durations(machines, size)
    jobs = ([{host: row[job]} for host, row in enumerate(by_machine)] for job in range(size))
    return shop(f"taillard-flow-shop-{size}x{machines}-{seed}", machines, jobs, ordered=True)


def _routed_shop(kind: str, size: int, machines: int | None, seed: int, machine_seed: int | None) -> Model:
    size, machines = dimensions(size, machines)
    times = _Stream(seed, "seed")
    by_job = times.durations(size, machines)
    routes = times if machine_seed is None else _Stream(machine_seed, "machine_seed")
    jobs = ([{host: p} for host, p in zip(routes.route(machines), row, strict=True)] for row in by_job)
    return shop(f"taillard-{kind}-shop-{size}x{machines}-{seed}", machines, jobs, ordered=kind == "job")
