"""Writing columns as CSV or as a workbook, so that a spreadsheet never takes a name for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from dueline.instances.errors import InputError
from dueline.instances.formats.tables.cells import FORMULA_START
from dueline.instances.formats.tables.numbers import Exact
from dueline.instances.time_scale import TimeScale, decimal_text

UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""The characters that a workbook cannot hold. They are left out of tables."""

_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_EXACT_DIGITS = 15
_MAX_ROWS = 1 << 20
_WIDTH_SAMPLE = 200


class Page(NamedTuple):
    """A sheet to be written: comment lines, then columns by their headers.

    A cell is None, an int, a datetime, an `Exact` (a number or a time already in writing), or a name.
    """

    columns: dict[str, Sequence[Any]]
    comments: Sequence[str] = ()


def length_column(scale: TimeScale, title: str, ticks: Sequence[int | None]) -> dict[str, Sequence[Any]]:
    """Numbers under a header that names their unit, where decimals can show them exactly."""
    if scale.clock or "/" in decimal_text(scale.tick):
        return {title: [None if n is None else Exact(scale.show_duration(n)) for n in ticks]}
    return {f"{title} ({scale.unit})" if scale.unit else title: number_cells(scale.tick, ticks)}


def instant_column(scale: TimeScale, title: str, ticks: Sequence[int | None]) -> dict[str, Sequence[Any]]:
    if scale.origin is None:
        return length_column(scale, title, ticks)
    return {title: [None if time is None else scale.moment(time) for time in ticks]}


def number_cells(step: Fraction, counts: Sequence[int | None]) -> Sequence[Any]:
    return counts if step == 1 else [None if n is None else Exact(decimal_text(n * step)) for n in counts]


def encode_sheets(pages: dict[str, Page], format: str) -> bytes:
    """A workbook holds all the pages; CSV holds the first."""
    if format == "xlsx":
        return _workbook(pages)
    page = next(iter(pages.values()))
    text = io.StringIO()
    text.writelines(f"# {comment}\n" for comment in page.comments)
    writer = csv.writer(text, delimiter="\t" if format == "tsv" else ",", lineterminator="\n")
    writer.writerow(page.columns)
    writer.writerows(zip(*(_csv_cells(cells, format) for cells in page.columns.values()), strict=True))
    content = text.getvalue()
    # Without the mark, Excel reads anything beyond ASCII in the local code page.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _csv_cells(cells: Sequence[Any], format: str) -> Iterable[Any]:
    kinds = set(map(type, cells))
    if kinds <= {int, type(None)}:
        return cells
    if kinds == {str}:
        joined = "\n" + "\n".join(cells)
        if not UNWRITABLE.search(joined) and not re.search(r"\n[\s'=+\-@#]|\r", joined):
            return cells
    return (_csv_cell(cell, format) for cell in cells)


def _csv_cell(cell: Any, format: str) -> Any:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "auto" if cell.second or cell.microsecond else "minutes")
    if isinstance(cell, Exact):
        # Between tabs, 1.125 could be taken for a thousand when it is read again.
        return re.sub(r"(?<=\.\d{3})(?!\d)", "0", cell) if format == "tsv" else cell
    if isinstance(cell, str):
        name = UNWRITABLE.sub("", cell).replace("\r", "\n")
        return f"'{name}" if FORMULA_START.match(name) else name
    return cell


def _workbook(pages: dict[str, Page]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for page in pages.values():
        if len(page.comments) + max(map(len, page.columns.values())) >= _MAX_ROWS:
            raise InputError(f"a sheet holds at most {_MAX_ROWS:,} rows; write CSV or JSON instead")
    book = Workbook(write_only=True)
    for name, page in pages.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = f"A{len(page.comments) + 2}"
        for at, (title, cells) in enumerate(page.columns.items(), 1):
            longest = max(len(str(cell)) for cell in (title, *cells[:_WIDTH_SAMPLE]))
            sheet.column_dimensions[get_column_letter(at)].width = min(longest + 2, 60)
        for comment in page.comments:
            sheet.append([_text_cell(sheet, f"# {comment}")])
        titles = [_text_cell(sheet, title) for title in page.columns]
        for cell in titles:
            cell.font = Font(bold=True)
        sheet.append(titles)
        for row in zip(*page.columns.values(), strict=True):
            sheet.append([_workbook_cell(sheet, cell) for cell in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _workbook_cell(sheet: Any, cell: Any) -> Any:
    """What a spreadsheet could not hold exactly stays text: long numbers, offsets, fractions of a second."""
    if isinstance(cell, datetime):
        fits = cell.tzinfo is None and not cell.microsecond and cell.year > 1900
        return cell if fits else _csv_cell(cell, "xlsx")
    if isinstance(cell, int | Exact) and re.fullmatch(rf"-?[\d.]{{1,{_EXACT_DIGITS}}}", str(cell)):
        return float(cell) if "." in str(cell) else int(cell)
    return None if cell is None else _text_cell(sheet, str(cell))


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", UNWRITABLE.sub("", text)))
    cell.data_type = "s"
    if FORMULA_START.match(text):
        cell.quotePrefix = True  # so that it stays text when someone edits the cell
    return cell
