"""Reading .xlsx workbooks, by way of openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import time, timedelta
from typing import Any

import openpyxl
from openpyxl.cell.text import Text
from openpyxl.utils import range_boundaries
from openpyxl.xml.functions import iterparse

from dueline.instances.errors import InputError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault
from dueline.instances.formats.source import Source
from dueline.instances.formats.tables.cells import Measured, Uncomputed, cell_text
from dueline.instances.formats.tables.number_formats import shown_unit
from dueline.instances.formats.tables.sheets import Sheet
from dueline.instances.phrases import quoted

MAX_ROWS = 1 << 20
"""Of a sheet, in the file format."""

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"')
_HIDDEN_COLUMNS = re.compile(rb'<(?:\w+:)?col [^<>]*hidden="(?:1|true)"[^<>]*')
_NOT_COMPUTED = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calc(?:OnSave|Completed)="(?:0|false)"')
_NUMBER_AS_TEXT = re.compile(r"\d+(?:\.\d\d?)?")
_ZEROS = (0, time(), timedelta())
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_CONTROL = re.compile("[\0-\x08\x0e-\x1b]")


def read_sheets(source: Source) -> list[Sheet]:
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                limit = f"{limits.MAX_UNPACKED_BYTES:,} bytes"
                raise fault(source.name, f"unpacks to more than the limit of {limit}; save it as CSV")
            with closing(_open(source, values=True)) as book:
                _keep_escapes(book, _part(archive, "/sharedStrings.xml"))
                is_stale = _NOT_COMPUTED.search(_part(archive, "/workbook.xml")) is not None
                pages = ((page, archive.read(page._worksheet_path)) for page in book.worksheets)
                return [_sheet(source, page, xml, is_stale=is_stale) for page, xml in pages]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can raise nearly anything in there
        cause = f"is not a readable .xlsx workbook ({quoted(str(error))}); save it again as .xlsx or CSV"
        raise fault(source.name, cause) from None


def _open(source: Source, *, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=values, keep_links=False)


def _part(archive: zipfile.ZipFile, ending: str) -> bytes:
    return next((archive.read(name) for name in archive.namelist() if name.endswith(ending)), b"")


def _keep_escapes(book: Any, strings: bytes) -> None:
    """openpyxl undoes the escape of "_" alone, after which the text behind it would pass for an escape."""
    if b"x005F_" in strings:
        nodes = (node for _, node in iterparse(io.BytesIO(strings)) if node.tag.endswith("}si"))
        texts = [Text.from_tree(node).content for node in nodes]
        for page in book.worksheets:
            page._shared_strings = texts


def _sheet(source: Source, page: Any, xml: bytes, *, is_stale: bool) -> Sheet:
    name = _unescaped(page.title)
    place = f"{source.name}, sheet {quoted(name)}"
    is_ours = page.parent.sheetnames[0] in ("tasks", "schedule") and _is_streamed(xml)
    rows = _texts(page, place, is_ours=is_ours)
    notes = []
    if _FORMULA.search(xml) and _show_uncomputed(source, page, place, rows, is_stale=is_stale):
        notes.append(
            f"sheet {quoted(name)} has formulas saved as 0, perhaps without being computed; "
            "if so, recalculate and save it in a spreadsheet program"
        )
    for span in _MERGED.findall(xml):
        _fill_down(rows, span.decode())
    if _HIDDEN_ROW.search(xml):
        notes.append(f"sheet {quoted(name)} has hidden or filtered rows, which count like the rest")
    lines = [line for line, row in enumerate(rows, 1) if any(row)]
    return Sheet(
        place,
        [rows[line - 1] for line in lines],
        lines,
        grid=True,
        name=name,
        hidden=page.sheet_state != "visible",
        hidden_columns=tuple(map(_column_range, _HIDDEN_COLUMNS.findall(xml))),
        notes=tuple(notes),
        is_ours=is_ours,
    )


def _texts(page: Any, place: str, *, is_ours: bool) -> list[list[str]]:
    if any(map(shown_unit, page.parent._number_formats)):
        rows = [list(map(_formatted_text, row)) for row in _rows(page, place, values_only=False)]
    else:
        rows = [list(map(cell_text, row)) for row in _rows(page, place, values_only=True)]
    for row in rows:
        if "_x" in "".join(row):
            row[:] = (_unescaped(cell, is_ours=is_ours) if "_x" in cell else cell for cell in row)
    return rows


def _is_streamed(xml: bytes) -> bool:
    """Whether a sheet is as `export` leaves it: a frozen header, no stated size, and text in its cells."""
    top = xml[: xml.find(b"</row>")]
    return b'state="frozen"' in top and b"<dimension" not in top and b'"inlineStr"' in top


def _formatted_text(cell: Any) -> str:
    text = cell_text(cell.value)
    is_number = type(cell.value) in (int, float) or _NUMBER_AS_TEXT.fullmatch(text)
    if is_number and (unit := shown_unit(cell.number_format)):
        return Measured.of(text, unit)
    return text


def _unescaped(text: str, *, is_ours: bool = False) -> str:
    """The file format writes some characters by their UTF-16 codes, such as `_x000D_` for a line end."""
    if is_ours:  # release 1.0.0 wrote names as they were, so only the escape that we write is one
        return text.replace("_x005F_", "_")
    units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).encode("utf-16", "surrogatepass")
    return _CONTROL.sub("", units.decode("utf-16", "replace"))


def _column_range(tag: bytes) -> range:
    bounds = dict(re.findall(rb'\b(min|max)="(\d{1,9})"', tag))
    return range(int(bounds.get(b"min", 1)) - 1, int(bounds.get(b"max", 0)))


def _rows(page: Any, place: str, *, values_only: bool) -> Iterator[Any]:
    page.reset_dimensions()  # the size that a sheet states is often wrong
    cells = 0
    for count, row in enumerate(page.iter_rows(values_only=values_only), 1):
        cells += len(row)
        if count > MAX_ROWS or cells > limits.MAX_CELLS:
            raise fault(place, f"is beyond the limit of {MAX_ROWS:,} rows or {limits.MAX_CELLS:,} cells")
        yield row


def _show_uncomputed(source: Source, page: Any, place: str, rows: list[list[str]], *, is_stale: bool) -> bool:
    """A formula that no program has computed would pass for an empty cell, or for 0. Mark it instead.

    In a workbook that asks to be computed, a column of formulas that are all 0 has not been. The answer
    is whether a doubt remains about other zeros.
    """
    zeros: dict[int, list[tuple[list[str], Uncomputed]]] = {}
    computed = set()
    for row, at, saved, formula in _formulas(source, page, place, rows):
        if saved.value is None and saved.data_type == "n":
            row[at] = formula
        elif saved.value in _ZEROS and saved.data_type != "b":
            zeros.setdefault(at, []).append((row, formula))
        else:
            computed.add(at)
    if not is_stale:
        return bool(zeros) and not computed
    for at in zeros.keys() - computed:
        for row, formula in zeros.pop(at):
            row[at] = formula
    return bool(zeros)


def _formulas(
    source: Source, page: Any, place: str, rows: list[list[str]]
) -> Iterator[tuple[list[str], int, Any, Uncomputed]]:
    """Each cell with a formula: its row and column, the cell as saved, and the formula."""
    with closing(_open(source, values=False)) as book:
        sides = (_rows(side, place, values_only=False) for side in (page, book[page.title]))
        for row, saved, written in zip(rows, *sides, strict=True):
            for at, (cell, formula) in enumerate(zip(saved, written, strict=True)):
                if formula.data_type == "f":
                    yield row, at, cell, Uncomputed(formula.value if isinstance(formula.value, str) else "=")


def _fill_down(rows: list[list[str]], span: str) -> None:
    """A cell merged over several rows, such as a job's name beside its operations, counts for each."""
    column, top, _, bottom = range_boundaries(span)
    if 0 < top <= len(rows) and column <= len(rows[top - 1]):
        for row in rows[top:bottom]:
            if any(row):
                row += [""] * (column - len(row))
                row[column - 1] = rows[top - 1][column - 1]
