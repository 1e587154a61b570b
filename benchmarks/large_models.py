"""Large models of every kind, and of every class that has an algorithm of its own."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import isqrt
from random import Random

import dueline
from dueline import generators

_MACHINES = 100
_FAMILIES = 10


class _Cooling(dueline.Propagator):
    """The second task starts a while after the first ends."""

    def propagate(self, store):
        first, second = self.tasks
        store.set_earliest_start(second, store.earliest_end(first) + 5)


def _shop(size: int, objective: str = "makespan", *, optional: bool = False) -> dueline.Model:
    """A job shop of ten operations a job, with families, weights and due dates. Every other job may pause."""
    model, random = dueline.Model(), Random(0)
    machines = [model.add_machine(f"M{number}") for number in range(_MACHINES)]
    for number in range(size // 10):
        due = random.randint(0, size // 2)
        job = model.add_job(
            f"J{number}", due=due, deadline=due if optional else None, weight=random.randint(1, 9)
        )
        traits = {"job": job, "family": f"F{number % _FAMILIES}", "pauses": number % 2, "optional": optional}
        route = random.sample(machines, 10)
        model.add_chain(
            [model.add_task(f"{number} {m.name}", random.randint(1, 99), m, **traits) for m in route]
        )
    model.minimize(objective)
    return model


def _with_setups(model: dueline.Model) -> dueline.Model:
    random = Random(0)
    for machine in model.machines:
        for before in range(_FAMILIES):
            for after in range(_FAMILIES):
                model.add_setup(machine, f"F{before}", f"F{after}", random.randint(1, 30) * (before != after))
    return model


def _with_breaks(model: dueline.Model) -> dueline.Model:
    for machine in model.machines:
        model.add_break(machine, 960, 1440, every=1440)
    return model


def _with_rule(model: dueline.Model) -> dueline.Model:
    model.add_propagator(_Cooling(model.tasks[:2]))
    return model


def _one_machine(size: int, lags: bool) -> dueline.Model:
    model, random = dueline.Model(), Random(0)
    machine = model.add_machine("machine")
    for number in range(size):
        release, family = random.randint(0, 50 * size), f"F{number % _FAMILIES}"
        due = release + random.randint(0, 2 * size)
        model.add_task(str(number), random.randint(1, 99), machine, release=release, due=due, family=family)
    if not lags:
        return _with_setups(model)
    in_turn = sorted(model.tasks, key=lambda task: model.releases[task.index])
    for before, after in list(pairwise(in_turn))[::2]:
        model.add_precedence(before, after, random.randint(1, 200), max_lag=400)
    return model


def _columns(size: int, objective: str, **columns: Callable[[int], int]) -> dueline.Model:
    """One machine, each column given as a function of the job's number."""
    model = dueline.single_machine(**{name: map(value, range(size)) for name, value in columns.items()})
    model.minimize(objective)
    return model


def _scattered(job: int) -> int:
    return 1 + job * job % 97


def _under(objective: str, model: dueline.Model) -> dueline.Model:
    model.minimize(objective)
    return model


def _supplied(size: int) -> dueline.Model:
    model = dueline.Model()
    machine, stock = model.add_machine("machine"), model.add_consumable("stock", {0: size, 2 * size: size})
    for job in range(size):
        model.add_task(str(job), 3, machine, due=job, consumes={stock: 1 + 2 * job // size})
    return _under("tardiness", model)


KINDS: dict[str, Callable[[int], dueline.Model]] = {
    "job shop": lambda size: generators.job_shop(isqrt(size)),
    "flexible shop": lambda size: generators.flexible_shop(size // 20, 20),
    "project": generators.project,
    "setups": lambda size: _with_setups(_shop(size)),
    "calendars": lambda size: _with_breaks(_shop(size)),
    "tardiness": partial(_shop, objective="tardiness"),
    "late tasks": partial(_shop, objective="late-tasks"),
    "completion": partial(_shop, objective="completion"),
    "skipped tasks": partial(_shop, objective="skipped-tasks", optional=True),
    "a user's rule": lambda size: _with_rule(generators.job_shop(isqrt(size))),
    "job shop of 20 machines": lambda size: generators.job_shop(size // 100, 20),
    "one machine, lags": lambda size: _one_machine(size // 20, lags=True),
    "one machine, setups": lambda size: _one_machine(size // 20, lags=False),
    "one machine": lambda size: generators.lateness_l(10 * size),
}
"""Models for the general algorithms, by a size that is the number of tasks in most."""

CLASSES: dict[str, Callable[[int], dueline.Model]] = {
    "one machine": generators.lateness_l,
    "slack class": generators.slack_class,
    "Hoogeveen's class": lambda size: _columns(
        size, "max-lateness", duration=_scattered, release=lambda j: 40 * j, due=lambda j: 40 * j + 1
    ),
    "close due dates": lambda size: _columns(
        size, "max-lateness", duration=_scattered, release=lambda j: 40 * j, due=lambda j: _scattered(j) // 2
    ),
    "spaced due dates": lambda size: _columns(
        size, "max-lateness", duration=_scattered, release=lambda j: 40 * (size - j), due=lambda j: 100 * j
    ),
    "reversed class": generators.reversed_class,
    "weighted late jobs": generators.late_jobs_s,
    "late jobs": lambda size: _under("late-tasks", generators.potts_van_wassenhove(size)),
    "total tardiness": generators.potts_van_wassenhove,
    "tardiness, spaced": lambda size: _columns(size, "tardiness", duration=_scattered, due=lambda j: 100 * j),
    "tardiness, one due date": lambda size: _columns(size, "tardiness", duration=_scattered, due=lambda j: 0),
    "tardiness, opposed": lambda size: _columns(
        size, "tardiness", duration=lambda j: 2 * size - j, due=lambda j: size * size // 2 + j
    ),
    "equal durations": lambda size: _columns(
        size, "tardiness", duration=lambda j: 3, due=lambda j: j, weight=_scattered
    ),
    "one consumable": _supplied,
    "unit jobs": lambda size: generators.unit_jobs(max(1, size // 500), machines=3, density=0.05),
    "no-idle triples": lambda size: generators.no_idle_triples(size // 10),
}
"""Each algorithm with a class of its own accepts one of these, at least at a smaller size."""
