"""Reasons for infeasibility that need no search, and that a planner can check by hand."""

from collections.abc import Collection, Iterator, Sequence

from dueline.engine.limits import Limits
from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import Topic, disjunctive_sets, shared_machines, stated_or_implied
from dueline.instances.constraints.precedence import Precedence
from dueline.instances.entities import NO_MACHINE
from dueline.instances.model import Model
from dueline.search.explain.phrases import ARGUMENTS, Argument, lasting, needing, too_short
from dueline.search.explain.precedences import LongestPaths
from dueline.search.explain.windows import Windows, windows_of
from dueline.search.one_machine.effort import Effort
from dueline.search.one_machine.jobs import independent_jobs
from dueline.search.one_machine.ranked import Ranked


def arguments(model: Model, limits: Limits) -> Iterator[Argument]:
    """The simplest come first."""
    windows = windows_of(model)
    yield from _of_kinds(model, windows, {Topic.DATES})
    yield from _lone_tasks(model, windows)
    if stated_or_implied(model, Precedence) and (paths := LongestPaths(model, windows, limits).argument()):
        yield paths
    for where, tasks in _exclusive_groups(model):
        yield from _overloads(model, windows, [task for task in tasks if task in windows], where, limits)
    yield from _of_kinds(model, windows, {Topic.ORDER, Topic.MACHINES, Topic.OTHER})


def _of_kinds(model: Model, windows: Windows, topics: Collection[Topic]) -> Iterator[Argument]:
    for kind, records in model.constraints.by_kind():
        if kind.topic in topics and (argue := ARGUMENTS.get(kind)):
            yield from (argument for record in records for argument in argue(model, windows, record))


def _lone_tasks(model: Model, windows: Windows) -> Iterator[Argument]:
    show = model.time_scale.show_time
    for task, window in windows.items():
        if window.opening <= window.latest_start:
            continue
        name, duration = model.names[task], model.durations[task]
        if window.closing < window.opening:
            sentence = (
                f"{name} cannot start before {show(window.opening)}, but must end by {show(window.closing)}"
            )
        else:
            sentence = (
                f"{name} needs {lasting(model, duration)} {too_short(model, window.opening, window.closing)}"
            )
        yield Argument([task], sentence)


def _exclusive_groups(model: Model) -> Iterator[tuple[str, Sequence[int]]]:
    """The sets of tasks that run one at a time, each with the words that say where."""
    hosted: dict[int, list[int]] = {}
    for task, machine in enumerate(model.machine_of):
        hosted.setdefault(machine, []).append(task)
    for machine in (NO_MACHINE, *shared_machines(model)):
        hosted.pop(machine, None)
    for machine, tasks in hosted.items():
        yield f" on {model.machines[machine].name}" if len(model.machines) > 1 else "", tasks
    for group in disjunctive_sets(model):
        yield ", one task at a time,", group


def _overloads(
    model: Model, windows: Windows, tasks: list[int], where: str, limits: Limits
) -> Iterator[Argument]:
    tasks = [task for task in tasks if windows[task].closing < INFINITY]
    openings, closings = [windows[task].opening for task in tasks], [windows[task].closing for task in tasks]
    durations = [model.durations[task] for task in tasks]
    ranked = Ranked(independent_jobs(openings, durations, closings), Effort(limits))
    if ranked.preemptive_bound() > 0:
        jobs = list(ranked.overloaded())
        guilty, work = [tasks[job] for job in jobs], sum(durations[job] for job in jobs)
        window = too_short(model, min(openings[job] for job in jobs), max(closings[job] for job in jobs))
        yield Argument(guilty, f"{needing(model, guilty)} {lasting(model, work)}{where} {window}")
