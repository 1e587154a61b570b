"""Data frames as sheets. They are recognised by their methods, so neither library is ever imported."""

from collections.abc import Iterable, Mapping
from typing import Any

from dueline.instances.formats.faults import fault
from dueline.instances.formats.tables.cells import cell_text
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.phrases import quoted


def frame_sheets(table: Any, name: str) -> list[Sheet]:
    if isinstance(table, Mapping) and table and all(map(_is_table, table.values())):
        return [_sheet(part, f"{name}, sheet {quoted(key)}", str(key)) for key, part in table.items()]
    return [_sheet(table, name, "")]


def _is_table(value: Any) -> bool:
    records = isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)
    return records or isinstance(value, Mapping) or hasattr(value, "columns")


def _sheet(table: Any, place: str, name: str) -> Sheet:
    columns = [[str(title), *map(cell_text, values)] for title, values in _columns(table)]
    if len(set(map(len, columns))) > 1:
        raise fault(place, "its columns differ in length")
    rows = list(map(list, zip(*columns, strict=True)))
    return Sheet(place, rows, range(len(rows)), decimal_point=True, grid=True, name=name)


def _columns(table: Any) -> Iterable[tuple[Any, Iterable[Any]]]:
    if hasattr(table, "get_columns"):  # Polars
        return ((column.name, _values(column)) for column in table.get_columns())
    if hasattr(table, "reset_index"):  # pandas, where a named index is a column like any other
        if any(name is not None and name not in table.columns for name in table.index.names):
            table = table.reset_index()
        return ((title, _values(column)) for title, column in table.items())
    if isinstance(table, Mapping):
        return table.items()
    if isinstance(table, list | tuple) and all(isinstance(record, Mapping) for record in table):
        titles = dict.fromkeys(title for record in table for title in record)
        return ((title, [record.get(title) for record in table]) for title in titles)
    raise TypeError(f"expected a data frame, a list of dictionaries or a dictionary, not {quoted(table)}")


def _values(column: Any) -> Iterable[Any]:
    values: list[Any] = column.to_list()
    if str(column.dtype).lower() == "float32":  # good for 7 digits: its 0.1 is 0.10000000149 as a double
        return [float(f"{v:.7g}") if isinstance(v, float) and not v.is_integer() else v for v in values]
    return values
