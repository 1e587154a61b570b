"""Writing a model in a format that holds less than ours. The file is read back, and compared, to be sure."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from dueline.instances.derive import restricted_to
from dueline.instances.entities import Objective
from dueline.instances.errors import InputError
from dueline.instances.features import Feature, features_of
from dueline.instances.formats.reading import read
from dueline.instances.formats.tables.export import encode_sheets
from dueline.instances.formats.tables.export_model import model_sheets
from dueline.instances.formats.text.writers import WRITERS
from dueline.instances.milestones import milestones, own_tasks
from dueline.instances.model import Model
from dueline.instances.objectives import counted_items
from dueline.instances.time_scale import origin_key

_NEEDS_SHEETS = (Feature.RESOURCES, Feature.CONSUMABLES, Feature.SETUPS, Feature.BREAKS)


def faithful_copy(model: Model, format: str) -> bytes:
    """The file's content, if it means what the model does. Text layouts keep no names."""
    default = Objective.MAX_LATENESS if model.has_due_dates else Objective.MAKESPAN
    comments = [] if model.objectives == (default,) else [f"objective: {' '.join(model.objectives)}"]
    if format in WRITERS:
        return _text_copy(model, format, comments)
    if format != "xlsx":
        for feature in sorted(features_of(model).intersection(_NEEDS_SHEETS)):
            raise InputError(f"{format} cannot hold this model's {feature}; write .xlsx or .json instead")
    if hidden := milestones(model):  # reading puts them last
        model = restricted_to(model, [*own_tasks(model), *sorted(hidden)])
    data = encode_sheets(model_sheets(model, comments), format)
    _compare(model, data, format, named=True)
    return data


def _text_copy(model: Model, format: str, comments: list[str]) -> bytes:
    rows, order = WRITERS[format](model)
    text = "".join(f"# {comment}\n" for comment in comments)
    text += "".join(" ".join(map(str, row)) + "\n" for row in rows)
    if order is not None and order != sorted(order) and sorted(order) == list(range(model.size)):
        model = restricted_to(model, order)
    with suppress(InputError):
        _compare(model, text.encode(), format, named=False)
        return text.encode()
    # Other programs may not expect a comment, so the layout is stated only if it could be mistaken.
    data = f"# format: {format}\n{text}".encode()
    _compare(model, data, format, named=False)
    return data


def _compare(model: Model, data: bytes, format: str, *, named: bool) -> None:
    try:
        copy = read(io.BytesIO(data))
    except InputError:
        raise InputError(f"{format} cannot hold a model of this kind; write .json instead") from None
    for (aspect, ours), (_, theirs) in zip(meaning(model, named), meaning(copy, named), strict=True):
        if ours != theirs:
            raise InputError(f"{format} cannot hold this model's {aspect}; write .json instead")


def meaning(model: Model, named: bool = True) -> Iterator[tuple[str, object]]:
    """Everything that bears on which schedules are allowed or best, aspect by aspect, free of the tick."""
    scale = model.time_scale
    step, weight_step = (
        s.numerator if s.denominator == 1 else s for s in (scale.tick_seconds, scale.weight_tick)
    )
    hosts: list[Any] = [*(m.name if named else m.index for m in model.machines), None]

    def real(ticks: Iterable[int | None]) -> Sequence[Any]:
        return list(ticks) if step == 1 else [None if n is None else n * step for n in ticks]

    yield "tasks", model.names if named else model.size
    yield "dates and units of time", (origin_key(scale.origin), scale.unit is None)
    choices = {t: {hosts[m]: p * step for m, p in modes} for t, modes in model.alternatives.items()}
    yield "alternative machines", choices
    yield "machines", [hosts[machine] for machine in model.machine_of]
    yield "durations", real(model.durations)
    yield "releases", real(model.releases)
    yield "deadlines", real(model.deadlines)
    yield "pinned tasks", {task: start * step for task, start in model.pins.items()}
    yield "optional tasks", (model.optional, set(map(frozenset, model.choices)))
    yield "no-overlap groups", {frozenset(group) for group in model.no_overlaps if len(group) > 1}
    arcs = model.precedences
    yield "precedences", {(a.before, a.after, a.link, *real((a.lag, a.max_lag))) for a in arcs}
    yield (
        "machines that may not idle",
        {hosts[machine.index] for machine in model.machines if machine.no_idle},
    )
    yield (
        "shared resources",
        [(r.capacity, use) for r, use in zip(model.resources, model.demands, strict=True)],
    )
    stocks = [[(time * step, n) for time, n in stock.deliveries if n] for stock in model.consumables]
    yield "consumables", (stocks, model.consumption)
    breaks = {(hosts[m], *real((b.start, b.end, b.every))) for m, own in model.breaks.items() for b in own}
    yield "breaks", (breaks, model.pausing if breaks else None)
    setups = {
        (hosts[m], key): time * step for m, table in model.setups.items() for key, time in table.items()
    }
    setups = {
        (host, key): time for (host, key), time in setups.items() if _can_occur(model, hosts, host, key)
    }
    yield "setup times", (setups, model.families if setups else None)
    dated = counted_items(model, Objective.TARDINESS)
    yield "due dates or weights", sorted((tasks, due * step, w * weight_step) for tasks, due, w in dated)
    yield "objective", model.objectives
    for objective in (Objective.COMPLETION, Objective.SKIPPED_TASKS):
        items = counted_items(model, objective) if objective in model.objectives else []
        yield "jobs or weights", sorted((tasks, weight * weight_step) for tasks, _, weight in items)


def _can_occur(model: Model, hosts: list[Any], host: Any, key: Iterable[int | str | None]) -> bool:
    """A pinned task may have setups left on a machine that it can no longer use."""
    tasks = (side for side in key if isinstance(side, int))
    return all(any(hosts[machine] == host for machine, _ in model.modes(task)) for task in tasks)
