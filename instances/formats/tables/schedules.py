"""Reading a schedule back, from a table or from a result in JSON, onto the time scale of its model."""

import math
from typing import Any

from dueline.instances.errors import InputError, ModelError
from dueline.instances.formats import json_document
from dueline.instances.formats.faults import fault, located
from dueline.instances.formats.source import Context, Source
from dueline.instances.formats.tables.books import main_sheet
from dueline.instances.formats.tables.cells import FORMULA_START, cell_text, tidy
from dueline.instances.formats.tables.dates import in_zone
from dueline.instances.formats.tables.delimited import delimiter_of, read_sheet
from dueline.instances.formats.tables.export import UNWRITABLE
from dueline.instances.formats.tables.headers import SCHEDULE
from dueline.instances.formats.tables.naming import unknown
from dueline.instances.formats.tables.numbers import ONE, Exact
from dueline.instances.formats.tables.quantities import Quantities, without_blanks
from dueline.instances.formats.tables.sheets import Column, Sheet
from dueline.instances.formats.tables.table import Table
from dueline.instances.formats.tables.times import elapsed_since, present, stated_unit
from dueline.instances.json_values import typed
from dueline.instances.model import Model
from dueline.instances.phrases import quoted
from dueline.instances.schedule import Schedule, end_from_start
from dueline.instances.time_scale import SECONDS_IN, TimeScale

_KEYS = ("task", "start", "end", "machine")


def schedule_in(source: Source, format: str | None, model: Model, ignore_unknown: bool) -> Schedule:
    table = _json_table(source, model) if format == "json" else _table(source, format)
    columns = [table["start"], table["end"]]
    reader = Quantities(source, columns)
    starts, ends = (_on_scale(reader, column, model.time_scale) for column in columns)
    without_blanks(columns[0], starts)
    tasks = _indexes(table["task"], model.names, "task", ignore_unknown)
    hosts = _indexes(
        table["machine"], [machine.name for machine in model.machines], "machine", ignore_unknown
    )
    schedule = Schedule(model, [0] * model.size, [0] * model.size, list(model.machine_of))
    skipped = set(range(model.size))
    for row, (task, start, end, host) in enumerate(zip(tasks, starts, ends, hosts, strict=True)):
        if task is None and ignore_unknown:
            continue
        if task is None or task not in skipped:
            cause = (
                "the task is missing" if task is None else f"{quoted(model.names[task])} is scheduled twice"
            )
            raise table["task"].fault(row, cause)
        skipped.remove(task)
        if host is not None:
            schedule.machines[task] = host
        if end is None:
            end = end_from_start(model, task, schedule.machines[task], start)
        schedule.starts[task], schedule.ends[task] = start, end
    return Schedule(model, schedule.starts, schedule.ends, schedule.machines, frozenset(skipped))


def _table(source: Source, format: str | None) -> Table:
    if format == "xlsx":
        from dueline.instances.formats.tables.workbook import read_sheets

        return Table.under_header(source, main_sheet(source, read_sheets(source), SCHEDULE), SCHEDULE)
    return Table.under_header(source, read_sheet(source, delimiter_of(source, SCHEDULE)), SCHEDULE)


def _indexes(column: Column, names: list[str], kind: str, ignore_unknown: bool) -> list[int | None]:
    """The position of each cell among the names; None for a blank, and for an unknown one if allowed."""
    index = dict(zip(names, range(len(names)), strict=True))
    cells = column.cells
    if not column.sheet.grid and "'" in "".join(cells):
        cells = [cell[1:] if cell.startswith("'") and FORMULA_START.match(cell) else cell for cell in cells]
    if inexact := set(cells).difference(index, [""]):
        by_look = {tidy(UNWRITABLE.sub("", name)): position for name, position in index.items()}
        for row, cell in enumerate(cells):
            if cell in inexact and tidy(cell) in by_look:
                index[cell] = by_look[tidy(cell)]
            elif cell in inexact and tidy(cell) and not ignore_unknown:
                raise column.fault(row, f"{unknown(cell, kind, names)} in the instance")
    return list(map(index.get, cells))


def _on_scale(reader: Quantities, column: Column, scale: TimeScale, *, round_up: bool = False) -> list[Any]:
    values = reader.read(column)
    if values.lengths and scale.unit is None:
        raise column.cell_fault(next(iter(values.lengths)), "has a unit, but the instance's times have none")
    for cell, moment in values.moments.items():
        if scale.origin is None:
            raise column.cell_fault(cell, "is a date, but the instance's times are numbers; see --start")
        if moment.tzinfo is None:
            try:
                values.moments[cell] = in_zone(moment, scale.origin.tzinfo)
            except ModelError as error:
                raise column.cell_fault(cell, error) from None
        elif scale.origin.tzinfo is None:
            raise column.cell_fault(
                cell, "has a UTC offset, but the instance's dates have none; see --timezone"
            )
    unit = scale.unit and (column.unit or stated_unit(reader.context.options.get("time_unit")) or scale.unit)
    elapsed = None if scale.origin is None else elapsed_since(scale.origin, values)
    return values.in_steps(scale.tick_seconds * ONE, SECONDS_IN[unit or "s"], elapsed, round_up=round_up)


def tick_at(context: Context, text: str, scale: TimeScale) -> int:
    if scale.origin is not None and (moment := present(text, scale.origin.tzinfo)):
        return math.ceil(scale.ticks_at(moment))
    column = _TypedValue(Sheet(context.name, [], [1], decimal_point=True), "", [text])
    return without_blanks(column, _on_scale(Quantities(context, [column]), column, scale, round_up=True))[0]


class _TypedValue(Column):
    """A value from the command line, which has no line or column to point at."""

    def fault(self, row: int, cause: str) -> InputError:
        return fault(self.sheet.place, cause)


def _json_table(source: Source, model: Model) -> Table:
    records = json_document.documents(source)
    with located(source.name):
        if records and all(isinstance(record, dict) and "start" in record for record in records):
            records = [{"schedule": records}]
        if len(records) != 1:
            records = [r for r in records if isinstance(r, dict) and r.get("instance") == model.name]
        if len(records) != 1:
            raise ModelError(f"expected one result for {quoted(model.name)}, but found {len(records)}")
        record = typed(records[0], dict, "a result")
        if "format" in record:
            json_document.check_version(record, json_document.RESULT)
        if record.get("schedule") is None:
            raise ModelError(f"holds no schedule; its status is {quoted(record.get('status'))}")
        scale = json_document.scale_from(record["time_scale"]) if "time_scale" in record else None
        slots = typed(record["schedule"], list, "the schedule")
        rows = [_json_row(typed(slot, dict, "each task"), scale) for slot in slots]
    return Table.of_roles(Sheet(source.name, rows, range(1, len(rows) + 1), True, True), _KEYS)


def _json_row(slot: dict[str, Any], scale: TimeScale | None) -> list[str]:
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
