"""The judge of schedules. It reads the model directly and shares no code with any solver."""

from collections.abc import Iterator, Mapping
from operator import add, le
from typing import Any

from dueline.instances.constraint import Topic, shared_machines, stretched_modes
from dueline.instances.entities import NO_MACHINE, Mode
from dueline.instances.errors import ModelError
from dueline.instances.model import Model
from dueline.instances.modes import duration_on, meet_needs, mode_in, wrong_length
from dueline.instances.phrases import listed
from dueline.instances.schedule import Row, Schedule, Slot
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
        Topic.ORDER: list(_modes(model, schedule)),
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


def _row(task: Any, entry: Any) -> Row:
    return (task, *entry.row[1:]) if isinstance(entry, Slot) else (task, entry, None, None)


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


def _modes(model: Model, schedule: Schedule) -> Iterator[str]:
    """Each task runs in one of its modes, for as long as that takes, and with what that needs."""
    starts, ends, machines = schedule.starts, schedule.ends, schedule.machines
    detailed = {*model.detailed, *schedule.modes, *schedule.extras}
    is_plain = machines == model.machine_of and not model.multi_mode and not detailed
    if is_plain and list(map(add, starts, model.durations)) == ends:
        return
    stretched = stretched_modes(model)
    for task in running(schedule, range(model.size)):
        length = ends[task] - starts[task]
        if task not in detailed and duration_on(model, task, machines[task]) == length:
            continue
        mode = mode_in(model, schedule, task)
        if mode is None:
            yield f"{model.names[task]} {_in_no_mode(model, schedule, task)}"
            continue
        if (task, mode) not in stretched and (
            fault := wrong_length(model.time_scale.show_duration, mode, length)
        ):
            yield f"{model.names[task]} {fault}"
        if not meet_needs(extras := schedule.extras.get(task, ()), mode.needs):
            yield f"{model.names[task]} {_wrong_extras(model, mode, extras)}"


def _in_no_mode(model: Model, schedule: Schedule, task: int) -> str:
    machine, name = schedule.machines[task], schedule.modes.get(task)
    where = "no machine" if machine == NO_MACHINE else model.machines[machine].name
    if name is None and any(mode.machine == machine for mode in model.modes_of(task)):
        return "has several modes, and the schedule does not say in which it runs"
    return f"runs{'' if name is None else f' in mode {name}'} on {where}, which the model does not allow"


def _wrong_extras(model: Model, mode: Mode, extras: tuple[int, ...]) -> str:
    def named(machines: tuple[int, ...]) -> str:
        return listed([model.machines[machine].name for machine in machines]) if machines else "nothing more"

    needs = [f"{need.count} of " * need.is_open + named(need.machines) for need in mode.needs]
    return f"holds {named(extras)}, but needs {', and '.join(needs) or 'nothing more'}"


def _machines(model: Model, schedule: Schedule) -> Iterator[str]:
    if len(model.machines) == 1 and are_apart(schedule.starts, schedule.ends):
        return
    exclusive = sorted(set(range(len(model.machines))) - shared_machines(model))
    for machine, order in sequences(schedule, exclusive).items():
        for first, second in overlaps(schedule, order):
            when = model.time_scale.show_any_time(schedule.starts[second])
            where = f"on {model.machines[machine].name} at {when}"
            yield f"{model.names[first]} and {model.names[second]} overlap {where}"
