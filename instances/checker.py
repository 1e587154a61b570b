"""The judge of schedules. It reads the model directly and shares no code with any solver."""

from collections.abc import Iterator, Mapping
from operator import add, le
from typing import Any

from dueline.instances.constraint import Topic, stretched_modes
from dueline.instances.entities import NO_MACHINE, Machine
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.modes import duration_on
from dueline.instances.schedule import Schedule, Slot
from dueline.instances.screens import are_apart
from dueline.instances.timing import overlaps, running, sequences


def check(model: Model, schedule: Schedule | Mapping[Any, Any]) -> list[str]:
    """The ways in which a schedule violates the model, in words; empty if there are none.

    `schedule` is a `Schedule`, or a mapping from tasks or their names to start times or slots.
    """
    if isinstance(schedule, Schedule):
        schedule = schedule.carried_to(model)
    elif isinstance(schedule, Mapping):
        schedule = Schedule.from_rows(model, (_row(task, entry) for task, entry in schedule.items()))
    else:
        raise ModelError(f"there is no schedule to check: got {schedule!r}")
    by_topic: dict[Topic, list[str]] = {
        Topic.DATES: [*_presence(model, schedule), *_windows(model, schedule)],
        Topic.ORDER: list(_lengths(model, schedule)),
        Topic.MACHINES: list(_machines(model, schedule)),
        Topic.OTHER: [],
    }
    for kind, records in model.constraints.by_kind():
        by_topic[kind.topic] += [fault for record in records for fault in record.violations(model, schedule)]
    violations = [fault for faults in by_topic.values() for fault in faults]
    if not schedule.skipped <= model.optional:
        return violations  # a rule may count on its tasks being there
    return violations + [
        f"rule {rule.name} is broken" for rule in model.propagators if not rule.accepts(schedule)
    ]


def _row(task: Any, entry: Any) -> tuple[Any, int, int | None, Machine | None]:
    return (
        (task, entry.start, entry.end, entry.machine)
        if isinstance(entry, Slot)
        else (task, entry, None, None)
    )


def _presence(model: Model, schedule: Schedule) -> Iterator[str]:
    for task in sorted(schedule.skipped - model.optional):
        yield f"{model.names[task]} is not scheduled"


def _windows(model: Model, schedule: Schedule) -> Iterator[str]:
    names, starts, ends, show = model.names, schedule.starts, schedule.ends, model.time_scale.show_any_time
    all_fine = model.deadlines.count(None) == model.size and all(map(le, model.releases, starts))
    for task in () if all_fine else running(schedule, range(model.size)):
        release, deadline = model.releases[task], model.deadlines[task]
        if starts[task] < release:
            yield f"{names[task]} starts at {show(starts[task])}, before its release {show(release)}"
        if deadline is not None and ends[task] > deadline:
            yield f"{names[task]} ends at {show(ends[task])}, after its deadline {show(deadline)}"


def _lengths(model: Model, schedule: Schedule) -> Iterator[str]:
    starts, ends, machines = schedule.starts, schedule.ends, schedule.machines
    is_plain = machines == model.machine_of and not model.multi_mode
    if is_plain and list(map(add, starts, model.durations)) == ends:
        return
    stretched, show = stretched_modes(model), model.time_scale.show_duration
    for task in running(schedule, range(model.size)):
        machine, length = machines[task], ends[task] - starts[task]
        duration = duration_on(model, task, machine)
        if duration is None:
            where = "no machine" if machine == NO_MACHINE else model.machines[machine].name
            yield f"{model.names[task]} runs on {where}, which the model does not allow"
        elif length != duration and (task, machine) not in stretched:
            yield f"{model.names[task]} runs for {show(length)}, but needs {show(duration)}"


def _machines(model: Model, schedule: Schedule) -> Iterator[str]:
    if len(model.machines) == 1 and are_apart(schedule.starts, schedule.ends):
        return
    for machine, order in sequences(schedule, range(len(model.machines))).items():
        for first, second in overlaps(schedule, order):
            when = model.time_scale.show_any_time(schedule.starts[second])
            where = f"on {model.machines[machine].name} at {when}"
            yield f"{model.names[first]} and {model.names[second]} overlap {where}"
