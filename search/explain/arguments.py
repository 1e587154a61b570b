"""Reasons for infeasibility that need no search, and that a planner can check by hand."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from dueline.engine.limits import Limits
from dueline.instances.entities import NO_MACHINE, Resource
from dueline.instances.model import Model
from dueline.search.explain.phrases import Argument, between, lasting, needing, too_short
from dueline.search.explain.precedences import LongestPaths
from dueline.search.explain.windows import Window, windows_of
from dueline.search.one_machine.effort import ENDLESS, Effort
from dueline.search.one_machine.jobs import independent_jobs
from dueline.search.one_machine.ranked import Ranked

Windows = Mapping[int, Window]


def arguments(model: Model, limits: Limits) -> Iterator[Argument]:
    """The simplest come first."""
    windows = windows_of(model)
    yield from _lone_tasks(model, windows)
    if model.precedences and (paths := LongestPaths(model, windows, limits).argument()):
        yield paths
    for where, tasks in _exclusive_groups(model):
        yield from _overloads(model, windows, [task for task in tasks if task in windows], where, limits)
    for resource in model.resources:
        yield from _peaks(model, windows, resource)
        yield from _too_much_work(model, windows, resource)
    yield from _shortages(model, windows)


def _lone_tasks(model: Model, windows: Windows) -> Iterator[Argument]:
    show = model.time_scale.show_time
    for task, window in windows.items():
        if window.opening <= window.latest_start:
            continue
        name, pin, duration = model.names[task], model.pins.get(task), model.durations[task]
        if pin is not None and pin < model.releases[task]:
            sentence = f"{name} is pinned to {show(pin)}, before its release at {show(model.releases[task])}"
        elif window.closing < window.opening:
            sentence = (
                f"{name} cannot start before {show(window.opening)}, but must end by {show(window.closing)}"
            )
        else:
            sentence = (
                f"{name} needs {lasting(model, duration)} {too_short(model, window.opening, window.closing)}"
            )
        yield Argument([task], sentence)
    for resource, demands in zip(model.resources, model.demands, strict=True):
        for task, demand in demands.items():
            if demand > resource.capacity and task in windows and model.durations[task]:
                need = f"{model.names[task]} needs {demand} of {resource.name}"
                yield Argument([task], f"{need}, which has {resource.capacity}")


def _exclusive_groups(model: Model) -> Iterator[tuple[str, Sequence[int]]]:
    """The sets of tasks that run one at a time, each with the words that say where."""
    hosted: dict[int, list[int]] = {}
    for task, machine in enumerate(model.machine_of):
        hosted.setdefault(machine, []).append(task)
    hosted.pop(NO_MACHINE, None)
    for machine, tasks in hosted.items():
        yield f" on {model.machines[machine].name}" if len(model.machines) > 1 else "", tasks
    for group in model.no_overlaps:
        yield ", one task at a time,", group


def _overloads(
    model: Model, windows: Windows, tasks: list[int], where: str, limits: Limits
) -> Iterator[Argument]:
    tasks = [task for task in tasks if windows[task].closing < ENDLESS]
    openings, closings = [windows[task].opening for task in tasks], [windows[task].closing for task in tasks]
    durations = [model.durations[task] for task in tasks]
    ranked = Ranked(independent_jobs(openings, durations, closings), Effort(limits))
    if ranked.preemptive_bound() > 0:
        jobs = list(ranked.overloaded())
        guilty, work = [tasks[job] for job in jobs], sum(durations[job] for job in jobs)
        window = too_short(model, min(openings[job] for job in jobs), max(closings[job] for job in jobs))
        yield Argument(guilty, f"{needing(model, guilty)} {lasting(model, work)}{where} {window}")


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
    tasks = [task for task in demands if task in windows and windows[task].closing < ENDLESS]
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


def _shortages(model: Model, windows: Windows) -> Iterator[Argument]:
    for stock, amounts in zip(model.consumables, model.consumption, strict=True):
        times = [time for time, _ in stock.deliveries]
        delivered = [0, *accumulate(amount for _, amount in stock.deliveries)]
        users = sorted(windows.keys() & amounts.keys(), key=lambda task: (windows[task].latest_start, task))
        for count, used in enumerate(accumulate(amounts[task] for task in users), 1):
            time = windows[users[count - 1]].latest_start
            supply = delivered[bisect_right(times, time)]
            if used > supply:
                need = f"{needing(model, users[:count])} {used} of {stock.name}"
                if supply == delivered[-1]:
                    yield Argument(users[:count], f"{need}, but its deliveries come to {supply}")
                else:
                    when = model.time_scale.show_time(time)
                    yield Argument(
                        users[:count], f"{need} by {when}, but its deliveries until then come to {supply}"
                    )
                break
