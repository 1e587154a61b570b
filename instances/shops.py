"""A shop from the routes of its jobs."""

from collections.abc import Iterable, Mapping

from dueline.instances.entities import Task
from dueline.instances.model import Model

Route = Iterable[Mapping[int, int]]
"""For each operation of a job, its duration on each machine that can run it."""


def shop(
    name: str,
    machines: int,
    routes: Iterable[Route],
    *,
    ordered: bool = True,
    first: int = 0,
    first_name: int = 1,
) -> Model:
    """The routes number the machines from `first`, and their names from `first_name`."""
    model = Model(name)
    hosts = {first + place: model.add_machine(f"M{first_name + place}") for place in range(machines)}
    for number, route in enumerate(routes, 1):
        job = model.add_job(f"J{number}")
        tasks = [
            model.add_task(f"J{number}.{step}", machines={hosts[m]: p for m, p in modes.items()}, job=job)
            for step, modes in enumerate(route, 1)
        ]
        add_operations(model, tasks, ordered=ordered)
    return model


def add_operations(model: Model, tasks: Iterable[Task | str], *, ordered: bool) -> None:
    """A job's operations run one at a time: as listed or, in an open shop, in any order."""
    (model.add_chain if ordered else model.add_no_overlap)(tasks)
