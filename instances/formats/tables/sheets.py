"""A grid of cells, and one of its columns, each able to name the place of a fault."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from dueline.instances.errors import InputError
from dueline.instances.formats.faults import fault
from dueline.instances.formats.tables.cells import Measured, tidy_all
from dueline.instances.formats.tables.headers import (
    parse_header,
)
from dueline.instances.formats.tables.numbers import Exact
from dueline.instances.phrases import quoted
from dueline.instances.time_scale import SECONDS_IN

_ERROR_VALUES = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"))
_YES = {"yes", "y", "true", "t", "x", "1", "1.0"}
_NO = {"no", "n", "false", "f", "-", "0", "0.0", ""}


class Sheet(NamedTuple):
    """Rows of text, and the number of each in its file. In a `grid` no cell can slip out of its column.

    With `decimal_point`, 1.234 is known not to mean a thousand. The `notes` are given if the sheet is read.
    """

    place: str
    rows: list[list[str]]
    lines: Sequence[int]
    decimal_point: bool = False
    grid: bool = False
    name: str = ""
    hidden: bool = False
    hidden_columns: Sequence[range] = ()
    notes: Sequence[str] = ()
    is_ours: bool = False  # as Dueline saved it, so without rows of totals

    def row_place(self, row: int) -> str:
        return f"{self.place}, {'row' if self.grid else 'line'} {self.lines[row]}"


class Column:
    """The cells under one header. `unit` is the unit of time that the header names."""

    def __init__(self, sheet: Sheet, title: str, cells: list[str]) -> None:
        self.sheet = sheet
        self.title = title
        self.cells = cells
        _, self.unit, self.remark = parse_header(title)

    @cached_property
    def names(self) -> list[str]:
        names = tidy_all(self.cells)
        if not _ERROR_VALUES.isdisjoint(names):
            row = next(row for row, name in enumerate(names) if name in _ERROR_VALUES)
            raise self.fault(row, f"{names[row]} is a spreadsheet's error; mend its formula")
        return names

    @property
    def is_blank(self) -> bool:
        return not any(map(str.strip, self.cells))

    def fault(self, row: int, cause: str) -> InputError:
        return fault(f"{self.sheet.row_place(row)}, column {quoted(self.title)}", cause)

    def cell_fault(self, cell: str, cause: object) -> InputError:
        """An error at the first cell with this text. `cause` completes a sentence about it."""
        return self.fault(self.cells.index(cell), f"{quoted(cell.strip())} {cause}")

    def flags(self) -> list[bool]:
        words = [name.casefold().rstrip(".") for name in self.names]
        for row, word in enumerate(words):
            if word not in _YES and word not in _NO:
                raise self.fault(row, f"{quoted(self.names[row])} is neither yes nor no")
        return [word in _YES for word in words]

    def apply_formats(self, notes: list[str]) -> None:
        """In a column of times, write out the units that the cells' number formats show."""
        shown = {cell.unit: row for row, cell in enumerate(self.cells) if isinstance(cell, Measured)}
        for words in sorted(shown.keys() - SECONDS_IN.keys()):
            cause = f"the number format shows {quoted(words)}, which is not a unit that is understood"
            if len(shown) > 1:
                raise self.fault(shown[words], f"{cause}; write such cells like 90 min")
            notes.append(f"column {quoted(self.title)}: {cause}; see --time-unit")
            return
        self.cells = [
            Exact(f"{Decimal(cell):f} {cell.unit}") if isinstance(cell, Measured) else cell
            for cell in self.cells
        ]

    def with_cells(self, rows: Sequence[int], cells: list[str]) -> Column:
        """A column like this one, of values that were found inside these rows."""
        column = Column(self.sheet._replace(lines=[self.sheet.lines[row] for row in rows]), self.title, cells)
        column.unit = self.unit
        return column
