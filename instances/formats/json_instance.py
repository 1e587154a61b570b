"""Instances in JSON. The keys are the arguments of the `Model` methods. It holds data only."""

from collections.abc import Callable
from typing import Any

from dueline.instances.constraints import KINDS
from dueline.instances.description import counted_arrivals, fits_version_1
from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.errors import ModelError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault, listed, located
from dueline.instances.formats.json_document import (
    INSTANCE,
    check_version,
    documents,
    scale_from,
    scale_record,
)
from dueline.instances.formats.json_goals import goal_entry, goal_from
from dueline.instances.formats.source import Source
from dueline.instances.json_values import Record, fields, given, typed
from dueline.instances.model import Model
from dueline.instances.stated_modes import mode_entries
from dueline.instances.values import optional_integer

INSTANCE_VERSION = 2
"""The newest. A model that release 1.0 can hold is still written as version 1."""

_TASK_KEYS = (
    *("duration", "machine", "machines", "release", "due", "deadline", "weight", "job", "family"),
    *("demands", "consumes", "optional", "pauses", "modes", "needs", "produces", "idles"),
    *("latest_start", "earliest_end", "size"),
    *("earliness_weight", "arrival"),
)


def read_instances(source: Source) -> list[Model]:
    models = [_model(source, document) for document in documents(source)]
    if not models:
        raise fault(source.name, "holds no instance")
    return models


def _model(source: Source, document: Any) -> Model:
    readers = _sections()
    with located(source.name):
        check_version(document, INSTANCE, INSTANCE_VERSION)
        optional = ("name", "objectives", "time_scale", "omitted_rules", *readers)
        record = fields(document, ("format", "version"), optional)
        model = Model(typed(record.get("name", source.stem), str, "the name"))
        sections = {key: typed(record.get(key, []), list, key) for key in readers}
        if len(sections["tasks"]) > limits.MAX_TASKS:
            raise ModelError(f"there are more tasks than the limit of {limits.MAX_TASKS:,}")
        if rules := typed(record.get("omitted_rules", []), list, "omitted_rules"):
            model.notes.append(f"saved without its custom rules {listed(rules)}; add them with --propagator")
    with located(f"{source.name}, time_scale"):
        model.time_scale = scale_from(record.get("time_scale", {}))
    for key, add in readers.items():
        for position, item in enumerate(sections[key]):
            try:
                add(model, item)
            except ModelError as error:
                raise fault(f"{source.name}, {key}[{position}]", str(error)) from None
    with located(source.name):  # last, since a term may name tasks and variables
        if objectives := typed(record.get("objectives", []), list, "objectives"):
            model.minimize(*(goal_from(model, entry) for entry in objectives))
    return model


def _add_machine(model: Model, item: Any) -> None:
    record = fields(item, ("name",), ("no_idle", "batch"))
    model.add_machine(
        record["name"],
        no_idle=typed(record.get("no_idle", False), bool, "no_idle"),
        batch=record.get("batch"),
    )


def _add_task(model: Model, item: Any) -> None:
    record = fields(item, ("name",), _TASK_KEYS)
    for flag in ("optional", "pauses", "idles"):
        typed(record.get(flag, False), bool, flag)
    if not isinstance(record.get("machines", []), list):
        typed(record["machines"], dict, "machines")
    arrival = optional_integer(record.pop("arrival", None), "the arrival")
    task = model.add_task(**record)
    if arrival is not None:
        if arrival > task.release:
            raise ModelError(f"the arrival of task {task.name!r} is after its release")
        model.arrivals[task.index] = arrival


def _add_job(model: Model, item: Any) -> None:
    model.add_job(**fields(item, ("name",), ("release", "due", "deadline", "weight", "earliness_weight")))


def _sections() -> dict[str, Callable[[Model, Any], None]]:
    """Each key that holds an array, with what reads one entry, in the order of reading."""
    kinds = [kind for kind in KINDS if kind.section]
    return {
        "machines": _add_machine,
        "jobs": _add_job,
        **{kind.section: kind.load for kind in kinds if kind.precedes_tasks},
        "tasks": _add_task,
        **{kind.section: kind.load for kind in kinds if not kind.precedes_tasks},
    }


def instance_record(model: Model) -> Record:
    """The whole model, but for its custom rules, of which only the names are kept."""
    sections: Record = {
        "objectives": [goal_entry(model, goal) for goal in model.stated_objectives],
        "time_scale": not model.time_scale.is_plain and scale_record(model.time_scale),
        "omitted_rules": [rule.name for rule in model.propagators],
        **{key: [] for key in _sections()},
        "machines": [given(name=m.name, no_idle=m.no_idle or None, batch=m.batch) for m in model.machines],
        "jobs": [
            given(name=j.name, release=j.release, due=j.due, deadline=j.deadline, weight=_unless(j.weight, 1))
            | given(earliness_weight=j.earliness_weight)
            for j in model.jobs
        ],
        "tasks": _task_records(model),
    }
    for kind, records in model.constraints.by_kind():
        sections[kind.section] = [entry for record in records for entry in record.entries(model)]
    head = {
        "format": INSTANCE,
        "version": 1 if fits_version_1(model) else INSTANCE_VERSION,
        "name": model.name,
    }
    return head | {key: value for key, value in sections.items() if value}


def _unless(value: Any, default: Any) -> Any:
    return None if value == default else value


def _task_records(model: Model) -> list[Record]:
    records = [_task_record(model, task) for task in range(model.size)]
    for flag, tasks in (("optional", model.optional), ("pauses", model.pausing)):
        for task in tasks:
            records[task][flag] = True
    for key, values in (("earliness_weight", model.earliness_weights), ("arrival", counted_arrivals(model))):
        for task, value in values.items():
            records[task][key] = value
    for record in model.constraints:
        for task, key, value in record.task_entries(model):
            records[task][key] = value
    return records


def _task_record(model: Model, task: int) -> Record:
    machine, modes = model.machine_of[task], model.multi_mode.get(task)
    job = None if model.job_of[task] == NO_JOB else model.jobs[model.job_of[task]]
    how: Record = mode_entries(model, modes) if modes else {"duration": model.durations[task]}
    if not modes and machine != NO_MACHINE:
        how["machine"] = model.machines[machine].name
    return given(
        name=model.names[task],
        **how,
        release=_unless(model.releases[task], (job and job.release) or 0),
        due=model.dues[task],
        deadline=_unless(model.deadlines[task], job and job.deadline),
        weight=_unless(model.weights[task], 1),
        job=job and job.name,
        family=model.families.get(task),
    )
