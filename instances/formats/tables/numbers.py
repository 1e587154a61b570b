"""Numbers and lengths of time as people type them, read exactly as integer counts of billionths."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from dueline.instances.errors import ModelError
from dueline.instances.formats import limits
from dueline.instances.time_scale import SECONDS_IN

ONE: int = 10**limits.MAX_DECIMAL_PLACES
CLOCK = "h:mm"
UNCOMPUTED = "is a formula with no saved value; open it in a spreadsheet program, recalculate and save it"

UNIT_NAMES = {
    name: names.split()[0]
    for names in (
        "s sec secs second seconds",
        "min m mins minute minutes",
        "h hr hrs hour hours",
        "d day days",
        "w wk wks week weeks",
    )
    for name in names.split()
}

_NUMBER = re.compile(r"(\d[\d.,' ]{0,60}|[.,]\d{1,60})(?:e([-+]?\d{1,2}))?")
_GROUPED = re.compile(r"\d{1,3}([.,' ])\d{3}(?:\1\d{3})*")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PART = re.compile(r"([\d.,][\d.,' ]*?) ?([a-z]+)\.?[ ,]*")
_CLOCK = re.compile(r"(\d{1,20}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:h|hrs?|hours?)?")
_ISO_PERIOD = re.compile(r"p((?:[\d.]+[wd])*)(?:t((?:[\d.]+[hms])+))?")
_LONGEST_CELL = 100


class Exact(str):
    """A number that a program wrote, so its point is a decimal point."""


class Length(NamedTuple):
    """Billionths of a second if `unit` (the finest named, or CLOCK) is set; else of a bare number."""

    billionths: int
    unit: str | None


class Numbers:
    """Reads the numbers of one input. Whether 1,234 is a thousand or not may show in its other cells."""

    def __init__(self, decimal: str | None, cells: Callable[[], Iterable[str]]) -> None:
        self.decimal = decimal
        self.cells = cells

    def length(self, cell: str, decimal_point: bool) -> Length:
        """Raises `ModelError` unless the cell is like 1.5, 90 min, 1 h 30 min, 1:30 or PT1H30M."""
        if len(cell) > _LONGEST_CELL:
            raise ModelError("is too long for a number")
        point = isinstance(cell, Exact) or (decimal_point and self.decimal is None)
        sign, text = _signed(cell)
        if number := _NUMBER.fullmatch(text):
            return Length(sign * self._billionths(number[1], int(number[2] or 0), point), None)
        if period := _ISO_PERIOD.fullmatch(text):
            text = period[1] + (period[2] or "")
        total, units, at = 0, [], 0
        while (part := _PART.match(text, at)) and part[2] in UNIT_NAMES:
            units.append(UNIT_NAMES[part[2]])
            total += self._billionths(part[1], 0, point) * SECONDS_IN[units[-1]]
            at = part.end()
        rest = text[at:]
        if units[-1:] == ["h"] and re.fullmatch(r"[0-5]\d", rest):
            rest = f"0:{rest}"  # 1h30
        if clock := _CLOCK.fullmatch(rest):
            total += (int(clock[1]) * 60 + int(clock[2])) * 60 * ONE + self._billionths(
                clock[3] or "0", 0, True
            )
            return Length(sign * total, CLOCK)
        if rest or not units:
            raise ModelError(_why_not(cell))
        return Length(sign * total, min(units, key=SECONDS_IN.__getitem__))

    def _billionths(self, digits: str, exponent: int, point: bool) -> int:
        mark = _decimal_mark(digits)
        if mark is None:
            mark = "." if point and "." in digits else self._settled_mark()
        whole, _, part = digits.partition(mark)
        if _GROUPED.fullmatch(whole):
            whole = re.sub(r"\D", "", whole)
        if not (whole + part).isdecimal():
            raise ModelError("is not a number")
        shift = limits.MAX_DECIMAL_PLACES + exponent - len(part)
        value, rest = divmod(int(whole + part) * 10 ** max(shift, 0), 10 ** max(-shift, 0))
        if rest:
            raise ModelError(
                f"has more than {limits.MAX_DECIMAL_PLACES} decimals; round it, or format it as a time"
            )
        return int(value)

    def _settled_mark(self) -> str:
        if self.decimal is None:
            typed = (cell for cell in self.cells() if not isinstance(cell, Exact) and ":" not in cell)
            numbers = (re.fullmatch(r"[-+ ]*([\d.,]+)[a-zA-Z ]*", cell) for cell in typed)
            marks = {_shown_mark(number[1]) for number in numbers if number} - {None}
            if len(marks) != 1:
                raise ModelError(
                    "may have thousands or three decimals; say which with --decimal . or --decimal ,"
                )
            self.decimal = marks.pop()
        return str(self.decimal)


def _signed(cell: str) -> tuple[int, str]:
    text = cell.lower() if cell.isascii() else unicodedata.normalize("NFKC", cell).lower()
    text = text.replace("\u2212", "-").replace("\u2013", "-").replace("\u2019", "'").strip(" \t\n\0")
    if text.startswith(("-", "+")):
        return (-1 if text[0] == "-" else 1), text[1:]
    if text.endswith("-") or (text.startswith("(") and text.endswith(")")):  # as accountants write it
        return -1, text[text.startswith("(") : -1]
    return 1, text


def _decimal_mark(digits: str) -> str | None:
    """The mark that begins the decimals, or would if there were any; None if it could be either."""
    if _EITHER_WAY.fullmatch(digits):
        return None
    last = "," if digits.rfind(",") > digits.rfind(".") else "."
    return {".": ",", ",": "."}[last] if digits.count(last) > 1 else last


def _shown_mark(digits: str) -> str | None:
    """The mark, if the number is evidence of it. A date such as 02.03.2026 is not."""
    if digits.isdecimal() or (digits.count(".") > 1 and "," not in digits and not _GROUPED.fullmatch(digits)):
        return None
    return _decimal_mark(digits)


def _why_not(cell: str) -> str:
    if cell.startswith("="):
        return UNCOMPUTED
    return "is not a number, a length such as 90 min or 1:30, or a date such as 2026-03-02 08:00"
