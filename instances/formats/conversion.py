"""Writing a model in a format that holds less than ours. The file is read back, and compared, to be sure."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from dueline.instances.constraints import KINDS
from dueline.instances.constraints.stages import Stages
from dueline.instances.derive import restricted_to
from dueline.instances.entities import Mode
from dueline.instances.errors import InputError
from dueline.instances.features import features_of
from dueline.instances.formats.additions import MODES, additions
from dueline.instances.formats.reading import read
from dueline.instances.formats.tables.export import encode_sheets
from dueline.instances.formats.tables.export_model import ON_FURTHER_SHEETS, model_sheets
from dueline.instances.formats.text.writers import WRITERS
from dueline.instances.model import Model
from dueline.instances.objectives import Objective
from dueline.instances.objectives.goal import terms_of
from dueline.instances.objectives.sums import Earliness, FlowTime, Sum, Tardiness
from dueline.instances.time_scale import origin_key

_HELD_BY_TABLES = [Stages.noun, "tasks with 'earliness_weight'", "jobs with 'earliness_weight'"]
_HELD_BEYOND_VERSION_1 = {"psplib": [MODES]} | dict.fromkeys(("csv", "tsv", "xlsx"), _HELD_BY_TABLES)
"""A format is taken to lack any addition that is not listed for it."""


def faithful_copy(model: Model, format: str) -> bytes:
    """The file's content, if it means what the model does. Text layouts keep no names."""
    if lost := [part for part in additions(model) if part not in _HELD_BEYOND_VERSION_1.get(format, ())]:
        raise InputError(f"{format} cannot hold this model's {'; its '.join(lost)}; write .json instead")
    default = Objective.MAX_LATENESS if model.has_due_dates else Objective.MAKESPAN
    comments = (
        [] if model.objectives == (default,) else [f"objective: {' '.join(map(str, model.objectives))}"]
    )
    if format in WRITERS:
        return _text_copy(model, format, comments)
    if format != "xlsx":
        for feature in sorted(features_of(model).intersection(ON_FURTHER_SHEETS)):
            raise InputError(f"{format} cannot hold this model's {feature}; write .xlsx or .json instead")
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
        what = f"this model's {held[0]}" if (held := additions(model)) else "a model of this kind"
        raise InputError(f"{format} cannot hold {what}; write .json instead") from None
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

    def lengthened(ticks: int) -> Any:
        return ticks * step

    def real(ticks: Iterable[int | None]) -> Sequence[Any]:
        return list(ticks) if step == 1 else [None if n is None else n * step for n in ticks]

    yield "tasks", model.names if named else model.size
    yield "dates and units of time", (origin_key(scale.origin), scale.unit is None)
    yield (
        "modes",
        {task: [_in_full(m, step, named) for m in model.multi_mode[task]] for task in model.detailed},
    )
    modes = {
        task: {hosts[m.machine]: m.duration * step for m in own} for task, own in model.multi_mode.items()
    }
    yield "alternative machines", modes
    yield "machines", [hosts[machine] for machine in model.machine_of]
    yield "durations", real(model.durations)
    yield "releases", real(model.releases)
    yield "deadlines", real(model.deadlines)
    yield "optional tasks", model.optional
    for kind in KINDS:
        records = (record.retimed(lengthened, lengthened) or record for record in model.constraints.of(kind))
        yield kind.noun, {fact for record in records for fact in record.facts(model, hosts)}
    dated = Tardiness().items(model)
    yield "due dates or weights", sorted((tasks, due * step, w * weight_step) for tasks, due, w in dated)
    early = Earliness().items(model)
    yield "earliness weights", sorted((tasks, w * weight_step) for tasks, _, w in early)
    yield "objective", model.objectives
    terms = terms_of(model.objectives)
    items = [term.items(model) for term in terms if isinstance(term, Sum) and not term.needs_due_dates]
    yield "jobs or weights", [sorted((tasks, w * weight_step) for tasks, _, w in own) for own in items]
    arrived = FlowTime().items(model) if FlowTime() in terms else []
    yield "releases of jobs", sorted((tasks, release * step) for tasks, release, _ in arrived)


def _in_full(mode: Mode, step: Any, named: bool) -> Mode:
    return mode._replace(
        duration=mode.duration * step,
        leeway=mode.leeway and mode.leeway * step,
        demands=tuple(sorted(mode.demands)),
        consumes=tuple(sorted(mode.consumes)),
        name=mode.name if named else None,
    )
