"""Cells as text. Workbooks and data frames are turned into text too, so that one reader serves them all."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, time, timedelta
from typing import Any, Self

from dueline.instances.formats.tables.numbers import Exact

NOTHING = ("", "-", "\u2013", "none", "n/a")
"""What people write in a cell that lists no names."""

FORMULA_START = re.compile(r"'*(?:[=+\-@\s]|# )")
"""What a spreadsheet would run, or a reader drop. In CSV such a name is written after a `'`."""

# The last is half of a workbook's line end, which other programs pass on to data frames and CSV.
_INVISIBLE = re.compile("[\0\u200b\u2060\ufeff]|_x000[Dd]_(?=\n)")


class Uncomputed(str):
    """A formula whose value the workbook does not hold."""


class Measured(Exact):
    """A number whose format shows words beside it. `unit` is a unit of time by its short name, or those."""

    unit: str

    @classmethod
    def of(cls, number: str, unit: str) -> Self:
        cell = cls(number)
        cell.unit = unit
        return cell


class Listed(str):
    """A list from JSON or a data frame. Its `entries` may hold the marks that part them in the text."""

    entries: list[str]

    @classmethod
    def of(cls, entries: list[str]) -> Self:
        cell = cls("; ".join(entries))
        cell.entries = entries
        return cell


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float):
        # Spreadsheets show 15 digits. Those beyond are noise from binary arithmetic, as in 0.1 + 0.2.
        return "" if value != value else Exact(int(value) if value.is_integer() else f"{value:.15g}")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, rest = divmod(abs(value), timedelta(minutes=1))
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}.{rest.microseconds:06}"
    if isinstance(value, list | tuple):
        return Listed.of(list(map(cell_text, value)))
    if hasattr(value, "tolist"):  # NumPy, whose times in nanoseconds would come out as bare integers
        array: Any = value
        kind = getattr(getattr(value, "dtype", None), "kind", "")
        return cell_text((array.astype(f"{kind}8[us]") if kind in ("m", "M") else array).tolist())
    return Exact(value)


def tidy(text: str) -> str:
    """A name without the differences that the eye does not see: spacing, and how accents are stored."""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    return text[1:].lstrip() if text.startswith("'") and FORMULA_START.match(text) else text


def tidy_all(cells: Sequence[str]) -> list[str]:
    joined = "".join(cells)
    if joined.isascii() and joined.isprintable() and "  " not in joined and "'" not in joined:
        return list(map(str.strip, cells))
    return list(map(tidy, cells))


def split_list(text: str) -> list[str]:
    """The entries of a cell, separated by ; or |, or failing those by commas."""
    parts = re.split("[;|]" if ";" in text or "|" in text else ",", text)
    return [part.strip() for part in parts if part.strip()]
