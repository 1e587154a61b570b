"""What a bar says about itself on hover."""

from collections.abc import Iterator

from dueline.charts.plan import Bar, Plan
from dueline.charts.text import printable, shortened
from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.modes import duration_on

_LONGEST_LINE = 90


def bar_details(plan: Plan, bar: Bar, critical: set[int]) -> tuple[str, ...]:
    """A heading, then a line for each fact."""
    lines = _task_lines(plan, bar.tasks[0]) if len(bar.tasks) == 1 else _run_lines(plan, bar)
    note = [] if critical.isdisjoint(bar.tasks) else ["on the critical path"]
    return (*(shortened(printable(line), _LONGEST_LINE) for line in lines), *note)


def task_dates(plan: Plan, task: int) -> list[tuple[int, str]]:
    """The task's release, due date and deadline, as far as it has them."""
    due = None if plan.has_tails else plan.dues[task]
    dates = (plan.model.releases[task], "release"), (due, "due"), (plan.model.deadlines[task], "deadline")
    return [(time, what) for time, what in dates if time is not None]


def _run_lines(plan: Plan, bar: Bar) -> Iterator[str]:
    time = plan.model.time_scale.show_time
    yield f"{len(bar.tasks):,} tasks"
    yield f"from {plan.name(bar.tasks[0])} to {plan.name(bar.tasks[-1])}"
    yield f"start: {time(bar.start)}"
    yield f"end: {time(bar.end)}"
    if bar.late:
        yield f"{bar.late:,} late"


def _task_lines(plan: Plan, task: int) -> Iterator[str]:
    model, scale = plan.model, plan.model.time_scale
    machine, end, due = plan.schedule.machines[task], plan.ends[task], plan.dues[task]
    yield model.names[task]
    if model.job_of[task] != NO_JOB:
        yield f"job: {model.jobs[model.job_of[task]].name}"
    if machine != NO_MACHINE:
        yield f"machine: {model.machines[machine].name}"
    if task in model.families:
        yield f"family: {model.families[task]}"
    yield f"start: {scale.show_time(plan.starts[task])}{' (pinned)' if task in model.pins else ''}"
    yield f"end: {scale.show_time(end)}"
    yield f"duration: {scale.show_duration(duration_on(model, task, machine) or model.durations[task])}"
    yield from (f"{what}: {scale.show_time(time)}" for time, what in task_dates(plan, task))
    if due is not None and plan.has_tails:
        yield f"tail: {scale.show_duration(-due)}"
    elif due is not None and end > due:
        yield f"late by {scale.show_duration(end - due)}"
    for resource, demands in zip(model.resources, model.demands, strict=True):
        if task in demands:
            yield f"{resource.name}: {demands[task]} of {resource.capacity}"
