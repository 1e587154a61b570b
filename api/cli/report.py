"""A result as a person reads it, in their own units."""

import heapq

from dueline.charts import terminal_gantt
from dueline.cli.terminal import counted, say, show, show_table
from dueline.instances.entities import NO_MACHINE
from dueline.instances.formats.tables.name_lists import joined_names
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.result import Conflict, Result, Statistics, Status
from dueline.instances.schedule import Schedule

_FIRST_ROWS = 20
_LAST_ROWS = 5
_MOST_ROWS = 40
_MOST_NAMES = 30
_STOPS = {
    "time-limit": "stopped by the time limit",
    "memory-limit": "stopped by the memory limit",
    "gap": "stopped within the gap",
    "patience": "stopped for want of improvement",
    "interrupt": "interrupted",
    "request": "interrupted",
}


def show_result(result: Result, *, statistics: bool) -> None:
    _show_summary(result)
    if result.schedule:
        say()
        _show_schedule(result.schedule)
        say()
        show(terminal_gantt(result))
    if statistics:
        say()
        _show_statistics(result.statistics)


def show_field(label: str, value: str) -> None:
    say(f"{label + ':':<11} {value}")


def show_objectives(model: Model, values: tuple[int, ...]) -> None:
    for rank, (objective, value) in enumerate(zip(model.objectives, values, strict=False)):
        show_field(
            "then" if rank else "objective", f"{describe_value(model, objective, value)} ({objective})"
        )


def describe_value(model: Model, objective: Goal, value: int | None) -> str:
    return "-" if value is None else model.time_scale.show_objective(objective, value)


def describe_gap(model: Model, objective: Goal, best: int | None, bound: int | None) -> str:
    """A share of the best value where that means something: a lateness may well be 0 or negative."""
    if best is None or bound is None:
        return "-"
    if objective is Objective.MAX_LATENESS or bound < 0 or best <= 0:
        return describe_value(model, objective, best - bound)
    return f"{(best - bound) / best:.2%}"


def _show_summary(result: Result) -> None:
    model, objective = result.model, result.model.objectives[0]
    stop = _STOPS.get(result.stopped_by or "")
    show_field("instance", f"{model.name} ({counted(model.size, 'task')})")
    show_field("status", f"{result.status} ({stop})" if stop else result.status)
    show_objectives(model, result.objectives)
    if result.bound is not None:
        gap = describe_gap(model, objective, result.objective, result.bound)
        suffix = f" (gap {gap})" if result.status is Status.FEASIBLE else ""
        show_field("bound", describe_value(model, objective, result.bound) + suffix)
    if result.guarantee is not None and result.status is Status.FEASIBLE:
        show_field(
            "guarantee", f"at most {describe_value(model, objective, result.guarantee)} above the optimum"
        )
    show_field("time", f"{result.seconds:.3f} s ({result.algorithm})")
    if result.schedule is not None and result.schedule.skipped:
        show_field("skipped", _some([model.names[task] for task in sorted(result.schedule.skipped)]))
    if result.schedule is not None and result.schedule.variables:
        show_field("variables", _some([f"{name} = {n}" for name, n in result.schedule.variables.items()]))
    for label, conflict in (("conflict", result.conflict), ("bottleneck", result.bottleneck)):
        if conflict is not None:
            _show_conflict(label, conflict)


def _show_conflict(label: str, conflict: Conflict) -> None:
    show_field(label, conflict.explanation)
    if conflict.tasks:
        caveat = "" if conflict.minimal else " (fewer may do: the search for them was cut short)"
        show_field("tasks", _some(list(conflict.tasks)) + caveat)


def _some(names: list[str]) -> str:
    hidden = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {hidden:,} more" if hidden > 0 else "")


def _show_schedule(schedule: Schedule) -> None:
    model, running = schedule.model, len(schedule)
    tasks = [task for task in range(model.size) if task not in schedule.skipped]
    start_of = schedule.starts.__getitem__
    shortened = running > _MOST_ROWS
    shown = heapq.nsmallest(_FIRST_ROWS if shortened else running, tasks, key=start_of)
    if shortened:
        shown += reversed(heapq.nlargest(_LAST_ROWS, reversed(tasks), key=start_of))
    job_dues = _job_dues_by_last_task(schedule, tasks)
    rows = [_row(schedule, task, job_dues.get(task)) for task in shown]
    if shortened:
        rows.insert(_FIRST_ROWS, {"task": "..."})
    headings = [heading for heading in rows[0] if any(row.get(heading) for row in rows)]
    cells = ([row.get(heading, "") for heading in headings] for row in rows)
    show_table(headings, cells, text_columns=headings.index("start"))
    if shortened:
        say(f"{len(shown)} of {running:,} tasks shown; --output FILE or --json gives them all")


def _job_dues_by_last_task(schedule: Schedule, tasks: list[int]) -> dict[int, int | None]:
    model = schedule.model
    if not model.jobs:
        return {}
    last = {model.job_of[task]: task for task in sorted(tasks, key=schedule.ends.__getitem__)}
    return {last[job.index]: job.due for job in model.jobs if job.index in last}


def _row(schedule: Schedule, task: int, job_due: int | None) -> dict[str, str]:
    model, scale = schedule.model, schedule.model.time_scale
    host, end = schedule.machines[task], schedule.ends[task]
    due = min((time for time in (model.dues[task], job_due) if time is not None), default=None)
    return {
        "task": model.names[task],
        "machine": model.machines[host].name if host != NO_MACHINE and len(model.machines) > 1 else "",
        "mode": schedule.modes.get(task, ""),
        "extras": joined_names(model.machines[extra].name for extra in schedule.extras.get(task, ())),
        "start": scale.show_time(schedule.starts[task]),
        "end": scale.show_time(end),
        "due": "" if due is None else scale.show_time(due),
        "late by": "" if due is None or end <= due else scale.show_duration(end - due),
    }


def _show_statistics(statistics: Statistics) -> None:
    show_field("nodes", f"{statistics.nodes:,}")
    show_field("conflicts", f"{statistics.conflicts:,}")
    if statistics.propagators:
        rows = (
            [name, f"{work.calls:,}", f"{work.prunings:,}", f"{work.failures:,}", f"{work.seconds:.3f}"]
            for name, work in statistics.propagators.items()
        )
        show_table(["propagator", "calls", "prunings", "failures", "seconds"], rows)
