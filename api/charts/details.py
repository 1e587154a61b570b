"""What a bar says about itself on hover."""

from collections.abc import Iterator

from dueline.charts.plan import Bar, Plan
from dueline.charts.relations import Ties
from dueline.charts.text import printable, shortened
from dueline.instances.amounts import demand_for, output_of, use_of
from dueline.instances.constraints.batches import Batches
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.constraints.date_limits import DateLimits
from dueline.instances.constraints.resources import Resources
from dueline.instances.entities import NO_JOB, NO_MACHINE, Mode
from dueline.instances.modes import mode_in
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.sums import Earliness
from dueline.instances.owners import MACHINE, owner_name
from dueline.instances.phrases import MOST_NAMES, listed

_LONGEST_LINE = 90


def bar_details(plan: Plan, bar: Bar, critical: set[int], ties: Ties) -> tuple[str, ...]:
    """A heading, then a line for each fact."""
    task = bar.tasks[0]
    lines = (*_task_lines(plan, task), *ties.lines(task)) if len(bar.tasks) == 1 else _run_lines(plan, bar)
    note = [] if critical.isdisjoint(bar.tasks) else ["on the critical path"]
    return (*(shortened(printable(line), _LONGEST_LINE) for line in lines), *note)


def task_dates(plan: Plan, task: int) -> list[tuple[int, str]]:
    """The task's release, due date, deadline, latest start and earliest end, as far as it has them."""
    limits = plan.model.constraints.table(DateLimits)
    dates = (
        (plan.model.releases[task], "release"),
        (limits.latest_starts.get(task), "latest start"),
        (limits.earliest_ends.get(task), "earliest end"),
        (None if plan.has_tails else plan.dues[task], "due"),
        (plan.model.deadlines[task], "deadline"),
    )
    return [(time, what) for time, what in dates if time is not None]


def _run_lines(plan: Plan, bar: Bar) -> Iterator[str]:
    time = plan.model.time_scale.show_time
    if bar.is_batch:
        yield f"a batch of {len(bar.tasks):,} tasks"
        yield from map(plan.name, bar.tasks[:MOST_NAMES])
        if len(bar.tasks) > MOST_NAMES:
            yield f"and {len(bar.tasks) - MOST_NAMES:,} more"
    else:
        yield f"{len(bar.tasks):,} tasks"
        yield f"from {plan.name(bar.tasks[0])} to {plan.name(bar.tasks[-1])}"
    yield f"start: {time(bar.start)}"
    yield f"end: {time(bar.end)}"
    if bar.late:
        yield f"{bar.late:,} late"


def _task_lines(plan: Plan, task: int) -> Iterator[str]:
    model, schedule = plan.model, plan.schedule
    mode = mode_in(model, schedule, task) or Mode(schedule.machines[task], model.durations[task])
    yield model.names[task]
    if model.job_of[task] != NO_JOB:
        yield f"job: {model.jobs[model.job_of[task]].name}"
    yield from _equipment_lines(plan, task, mode)
    yield from _time_lines(plan, task, mode)
    yield from _amount_lines(plan, task, mode)


def _equipment_lines(plan: Plan, task: int, mode: Mode) -> Iterator[str]:
    model, schedule = plan.model, plan.schedule
    if mode.name is not None:
        yield f"mode: {mode.name}"
    if mode.machine != NO_MACHINE:
        yield f"machine: {model.machines[mode.machine].name}"
    if extras := schedule.extras.get(task):
        yield f"with: {listed([model.machines[extra].name for extra in extras])}"
    if mates := dict.fromkeys(plan.batch_of(task)):
        yield f"in a batch with {listed([model.names[mate] for mate in mates])}"
    if (size := model.constraints.table(Batches).sizes.get(task)) is not None:
        yield f"size: {size:,}"
    if task in model.families:
        yield f"family: {model.families[task]}"
    table = model.constraints.table(Breaks)
    owners = table.owners_in(model, schedule, task) if table else []
    if owners and owners != [(MACHINE, mode.machine)]:
        yield f"calendar: {listed([owner_name(model, owner) for owner in owners])}"


def _time_lines(plan: Plan, task: int, mode: Mode) -> Iterator[str]:
    model, scale, end, due = plan.model, plan.model.time_scale, plan.ends[task], plan.dues[task]
    yield f"start: {scale.show_time(plan.starts[task])}{' (pinned)' if task in model.pins else ''}"
    yield f"end: {scale.show_time(end)}"
    least = scale.show_duration(mode.duration)
    if mode.leeway == 0:
        yield f"duration: {least}"
    else:
        most = "any length" if mode.leeway is None else scale.show_duration(mode.duration + mode.leeway)
        yield f"duration: from {least} to {most}"
    if idle := end - plan.end_of_work(task):
        yield f"idle for {scale.show_duration(idle)}"
    yield from (f"{what}: {scale.show_time(time)}" for time, what in task_dates(plan, task))
    if due is not None and plan.has_tails:
        yield f"tail: {scale.show_duration(-due)}"
    elif due is not None and end > due:
        yield f"late by {scale.show_duration(end - due)}"
    elif (
        (own := model.dues[task]) is not None
        and end < own
        and Earliness() in terms_of(model.stated_objectives)
    ):
        yield f"early by {scale.show_duration(own - end)}"


def _amount_lines(plan: Plan, task: int, mode: Mode) -> Iterator[str]:
    model = plan.model
    for resource, demands in zip(model.resources, model.demands, strict=True):
        if amount := demands.get(task, 0) + demand_for(resource.index)(mode):
            is_steady = resource.index not in model.constraints.table(Resources).changes
            yield f"{resource.name}: {amount}" + f" of {resource.capacity}" * is_steady
    for stock, uses in zip(model.consumables, model.consumption, strict=True):
        if amount := uses.get(task, 0) + use_of(stock.index)(mode):
            yield f"uses {amount} of {stock.name}"
        if amount := output_of(stock.index)(mode):
            yield f"produces {amount} of {stock.name}"
    if mode.cost:
        yield f"cost: {mode.cost:,}"
