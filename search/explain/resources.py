"""Arguments from a shared resource: a task that needs too much, a peak, or too much work."""

from collections.abc import Iterator

from dueline.engine.vectors import INFINITY
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import Resource
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument, between, lasting, needing
from dueline.search.explain.windows import Windows


@ARGUMENTS.enter(Resources)
def arguments(model: Model, windows: Windows, table: Resources) -> Iterator[Argument]:
    for resource, demands in zip(table.resources, table.demands, strict=True):
        for task, demand in demands.items():
            if demand > resource.capacity and task in windows and model.durations[task]:
                need = f"{model.names[task]} needs {demand} of {resource.name}"
                yield Argument([task], f"{need}, which has {resource.capacity}")
    for resource in table.resources:
        yield from _peaks(model, windows, resource)
        yield from _too_much_work(model, windows, resource)


def _peaks(model: Model, windows: Windows, resource: Resource) -> Iterator[Argument]:
    """Each task surely runs from its latest start to its earliest end."""
    demands = model.demands[resource.index]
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
            yield Argument(sorted(running), f"{need} at {when}, but it has {resource.capacity}")
            return


def _too_much_work(model: Model, windows: Windows, resource: Resource) -> Iterator[Argument]:
    demands = model.demands[resource.index]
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
            supply = f"its capacity of {resource.capacity} gives {model.time_scale.show_duration(room)}"
            yield Argument(tasks, f"{need} {between(model, begin, end)}, where {supply}")
