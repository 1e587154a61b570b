"""Instances in JSON, version 1. The keys are the arguments of the `Model` methods. It holds data only."""

from collections.abc import Callable, Iterator
from typing import Any

from dueline.instances.entities import NO_JOB, NO_MACHINE, Link, Precedence
from dueline.instances.errors import ModelError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault, listed, located
from dueline.instances.formats.json_document import (
    INSTANCE,
    VERSION,
    Record,
    check_version,
    documents,
    fields,
    scale_from,
    scale_record,
    typed,
)
from dueline.instances.formats.source import Source
from dueline.instances.model import Model
from dueline.instances.values import integer, name_of

_TASK_KEYS = (
    *("duration", "machine", "machines", "release", "due", "deadline", "weight", "job", "family"),
    *("demands", "consumes", "optional", "pauses"),
)


def read_instances(source: Source) -> list[Model]:
    models = [_model(source, document) for document in documents(source)]
    if not models:
        raise fault(source.name, "holds no instance")
    return models


def _model(source: Source, document: Any) -> Model:
    with located(source.name):
        check_version(document, INSTANCE)
        optional = ("name", "objectives", "time_scale", "omitted_rules", *_SECTIONS)
        record = fields(document, ("format", "version"), optional)
        model = Model(typed(record.get("name", source.stem), str, "the name"))
        sections = {key: typed(record.get(key, []), list, key) for key in _SECTIONS}
        if len(sections["tasks"]) > limits.MAX_TASKS:
            raise ModelError(f"there are more tasks than the limit of {limits.MAX_TASKS:,}")
        if objectives := typed(record.get("objectives", []), list, "objectives"):
            model.minimize(*objectives)
        if rules := typed(record.get("omitted_rules", []), list, "omitted_rules"):
            model.notes.append(f"saved without its custom rules {listed(rules)}; add them with --propagator")
    with located(f"{source.name}, time_scale"):
        model.time_scale = scale_from(record.get("time_scale", {}))
    for key, add in _SECTIONS.items():
        for position, item in enumerate(sections[key]):
            try:
                add(model, item)
            except ModelError as error:
                raise fault(f"{source.name}, {key}[{position}]", str(error)) from None
    return model


def _add_machine(model: Model, item: Any) -> None:
    record = fields(item, ("name",), ("no_idle",))
    model.add_machine(record["name"], no_idle=typed(record.get("no_idle", False), bool, "no_idle"))


def _add_consumable(model: Model, item: Any) -> None:
    record = fields(item, ("name", "deliveries"))
    deliveries: dict[int, int] = {}
    for entry in typed(record["deliveries"], list, "deliveries"):
        delivery = fields(entry, ("time", "amount"))
        time = integer(delivery["time"], "the time of a delivery")
        deliveries[time] = deliveries.get(time, 0) + integer(delivery["amount"], "a delivery", 0)
    model.add_consumable(record["name"], deliveries)


def _add_task(model: Model, item: Any) -> None:
    record = fields(item, ("name",), _TASK_KEYS)
    for flag in ("optional", "pauses"):
        typed(record.get(flag, False), bool, flag)
    if not isinstance(record.get("machines", []), list):
        typed(record["machines"], dict, "machines")
    model.add_task(**record)


def _add_setup(model: Model, item: Any) -> None:
    """A family may share its name with a task, so the keys say which is meant."""
    sides = ("before_task", "before_family", "after_task", "after_family")
    record = fields(item, ("machine", "time"), sides)

    def side(which: str) -> int | str | None:
        task, family = record.get(f"{which}_task"), record.get(f"{which}_family")
        if task is not None and family is not None:
            raise ModelError(f"give either {which}_task or {which}_family")
        if task is not None:
            return model.index_of(task)
        return None if family is None else name_of(family, "a family")

    before, after = side("before"), side("after")
    if after is None:
        raise ModelError("the key 'after_task' or 'after_family' is missing")
    table = model.setups.setdefault(model.machine(record["machine"]).index, {})
    table[before, after] = integer(record["time"], "the setup time", 0)


