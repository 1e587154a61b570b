"""Reading .xlsx workbooks, by way of openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from dueline.instances.errors import InputError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault, quoted
from dueline.instances.formats.source import Source
from dueline.instances.formats.tables.cells import cell_text
from dueline.instances.formats.tables.table import Sheet

MAX_ROWS = 1 << 20
"""Of a sheet, in the file format."""

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"')


def read_sheets(source: Source) -> list[Sheet]:
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                limit = f"{limits.MAX_UNPACKED_BYTES:,} bytes"
                raise fault(source.name, f"unpacks to more than the limit of {limit}; save it as CSV")
            with closing(_open(source, values=True)) as book:
                return [_sheet(source, page, archive.read(page._worksheet_path)) for page in book.worksheets]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can raise nearly anything in there
        cause = f"is not a readable .xlsx workbook ({quoted(str(error))}); save it again as .xlsx or CSV"
        raise fault(source.name, cause) from None


def _open(source: Source, *, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=values, keep_links=False)


def _sheet(source: Source, page: Any, xml: bytes) -> Sheet:
    place = f"{source.name}, sheet {quoted(page.title)}"
    rows = [list(map(cell_text, row)) for row in _rows(page, place, values_only=True)]
    if _FORMULA.search(xml):
        _show_uncomputed(source, page, place, rows)
    for span in _MERGED.findall(xml):
        _fill_down(rows, span.decode())
    if _HIDDEN_ROW.search(xml):
        source.notes.append(
            f"sheet {quoted(page.title)} has hidden or filtered rows, which count like the rest"
        )
    lines = [line for line, row in enumerate(rows, 1) if any(row)]
    return Sheet(place, [rows[line - 1] for line in lines], lines, grid=True, name=page.title)


def _rows(page: Any, place: str, *, values_only: bool) -> Iterator[Any]:
    page.reset_dimensions()  # the size that a sheet states is often wrong
    cells = 0
    for count, row in enumerate(page.iter_rows(values_only=values_only), 1):
        cells += len(row)
        if count > MAX_ROWS or cells > limits.MAX_CELLS:
            raise fault(place, f"is beyond the limit of {MAX_ROWS:,} rows or {limits.MAX_CELLS:,} cells")
        yield row


def _show_uncomputed(source: Source, page: Any, place: str, rows: list[list[str]]) -> None:
    """A formula that no program has computed would pass for an empty cell. Put its text there instead."""
    with closing(_open(source, values=False)) as book:
        formulas = _rows(book[page.title], place, values_only=True)
        for row, saved, written in zip(rows, _rows(page, place, values_only=False), formulas, strict=True):
            for at, (cell, formula) in enumerate(zip(saved, written, strict=True)):
                if cell.value is None and cell.data_type == "n" and formula is not None:
                    row[at] = formula if isinstance(formula, str) else "="


def _fill_down(rows: list[list[str]], span: str) -> None:
    """A cell merged over several rows, such as a job's name beside its operations, counts for each."""
    column, top, _, bottom = range_boundaries(span)
    if 0 < top <= len(rows) and column <= len(rows[top - 1]):
        for row in rows[top:bottom]:
            if any(row):
                row += [""] * (column - len(row))
                row[column - 1] = rows[top - 1][column - 1]
