"""Reading a schedule back, from a table or from a result in JSON, onto the time scale of its model."""

import math
import re
from collections.abc import Sequence
from typing import Any

from dueline.instances.errors import InputError, ModelError
from dueline.instances.formats.faults import fault, listed
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.cells import FORMULA_START, NOTHING, tidy
from dueline.instances.formats.tables.dates import in_zone
from dueline.instances.formats.tables.export import UNWRITABLE
from dueline.instances.formats.tables.name_lists import names_in
from dueline.instances.formats.tables.naming import unknown
from dueline.instances.formats.tables.numbers import ONE
from dueline.instances.formats.tables.quantities import Quantities, without_blanks
from dueline.instances.formats.tables.schedule_tables import ScheduleTables
from dueline.instances.formats.tables.sheets import Column, Sheet
from dueline.instances.formats.tables.table import Table
from dueline.instances.formats.tables.times import elapsed_since, present, stated_unit
from dueline.instances.model import Model
from dueline.instances.phrases import quoted
from dueline.instances.schedule import Schedule, ScheduleDraft
from dueline.instances.time_scale import SECONDS_IN, TimeScale

_WHOLE_NUMBER = re.compile(r"([-+]?[0-9]{1,19})(?:[.,]00?)?")  # 1.000 may mean a thousand
_TRUTH = {"true": 1, "yes": 1, "false": 0, "no": 0}


def schedule_in(context: Context, tables: ScheduleTables, model: Model, ignore_unknown: bool) -> Schedule:
    table = tables.tasks
    columns = [table["start"], table["end"]]
    reader = Quantities(context, columns)
    starts, ends = (_on_scale(reader, column, model.time_scale) for column in columns)
    without_blanks(columns[0], starts)
    machines = [machine.name for machine in model.machines]
    tasks = _indexes(_unmarked(table["task"]), model.names, "task", ignore_unknown)
    hosts = _indexes(_unmarked(table["machine"]), machines, "machine", ignore_unknown)
    modes = _modes(_unmarked(table["mode"]), model, tasks, ignore_unknown) if "mode" in table else {}
    extras = _extras(_unmarked(table["extras"]), machines, ignore_unknown) if "extras" in table else {}
    placed = ScheduleDraft(model)
    for row, (task, start, end, host) in enumerate(zip(tasks, starts, ends, hosts, strict=True)):
        if task is None and ignore_unknown:
            continue
        if task is None or task not in placed.missing:
            cause = (
                "the task is missing" if task is None else f"{quoted(model.names[task])} is scheduled twice"
            )
            raise table["task"].fault(row, cause)
        placed.add(task, start, end, host, modes.get(row), extras.get(row, ()))
    return placed.schedule(_variables(tables.variables, model, ignore_unknown))


def _unmarked(column: Column) -> Column:
    """Without the mark that keeps a name in CSV from being taken for a formula."""
    if column.sheet.grid or "'" not in "".join(column.cells):
        return column
    cells = [
        cell[1:] if cell.startswith("'") and FORMULA_START.match(cell) else cell for cell in column.cells
    ]
    return Column(column.sheet, column.title, cells)


def _indexes(column: Column, names: list[str], kind: str, ignore_unknown: bool) -> list[int | None]:
    """The position of each cell among the names; None for a blank, and for an unknown one if allowed."""
    index, cells = dict(zip(names, range(len(names)), strict=True)), column.cells
    if inexact := set(cells).difference(index, [""]):
        by_look = {tidy(UNWRITABLE.sub("", name)): position for name, position in index.items()}
        for row, cell in enumerate(cells):
            if cell in inexact and (look := _look(cell, by_look)) in by_look:
                index[cell] = by_look[look]
            elif cell in inexact and look and not ignore_unknown:
                raise column.fault(row, f"{unknown(cell, kind, names)} in the instance")
    return list(map(index.get, cells))


def _look(cell: str, known: dict[str, int]) -> str:
    """pandas writes the name 2 as 2.0, once the column has a blank."""
    look = tidy(cell)
    return look[:-2] if look not in known and re.fullmatch(r"[0-9]+\.0", look) else look


def _modes(column: Column, model: Model, tasks: list[int | None], ignore_unknown: bool) -> dict[int, str]:
    """By row. Each task has names of its own for its modes."""
    rows_by_names: dict[tuple[str, ...], list[int]] = {}
    for row, (task, cell) in enumerate(zip(tasks, column.cells, strict=True)):
        if task is not None and cell:
            names = tuple(mode.name for mode in model.modes_of(task) if mode.name is not None)
            if tidy(cell).casefold() not in NOTHING or tidy(cell) in map(tidy, names):
                rows_by_names.setdefault(names, []).append(row)
    found = {}
    for names, rows in rows_by_names.items():
        part = column.with_cells(rows, [column.cells[row] for row in rows])
        for row, mode in zip(rows, _indexes(part, list(names), "mode", True), strict=True):
            if mode is not None:
                found[row] = names[mode]
            elif not ignore_unknown:
                known = f"its modes are {listed(names)}" if names else "it has no modes with names"
                raise column.fault(row, f"the task has no mode {quoted(column.cells[row])}; {known}")
    return found


def _extras(column: Column, machines: list[str], ignore_unknown: bool) -> dict[int, tuple[int, ...]]:
    """By row. If one of a row's is unknown, the rest could not meet the task's needs, so they go too."""
    known = set(machines)
    entries = [(row, name) for row, cell in enumerate(column.cells) for name in names_in(cell, known)]
    each = column.with_cells([row for row, _ in entries], [name for _, name in entries])
    held: dict[int, list[Any]] = {}
    for (row, _), machine in zip(entries, _indexes(each, machines, "machine", ignore_unknown), strict=True):
        held.setdefault(row, []).append(machine)
    return {row: tuple(extras) for row, extras in held.items() if None not in extras}


def _variables(tables: Sequence[Table], model: Model, ignore_unknown: bool) -> dict[str, int]:
    names, values = [variable.name for variable in model.variables], {}
    for table in tables:
        for row, index in enumerate(
            _indexes(_unmarked(table["variable"]), names, "variable", ignore_unknown)
        ):
            if index is not None and names[index] in values:
                raise table["variable"].fault(row, f"{quoted(names[index])} has two values")
            if index is not None:
                values[names[index]] = _whole_number(table["value"], row)
    return values


def _whole_number(column: Column, row: int) -> int:
    text = tidy(column.cells[row]).replace("\u2212", "-").casefold()
    text = re.sub(r"(?<=[0-9]) (?=[0-9]{3}\b)", "", text)
    if text in _TRUTH:
        return _TRUTH[text]
    if number := _WHOLE_NUMBER.fullmatch(text):
        return int(number[1])
    raise column.fault(row, f"{quoted(column.cells[row])} is not a whole number; write it in digits alone")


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