_SECTIONS: dict[str, Callable[[Model, Any], object]] = {
    "machines": _add_machine,
    "jobs": lambda model, item: model.add_job(
        **fields(item, ("name",), ("release", "due", "deadline", "weight"))
    ),
    "resources": lambda model, item: model.add_resource(**fields(item, ("name", "capacity"))),
    "consumables": _add_consumable,
    "tasks": _add_task,
    "precedences": lambda model, item: model.add_precedence(
        **fields(item, ("before", "after"), ("lag", "max_lag", "link"))
    ),
    "no_overlaps": lambda model, item: model.add_no_overlap(typed(item, list, "a group")),
    "choices": lambda model, item: model.add_choice(typed(item, list, "a choice")),
    "setups": _add_setup,
    "breaks": lambda model, item: model.add_break(**fields(item, ("machine", "start", "end"), ("every",))),
    "pins": lambda model, item: model.pin(**fields(item, ("task", "start"), ("machine",))),
}


def instance_record(model: Model) -> Record:
    """The whole model, but for its custom rules, of which only the names are kept."""
    names = model.names
    sections = {
        "objectives": list(map(str, model.stated_objectives)),
        "time_scale": not model.time_scale.is_plain and scale_record(model.time_scale),
        "omitted_rules": [rule.name for rule in model.propagators],
        "machines": [_given(name=m.name, no_idle=m.no_idle or None) for m in model.machines],
        "jobs": [
            _given(
                name=j.name, release=j.release, due=j.due, deadline=j.deadline, weight=_unless(j.weight, 1)
            )
            for j in model.jobs
        ],
        "resources": [{"name": resource.name, "capacity": resource.capacity} for resource in model.resources],
        "consumables": [
            {"name": stock.name, "deliveries": [{"time": t, "amount": n} for t, n in stock.deliveries]}
            for stock in model.consumables
        ],
        "tasks": _task_records(model),
        "precedences": [_precedence_record(names, arc) for arc in model.precedences],
        "no_overlaps": [[names[task] for task in group] for group in model.no_overlaps],
        "choices": [[names[task] for task in group] for group in model.choices],
        "setups": list(_setup_records(model)),
        "breaks": [
            _given(machine=model.machines[machine].name, start=b.start, end=b.end, every=b.every)
            for machine, breaks in model.breaks.items()
            for b in breaks
        ],
        "pins": [{"task": names[task], "start": start} for task, start in model.pins.items()],
    }
    head = {"format": INSTANCE, "version": VERSION, "name": model.name}
    return head | {key: value for key, value in sections.items() if value}


def _given(**values: Any) -> Record:
    return {key: value for key, value in values.items() if value is not None}


def _unless(value: Any, default: Any) -> Any:
    return None if value == default else value


def _task_records(model: Model) -> list[Record]:
    records = [_task_record(model, task) for task in range(model.size)]
    # Pinning makes a task compulsory, but it must be optional again to enter its choice when read.
    chosen = {task for group in model.choices for task in group}
    for flag, tasks in (("optional", model.optional | chosen), ("pauses", model.pausing)):
        for task in tasks:
            records[task][flag] = True
    for key, names, uses in (
        ("demands", [resource.name for resource in model.resources], model.demands),
        ("consumes", [stock.name for stock in model.consumables], model.consumption),
    ):
        for name, use in zip(names, uses, strict=True):
            for task, amount in use.items():
                records[task].setdefault(key, {})[name] = amount
    return records


def _task_record(model: Model, task: int) -> Record:
    machine, modes = model.machine_of[task], model.alternatives.get(task)
    job = None if model.job_of[task] == NO_JOB else model.jobs[model.job_of[task]]
    return _given(
        name=model.names[task],
        duration=None if modes else model.durations[task],
        machine=None if machine == NO_MACHINE else model.machines[machine].name,
        machines=modes and {model.machines[host].name: duration for host, duration in modes},
        release=_unless(model.releases[task], (job and job.release) or 0),
        due=model.dues[task],
        deadline=_unless(model.deadlines[task], job and job.deadline),
        weight=_unless(model.weights[task], 1),
        job=job and job.name,
        family=model.families.get(task),
    )


def _precedence_record(names: list[str], arc: Precedence) -> Record:
    link = _unless(str(arc.link), Link.END_START)
    before, after = names[arc.before], names[arc.after]
    return _given(before=before, after=after, lag=arc.lag or None, max_lag=arc.max_lag, link=link)


def _setup_records(model: Model) -> Iterator[Record]:
    for machine, table in model.setups.items():
        for sides, time in table.items():
            record: Record = {"machine": model.machines[machine].name}
            for which, side in zip(("before", "after"), sides, strict=True):
                if isinstance(side, int):
                    record[f"{which}_task"] = model.names[side]
                elif side is not None:
                    record[f"{which}_family"] = side
            yield record | {"time": time}
