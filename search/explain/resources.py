"""Arguments from a shared resource: a task that needs too much, a peak, or too much work."""

from collections.abc import Iterator
from typing import NamedTuple

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import Resource
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument, between, lasting, needing
from dueline.search.explain.windows import Windows


class _Crew(NamedTuple):
    """What holds of a resource at all times."""

    name: str
    capacity: int
    size: str  # the capacity in words
    demands: dict[int, int]


@ARGUMENTS.enter(Resources)
def arguments(model: Model, windows: Windows, table: Resources) -> Iterator[Argument]:
    crews = [_crew(model, table, resource) for resource in table.resources]
    for crew in crews:
        for task, demand in crew.demands.items():
            if demand > crew.capacity and task in windows and model.durations[task]:
                need = f"{model.names[task]} needs {demand} of {crew.name}"
                yield Argument([task], f"{need}, which has {crew.size}")
    for crew in crews:
        yield from _peaks(model, windows, crew)
        yield from _too_much_work(model, windows, crew)


def _crew(model: Model, table: Resources, resource: Resource) -> _Crew:
    most = table.greatest_capacity(resource)
    size = f"at most {most}" if resource.index in table.changes else str(most)
    return _Crew(resource.name, most, size, table.held_throughout(model, resource.index))


def _peaks(model: Model, windows: Windows, resource: _Crew) -> Iterator[Argument]:
    """Each task surely runs from its latest start to its earliest end."""
    demands = resource.demands
    changes = []
    for task in windows.keys() & demands.keys():
        begin, end = windows[task].latest_start, windows[task].opening + model.durations[task]
        if begin < end:
            changes += [(begin, demands[task], task), (end, -demands[task], task)]
    running: set[int] = set()
    load = 0
    for time, change, task in sorted(changes):
        running ^= {task}
        load += change
        if load > resource.capacity:
            need = f"{needing(model, sorted(running))} {load} of {resource.name}"
            when = model.time_scale.show_time(time)
            yield Argument(sorted(running), f"{need} at {when}, but it has {resource.size}")
            return


def _too_much_work(model: Model, windows: Windows, resource: _Crew) -> Iterator[Argument]:
    demands = resource.demands
    tasks = [task for task in demands if task in windows and windows[task].closing < INFINITY]
    work = sum(demands[task] * model.durations[task] for task in tasks)
    if work:
        begin, end = (
            min(windows[task].opening for task in tasks),
            max(windows[task].closing for task in tasks),
        )
        room = resource.capacity * (end - begin)
        if work > room:
            need = f"{needing(model, tasks)} {lasting(model, work)} of work from {resource.name}"
            supply = f"its capacity of {resource.size} gives {model.time_scale.show_duration(room)}"
            yield Argument(tasks, f"{need} {between(model, begin, end)}, where {supply}")
