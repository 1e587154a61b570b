"""Results in JSON. Times and values are in the user's units."""

from collections.abc import Sequence
from typing import Any

import attrs

from dueline.instances.formats.bulk import collector_paused
from dueline.instances.formats.json_document import RESULT, VERSION, scale_record
from dueline.instances.json_values import Record
from dueline.instances.result import Result
from dueline.instances.schedule import Schedule
from dueline.instances.time_scale import TimeScale

RESULT_VERSION = 2
"""The newest. A result with no modes, extras or variables is still written as version 1."""


def result_record(result: Result) -> Record:
    """A result as plain data for `json.dumps`: the object that `dueline solve --json` prints."""
    model, scale = result.model, result.model.time_scale

    def value(ticks: int | None) -> int | float | None:
        return None if ticks is None else scale.objective_amount(model.objectives[0], ticks)

    objectives = model.objectives
    reached = zip(objectives, result.objectives, strict=False)
    record: Record = {
        "format": RESULT,
        "version": VERSION,
        "instance": model.name,
        "status": str(result.status),
        "objective": value(result.objective),
        "bound": value(result.bound),
        "seconds": round(result.seconds, 6),
        "algorithm": result.algorithm,
        "objectives": dict.fromkeys(map(str, objectives))
        | {str(objective): scale.objective_amount(objective, ticks) for objective, ticks in reached},
        "stopped_by": result.stopped_by,
        "statistics": attrs.asdict(result.statistics),
    }
    if result.guarantee is not None:
        record["guarantee"] = value(result.guarantee)
    for key, reason in (("conflict", result.conflict), ("bottleneck", result.bottleneck)):
        if reason is not None:
            record[key] = attrs.asdict(reason) | {"tasks": list(reason.tasks)}
    return record | ({"schedule": None} if result.schedule is None else schedule_record(result.schedule))


def schedule_record(schedule: Schedule) -> Record:
    model, scale = schedule.model, schedule.model.time_scale
    record: Record = {"format": RESULT, "version": VERSION, "instance": model.name}
    if not scale.is_plain:
        record["time_scale"] = scale_record(scale)
    if schedule.skipped:
        record["skipped"] = [model.names[task] for task in sorted(schedule.skipped)]
    hosts = [*(machine.name for machine in model.machines), None]  # NO_MACHINE indexes the last
    names, starts, ends, machines = (
        running(schedule, column)
        for column in (model.names, schedule.starts, schedule.ends, schedule.machines)
    )
    with collector_paused():
        record["schedule"] = [
            {"task": name, "start": start, "end": end, "machine": hosts[machine]}
            for name, start, end, machine in zip(
                names, _times(scale, starts), _times(scale, ends), machines, strict=True
            )
        ]
    for key, column in detail_columns(schedule).items():
        for slot, value in zip(record["schedule"], column, strict=True):
            slot[key] = value
        record["version"] = RESULT_VERSION
    if schedule.variables:
        record |= {"version": RESULT_VERSION, "variables": dict(schedule.variables)}
    return record


def detail_columns(schedule: Schedule) -> dict[str, list[Any]]:
    """The name of the mode and those of the extras, for each task that runs; if any of them has one."""
    if not (schedule.modes or schedule.extras):
        return {}
    tasks, machines = running(schedule, range(len(schedule.starts))), schedule.model.machines
    columns: dict[str, list[Any]] = {
        "mode": list(map(schedule.modes.get, tasks)),
        "extras": [[machines[extra].name for extra in schedule.extras.get(task, ())] for task in tasks],
    }
    return {key: column for key, column in columns.items() if any(column)}


def running(schedule: Schedule, column: Sequence[Any]) -> Sequence[Any]:
    """The entries of a column for the tasks that the schedule runs."""
    column = column[: len(schedule.starts)]
    skipped = schedule.skipped
    return [entry for task, entry in enumerate(column) if task not in skipped] if skipped else column


def _times(scale: TimeScale, ticks: Sequence[int]) -> Sequence[int | float | str]:
    if scale.origin is not None:
        return [scale.moment(time).isoformat() for time in ticks]
    return ticks if scale.tick == 1 else list(map(scale.amount, ticks))
