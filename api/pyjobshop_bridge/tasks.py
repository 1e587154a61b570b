"""PyJobShop's resources, jobs, tasks and modes."""

from typing import Any

from dueline.instances.entities import Job, Machine, Resource
from dueline.instances.stated_modes import mode as stated_mode
from dueline.pyjobshop_bridge.glossary import NO_LIMIT, new_name
from dueline.pyjobshop_bridge.transcript import Transcript

Calendars = dict[int, Resource]
"""By resource, a stand-in that has its breaks and room for everyone."""


def add_resources(work: Transcript, spelt_out: set[int]) -> Calendars:
    """Only machines, and crews of which a task takes some, pass their breaks on. The rest need stand-ins."""
    model, data = work.model, work.data
    consumables, taken = set(data.consumable_idcs), set(work.resources)
    calendars: Calendars = {}
    for at, (resource, name) in enumerate(zip(data.resources, work.resources, strict=True)):
        owners: list[Machine | Resource] = []
        if at in work.machines:
            owners.append(model.add_machine(name, no_idle=bool(resource.no_idle) and at not in spelt_out))
        elif at in consumables:
            model.add_consumable(name, {0: resource.capacity})
        else:
            owners.append(model.add_resource(name, resource.capacity))
        if resource.breaks and at not in work.machines and (at in consumables or _is_only_listed(data, at)):
            calendars[at] = model.add_resource(new_name(f"hours of {name}", taken), data.num_tasks)
            owners.append(calendars[at])
        for start, end in resource.breaks:
            model.add_break(owners, start, end)
    return calendars


def _is_only_listed(data: Any, resource: int) -> bool:
    """Whether some mode names the resource and demands none of it."""
    modes = (data.modes[mode] for mode in data.resource2modes(resource))
    return any(not mode.demands[mode.resources.index(resource)] for mode in modes)


def add_tasks(work: Transcript, calendars: Calendars, *, task_weight: int) -> None:
    model, data = work.model, work.data
    jobs: dict[int, Job] = {}  # by task. PyJobShop's solver goes by the job's list, not by the task's field
    for job, name in zip(data.jobs, work.jobs, strict=True):
        dates = {"release": job.release_date, "due": job.due_date, "deadline": _limit(job.deadline)}
        jobs.update(dict.fromkeys(job.tasks, model.add_job(name, weight=job.weight, **dates)))
    for at, (task, name) in enumerate(zip(data.tasks, work.tasks, strict=True)):
        modes = work.modes_of(at)
        pauses = bool(task.allow_breaks) and any(map(work.breaks_of, modes))
        lengths = {mode.duration for mode in modes}
        is_rigid = len(lengths) == 1 and not (pauses or task.allow_idle)
        model.add_task(
            name,
            **_ways_to_run(work, at, calendars),
            **_window(task, min(lengths), is_rigid),
            job=jobs.get(at),
            weight=task_weight,
            optional=bool(task.optional),
            pauses=pauses,
            idles=bool(task.allow_idle),
        )
    for at, mode in enumerate(data.modes):
        if not mode.duration:
            _start_outside_breaks(work, at)


def _limit(time: int) -> int | None:
    return None if time >= NO_LIMIT else time


def _window(task: Any, shortest: int, is_rigid: bool) -> dict[str, Any]:
    """A task of one length needs only a release and a deadline."""
    release, deadline = max(task.earliest_start, 0), _limit(task.latest_end)
    latest_start = _limit(task.latest_start)
    if not is_rigid:
        earliest_end = task.earliest_end if task.earliest_end > release + shortest else None
        return {
            "release": release,
            "deadline": deadline,
            "latest_start": latest_start,
            "earliest_end": earliest_end,
        }
    if latest_start is not None:
        deadline = min(task.latest_end, latest_start + shortest)
    return {"release": max(release, task.earliest_end - shortest), "deadline": deadline}


def _ways_to_run(work: Transcript, task: int, calendars: Calendars) -> dict[str, Any]:
    """The plainest arguments of `add_task` that say what the modes do."""
    modes = work.modes_of(task)
    labels = [work.modes[mode] for mode in work.data.task2modes(task)]
    if labels[0].name is not None:
        return {
            "modes": [
                stated_mode(mode.duration, machine, name=name, needs=needs, **_amounts(work, mode, calendars))
                for mode, (machine, needs, name) in zip(modes, labels, strict=True)
            ]
        }
    shared = {"needs": labels[0].needs, **_amounts(work, modes[0], calendars)}
    if len(modes) == 1:
        return {"duration": modes[0].duration, "machine": labels[0].machine, **shared}
    return {
        "machines": {label.machine: mode.duration for mode, label in zip(modes, labels, strict=True)},
        **shared,
    }


def _amounts(work: Transcript, mode: Any, calendars: Calendars) -> dict[str, Any]:
    demands: dict[str | Resource, int] = {}
    consumes: dict[str, int] = {}
    for resource, amount in zip(mode.resources, mode.demands, strict=True):
        name = work.resources[resource]
        if work.model.consumables.place_of(name) is not None:
            consumes[name] = amount
        elif resource not in work.machines:
            demands[name] = amount
        if resource in calendars and not demands.get(name):
            demands[calendars[resource]] = 1
    return {"demands": demands, "consumes": consumes}


def _start_outside_breaks(work: Transcript, at: int) -> None:
    """A model lets a task with no work ignore breaks. PyJobShop does not let it start in one."""
    model, mode = work.model, work.data.modes[at]
    for opens, closes in work.breaks_of(mode):
        start, is_before = model.start(work.tasks[mode.task]), model.add_boolean(f"mode {at} before {opens}")
        model.add(start < opens, only_if=[work.chosen(at), is_before])
        model.add(start >= closes, only_if=[work.chosen(at), ~is_before])


def add_job_ends(work: Transcript) -> None:
    """An absent task still has an end in PyJobShop, anywhere from its job's release to its deadline.

    The job's end and the makespan count it. Where that can show, a task of length 0 stands for it.
    """
    model, weights, taken = work.model, work.data.objective, set(work.tasks)
    for job, name in zip(work.data.jobs, work.jobs, strict=True):
        optional = [work.tasks[task] for task in dict.fromkeys(job.tasks) if work.data.tasks[task].optional]
        may_vanish = len(optional) == len(set(job.tasks))
        if optional and weights.weight_total_earliness:
            end = model.add_task(new_name(f"end of {name}", taken), 0, job=name, optional=True)
            model.add(sum(map(model.runs, optional)) + model.runs(end) <= len(optional))
            if may_vanish:
                model.add_at_least_one([*optional, end])
        elif may_vanish and _costs_otherwise_when_absent(job, weights):
            model.add_task(new_name(f"end of {name}", taken), 0, job=name, deadline=job.release_date)


def _costs_otherwise_when_absent(job: Any, weights: Any) -> bool:
    """Whether ending at its release costs it other than being skipped does in a model, where that is late."""
    weighs_delay = weights.weight_total_tardiness or weights.weight_max_tardiness
    return bool(
        weights.weight_tardy_jobs
        or (weights.weight_makespan and job.release_date)
        or (weighs_delay and job.release_date > job.due_date)
    )
