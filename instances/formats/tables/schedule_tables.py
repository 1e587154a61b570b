"""The tables in which a schedule arrives: from CSV, a workbook, JSON or a data frame."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from dueline.instances.errors import ModelError
from dueline.instances.formats import json_document
from dueline.instances.formats.faults import located
from dueline.instances.formats.json_result import RESULT_VERSION
from dueline.instances.formats.source import Context, Source
from dueline.instances.formats.tables.books import main_sheet
from dueline.instances.formats.tables.cells import cell_text
from dueline.instances.formats.tables.delimited import delimiter_of, read_sheet
from dueline.instances.formats.tables.frames import frame_sheets
from dueline.instances.formats.tables.headers import VARIABLES, Vocabulary, parse_header, schedule_vocabulary
from dueline.instances.formats.tables.numbers import Exact
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.formats.tables.table import Table
from dueline.instances.json_values import Record, typed
from dueline.instances.model import Model
from dueline.instances.phrases import quoted
from dueline.instances.time_scale import TimeScale

_KEYS = ("task", "start", "end", "machine")
_DETAILS = ("mode", "extras")


class ScheduleTables(NamedTuple):
    """`variables` have the columns `variable` and `value`, and may have rows in which both are blank."""

    tasks: Table
    variables: Sequence[Table] = ()


def tables_in_file(source: Source, format: str | None, model: Model) -> ScheduleTables:
    if format == "json":
        records = json_document.documents(source)
        with located(source.name):
            return _of_record(source, _record_for(records, model))
    vocabulary = _vocabulary(model)
    if format == "xlsx":
        from dueline.instances.formats.tables.workbook import read_sheets

        return _of_sheets(source, read_sheets(source), vocabulary)
    sheet = read_sheet(source, delimiter_of(source, vocabulary))
    return _without_variables(Table.under_header(source, sheet, vocabulary))


def tables_in_frame(context: Context, frame: Any, model: Model) -> ScheduleTables:
    if isinstance(frame, Mapping) and frame.get("format") == json_document.RESULT:
        with located(context.name):
            return _of_record(context, dict(frame))
    return _of_sheets(context, frame_sheets(frame, context.name), _vocabulary(model))


def _vocabulary(model: Model) -> Vocabulary:
    """A column that can mean nothing for this model is the user's own, and is passed over like any other."""
    modes = [mode for task in model.detailed for mode in model.multi_mode[task]]
    return schedule_vocabulary(
        modes=any(mode.name is not None for mode in modes),
        extras=any(mode.needs for mode in modes),
        variables=bool(model.variables),
    )


def _of_sheets(context: Context, sheets: list[Sheet], vocabulary: Vocabulary) -> ScheduleTables:
    main = main_sheet(context, sheets, vocabulary)
    tasks, variables = _without_variables(Table.under_header(context, main, vocabulary))
    further = [
        Table.under_header(context, sheet, VARIABLES)
        for sheet in sheets
        if "variable" in vocabulary.roles
        and sheet is not main
        and sheet.rows
        and parse_header(sheet.name).key == "variables"
    ]
    return ScheduleTables(tasks, [*variables, *further])


def _without_variables(table: Table) -> ScheduleTables:
    """In a single table, variables have rows of their own."""
    if not table.filled("variable"):
        return ScheduleTables(table)
    cells = zip(table["task"].cells, table["start"].cells, table["variable"].cells, strict=True)
    rows = [
        row for row, (task, start, name) in enumerate(cells) if (task + start).strip() or not name.strip()
    ]
    return ScheduleTables(table.with_rows(rows), [table])


def _record_for(records: list[Any], model: Model) -> Record:
    if records and all(isinstance(record, dict) and "start" in record for record in records):
        return {"schedule": records}
    if len(records) != 1:
        records = [r for r in records if isinstance(r, dict) and r.get("instance") == model.name]
    if len(records) != 1:
        raise ModelError(f"expected one result for {quoted(model.name)}, but found {len(records)}")
    record: Record = typed(records[0], dict, "a result")
    return record


def _of_record(context: Context, record: Record) -> ScheduleTables:
    if "format" in record:
        json_document.check_version(record, json_document.RESULT, RESULT_VERSION)
    if record.get("schedule") is None:
        raise ModelError(f"holds no schedule; its status is {quoted(record.get('status'))}")
    scale = json_document.scale_from(record["time_scale"]) if "time_scale" in record else None
    slots = [typed(slot, dict, "each task") for slot in typed(record["schedule"], list, "the schedule")]
    rows = [_json_row(slot, scale) for slot in slots]
    details = [key for key in _DETAILS if any(key in slot for slot in slots)]
    for key in details:
        for row, slot in zip(rows, slots, strict=True):
            row.append(cell_text(slot.get(key)))
    values = typed(record.get("variables") or {}, dict, "the variables")
    return ScheduleTables(
        _numbered(context.name, rows, [*_KEYS, *details]),
        [
            _numbered(
                f"{context.name}, variables", [[*map(cell_text, v)] for v in values.items()], VARIABLES.roles
            )
        ],
    )


def _numbered(place: str, rows: list[list[str]], roles: Sequence[str]) -> Table:
    return Table.of_roles(Sheet(place, rows, range(1, len(rows) + 1), True, True), roles)


def _json_row(slot: Record, scale: TimeScale | None) -> list[str]:
    task, start, end, machine = map(slot.get, _KEYS)
    if scale is not None:
        start, end = _exactly(start, scale), _exactly(end, scale)
    return list(map(cell_text, (task, start, end, machine)))


def _exactly(time: Any, scale: TimeScale) -> Any:
    """A third of an hour has no exact float. The scale on which it was written gives it back."""
    if type(time) in (int, float) and abs(time) < 2**63:
        ticks = time / scale.tick
        if math.isclose(ticks, round(ticks), rel_tol=1e-14):
            return Exact(scale.show_duration(round(ticks)))
    return time
