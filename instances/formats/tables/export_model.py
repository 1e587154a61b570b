"""A model as the sheets of a workbook. What these cannot express is caught when they are read back."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.stages import Stages
from dueline.instances.entities import NO_JOB, NO_MACHINE
from dueline.instances.features import Feature
from dueline.instances.formats.tables.export import Page, instant_column, length_column, number_cells
from dueline.instances.formats.tables.orders import SOLE_MACHINE
from dueline.instances.formats.tables.totals import has_labels
from dueline.instances.model import Model

Columns = dict[str, Sequence[Any]]

ON_FURTHER_SHEETS = (Feature.RESOURCES, Feature.CONSUMABLES, Feature.SETUPS, Feature.BREAKS)


def model_sheets(model: Model, comments: list[str]) -> dict[str, Page]:
    scale = model.time_scale
    if scale.origin is not None:
        comments = [*comments, f"start: {scale.origin.isoformat()}"]
        if zone := getattr(scale.origin.tzinfo, "key", None):
            comments.append(f"timezone: {zone}")
    groups = [machine.name for machine in model.machines] + [job.name for job in model.jobs]
    if has_labels(model.names, groups, list(model.families.values())):
        comments = [*comments, "totals: keep"]
    steps, chained = _steps(model)
    jobs_before = _enter_stages(model, steps)
    plain = [arc for arc in model.precedences if _fits_a_cell(model, arc)]
    tasks: Columns = {"task": model.names}
    tasks |= _hosts(model) | _dates(model)
    tasks |= _filled(
        _jobs(model, steps)
        | _marks(model)
        | _after(model, (a for a in plain if a not in chained), jobs_before)
    )
    further: dict[str, Columns] = {
        "machines": _machines(model),
        "resources": {
            "resource": [resource.name for resource in model.resources],
            "capacity": [resource.capacity for resource in model.resources],
        },
        "deliveries": _deliveries(model),
        "setups": _setups(model),
        "breaks": _breaks(model),
        "precedences": _links(model, [arc for arc in model.precedences if not _fits_a_cell(model, arc)]),
    }
    return {"tasks": Page(tasks, comments)} | {name: Page(c) for name, c in further.items() if _filled(c)}


def _filled(columns: Columns) -> Columns:
    return {title: cells for title, cells in columns.items() if cells.count(None) < len(cells)}


def _fits_a_cell(model: Model, arc: Precedence) -> bool:
    plain = arc == Precedence(arc.before, arc.after) and arc.before != arc.after
    return plain and not any(mark in model.names[arc.before] for mark in ",;|")


def _hosts(model: Model) -> Columns:
    scale, names = model.time_scale, [*(machine.name for machine in model.machines), None]
    durations: list[int | None] = list(model.durations)
    if names == [SOLE_MACHINE, None] and NO_MACHINE not in model.machine_of:
        return length_column(scale, "duration", durations)
    hosts = [names[machine] for machine in model.machine_of]
    for task, modes in model.multi_mode.items():
        if len({mode.duration for mode in modes}) == 1:
            hosts[task] = "; ".join(str(names[mode.machine]) for mode in modes)
        else:
            hosts[task] = "; ".join(f"{names[m.machine]}: {scale.show_duration(m.duration)}" for m in modes)
            durations[task] = None
    return length_column(scale, "duration", durations) | {"machine": hosts}


def _dates(model: Model) -> Columns:
    scale, dues, weights = model.time_scale, list(model.dues), list(model.weights)
    early = list(map(model.earliness_weights.get, range(model.size)))
    for task, index in enumerate(model.job_of if model.jobs else ()):
        if index != NO_JOB and dues[task] is None:
            dues[task], early[task] = model.jobs[index].due, model.jobs[index].earliness_weight
            if dues[task] is not None or task not in model.optional:
                weights[task] = model.jobs[index].weight
    columns = instant_column(scale, "release", model.releases) if any(model.releases) else {}
    pins = list(map(model.pins.get, range(model.size))) if model.pins else []
    for title, ticks in (("due", dues), ("deadline", model.deadlines), ("pin", pins)):
        columns |= _filled(instant_column(scale, title, ticks))
    if set(weights) - {scale.weight_tick.denominator}:
        columns["weight"] = number_cells(scale.weight_tick, weights)
    if early.count(None) < model.size:
        columns["earliness weight"] = number_cells(scale.weight_tick, early)
    return columns


def _steps(model: Model) -> tuple[list[int | None], set[Precedence]]:
    """A job that is a chain has steps 1, 2, ...; in any other, all are step 1 and `after` gives the order."""
    members: dict[int, list[int]] = {}
    for task, job in enumerate(model.job_of if model.jobs else ()):
        if job != NO_JOB:
            members.setdefault(job, []).append(task)
    steps: list[int | None] = [None] * model.size
    arcs = set(model.precedences)
    chained: set[Precedence] = set()
    for tasks in members.values():
        chain = [Precedence(*pair) for pair in pairwise(tasks)]
        is_chain = arcs.issuperset(chain) and model.optional.isdisjoint(tasks[1:-1])
        chained.update(chain if is_chain else ())
        for position, task in enumerate(tasks, 1):
            steps[task] = position if is_chain else 1
    return steps, chained


def _enter_stages(model: Model, steps: list[int | None]) -> dict[int, list[str]]:
    """Stages within one job become its steps. Returns, by task, the whole jobs that it must wait for.

    No others can be written, which the comparison of the copy will find.
    """
    jobs_before: dict[int, list[str]] = {}
    for record in model.constraints.of(Stages):
        owners = [{model.job_of[task] for task in stage} for stage in record.stages]
        if len(set().union(*owners)) == 1:
            for step, stage in enumerate(record.stages, 1):
                for task in stage:
                    steps[task] = step
        elif owners[0] and NO_JOB not in owners[0]:
            for task in record.stages[-1]:
                jobs_before.setdefault(task, []).append(model.jobs[min(owners[0])].name)
    return jobs_before


def _jobs(model: Model, steps: list[int | None]) -> Columns:
    names = [*(job.name for job in model.jobs), None]
    return {"job": [names[job] for job in model.job_of], "step": steps}


def _marks(model: Model) -> Columns:
    uses: dict[int, list[str]] = {}
    things = [thing.name for thing in model.resources] + [thing.name for thing in model.consumables]
    for name, use in zip(things, model.demands + model.consumption, strict=True):
        for task, amount in use.items():
            uses.setdefault(task, []).append(f"{name}: {amount}")
    cells = {
        "family": model.families,
        "uses": {task: "; ".join(entries) for task, entries in uses.items()},
        "optional": dict.fromkeys(model.optional, "yes"),
        "pauses": dict.fromkeys(model.pausing, "yes"),
    }
    return {title: list(map(given.get, range(model.size))) for title, given in cells.items() if given}


def _after(model: Model, arcs: Iterable[Precedence], earlier: dict[int, list[str]]) -> Columns:
    for arc in arcs:
        earlier.setdefault(arc.after, []).append(model.names[arc.before])
    return {"after": ["; ".join(earlier[task]) if task in earlier else None for task in range(model.size)]}


def _machines(model: Model) -> Columns:
    return {
        "machine": [machine.name for machine in model.machines],
        "no idle": ["yes" if machine.no_idle else None for machine in model.machines],
    }


def _deliveries(model: Model) -> Columns:
    rows = [(stock.name, *dated) for stock in model.consumables for dated in stock.deliveries or [(0, 0)]]
    columns: Columns = {"material": [name for name, _, _ in rows]}
    columns |= instant_column(model.time_scale, "time", [time for _, time, _ in rows])
    return columns | {"amount": [amount for _, _, amount in rows]}


def _setups(model: Model) -> Columns:
    rows = [(host, key, time) for host, table in model.setups.items() for key, time in table.items()]
    columns: Columns = {"machine": [model.machines[host].name for host, _, _ in rows]}
    for at, title in enumerate(("from", "to")):
        sides = [key[at] for _, key, _ in rows]
        columns[title] = [model.names[side] if isinstance(side, int) else side for side in sides]
    return columns | length_column(model.time_scale, "time", [time for _, _, time in rows])


def _breaks(model: Model) -> Columns:
    rows = [(host, pause) for host, breaks in model.breaks.items() for pause in breaks]
    columns: Columns = {"machine": [model.machines[host].name for host, _ in rows]}
    columns |= instant_column(model.time_scale, "start", [pause.start for _, pause in rows])
    columns |= instant_column(model.time_scale, "end", [pause.end for _, pause in rows])
    return columns | length_column(model.time_scale, "every", [pause.every for _, pause in rows])


def _links(model: Model, arcs: list[Precedence]) -> Columns:
    columns: Columns = {
        "before": [model.names[arc.before] for arc in arcs],
        "after": [model.names[arc.after] for arc in arcs],
        "link": [str(arc.link) for arc in arcs],
    }
    columns |= length_column(model.time_scale, "lag", [arc.lag for arc in arcs])
    return columns | length_column(model.time_scale, "max lag", [arc.max_lag for arc in arcs])
