"""Instances of the special classes that the dedicated algorithms solve."""

from dueline.instances.columns import single_machine
from dueline.instances.errors import ModelError
from dueline.instances.generators.draws import positive, sample, source, uniform, uniform_column, within
from dueline.instances.model import Model
from dueline.instances.shops import add_operations
from dueline.instances.values import integer


def slack_class(size: int, *, seed: int = 0, max_duration: int = 100) -> Model:
    """One machine where a task that is due later never has more slack."""
    size, random = positive(size, "size"), source(seed)
    durations = uniform_column(random, size, 1, positive(max_duration, "max_duration"))
    dues = sorted(uniform_column(random, size, 0, sum(durations) // 2))
    slacks = sorted(uniform_column(random, size, 0, sum(durations) // 4), reverse=True)
    releases = [due - slack - duration for due, slack, duration in zip(dues, slacks, durations, strict=True)]
    origin = min(releases)
    model = single_machine(
        release=[time - origin for time in releases], duration=durations, due=[due - origin for due in dues]
    )
    model.name = f"slack-class-{size}-{seed}"
    return model


def reversed_class(size: int, *, seed: int = 0, max_duration: int = 100) -> Model:
    """One machine where a task that is due later is never released later, so the windows are nested."""
    size, random = positive(size, "size"), source(seed)
    durations = uniform_column(random, size, 1, positive(max_duration, "max_duration"))
    middle = sum(durations) // 2
    releases = sorted(uniform_column(random, size, 0, middle), reverse=True)
    dues = sorted(uniform_column(random, size, middle, 2 * middle))
    model = single_machine(release=releases, duration=durations, due=dues)
    model.name = f"reversed-class-{size}-{seed}"
    return model


def unit_jobs(size: int, *, seed: int = 0, machines: int = 2, density: float = 0.45) -> Model:
    """Unit tasks with precedences on identical machines.

    Each task follows each earlier one with probability `density`; implied precedences are left out.
    """
    size, random, density = positive(size, "size"), source(seed), within(density, "density", 0, 1)
    model = Model(f"unit-jobs-{size}-{machines}-{seed}")
    hosts = [model.add_machine(f"M{number + 1}") for number in range(positive(machines, "machines"))]
    ancestors: list[int] = []  # as bit sets
    for task in range(size):
        added, reached = model.add_task(str(task + 1), 1, machines=hosts), 0
        for before in reversed(range(task)):
            if random.random() < density and not reached >> before & 1:
                model.add_precedence(model.names[before], added)
                reached |= ancestors[before] | 1 << before
        ancestors.append(reached)
    return model


def resource_peaks(
    size: int, *, seed: int = 0, resources: int = 2, max_duration: int = 3, max_demand: int = 4
) -> Model:
    """Independent tasks that share resources, for the front of the makespan against the peaks.

    Each capacity exceeds the greatest demand by up to one and a half times `max_demand`.
    """
    size, random, most = positive(size, "size"), source(seed), positive(max_demand, "max_demand")
    model = Model(f"resource-peaks-{size}-{resources}-{seed}")
    needs = {}
    for number in range(positive(resources, "resources")):
        amounts = uniform_column(random, size, 0, most)
        needs[model.add_resource(f"R{number + 1}", max(amounts) + uniform(random, 0, 3 * most // 2))] = (
            amounts
        )
    for task, duration in enumerate(uniform_column(random, size, 1, positive(max_duration, "max_duration"))):
        model.add_task(str(task + 1), duration, demands={pool: need[task] for pool, need in needs.items()})
    return model


def no_idle_triples(size: int, *, seed: int = 0, spare_jobs: int = 0) -> Model:
    """Machines that each do three unit operations without idling, all within five slots.

    The operations of `size` machines are dealt from five copies each of `size + spare_jobs` jobs. With few
    spare jobs some instances are infeasible, and with a negative number all are.
    """
    size, random = positive(size, "size"), source(seed)
    jobs = size + integer(spare_jobs, "spare_jobs")
    if 5 * jobs < 3 * size:
        raise ModelError(f"spare_jobs leaves {jobs} jobs, too few for the {3 * size} operations")
    dealt = [card // 5 for card in sample(random, 5 * jobs, 3 * size)]
    model = Model(f"no-idle-triples-{size}-{seed}")
    hosts = [model.add_machine(f"M{number + 1}", no_idle=True) for number in range(size)]
    groups: dict[int, list[str]] = {}
    for place, job in enumerate(dealt):
        group = groups.setdefault(job, [])
        group.append(f"J{job + 1}.{len(group) + 1}")
        model.add_task(group[-1], 1, hosts[place // 3], deadline=5, job=f"J{job + 1}")
    for group in groups.values():
        add_operations(model, group, ordered=False)
    return model
