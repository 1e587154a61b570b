"""The numbers, lengths and dates in the columns of one input, each distinct cell read once."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from typing import Any

from dueline.instances.errors import ModelError
from dueline.instances.formats.faults import listed, located
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.cells import tidy
from dueline.instances.formats.tables.dates import Dates, zone_named
from dueline.instances.formats.tables.numbers import CLOCK, ONE, Numbers
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.phrases import quoted
from dueline.instances.values import MAX_BITS, MAX_VALUE

_NO_VALUE = ("-", "\u2013", "\u2014", "n/a", "na", "none", "null", "nan")


class Values:
    """What the cells of a column say, by their text. Numbers and lengths are in billionths.

    Most columns hold whole numbers only; those are kept in `whole`, in order, and nothing else is filled.
    """

    def __init__(self, column: Column) -> None:
        self.column = column
        self.whole: list[int] | None = None
        self.bare: dict[str, int] = {}
        self.lengths: dict[str, int] = {}
        self.moments: dict[str, datetime] = {}
        self.units: set[str] = set()
        with suppress(ValueError):
            self.whole = list(map(int, column.cells))

    def bare_divisor(self) -> int:
        """The greatest common divisor of the numbers that have no unit; 0 if there is none but 0."""
        return math.gcd(*self.bare.values()) if self.whole is None else math.gcd(*self.whole) * ONE

    def first_bare(self) -> str:
        """The first cell with a number other than 0 and no unit."""
        numbers = self.whole or [self.bare.get(cell, 0) for cell in self.column.cells]
        return next(cell for cell, number in zip(self.column.cells, numbers, strict=True) if number)

    def in_steps(
        self,
        step: int | Fraction,
        bare_unit: int = 1,
        elapsed: dict[str, int] | None = None,
        *,
        round_up: bool = False,
    ) -> list[Any]:
        """Each row as a count of `step` billionths; None for a blank. `elapsed` stands in for the dates."""
        if self.whole is not None and (factor := Fraction(ONE * bare_unit, step)).denominator == 1:
            counts = self.whole if factor == 1 else list(map(factor.numerator.__mul__, self.whole))
            self._check_range(self.column.cells, counts)
            return list(counts)
        numbers = {cell: int(cell) * ONE for cell in self.column.cells} if self.whole else self.bare
        exact = (
            {cell: number * bare_unit for cell, number in numbers.items()} | self.lengths | (elapsed or {})
        )
        size, parts = step.numerator, step.denominator
        for cell, billionths in exact.items():
            if billionths * parts % size and not round_up:
                raise self.column.cell_fault(cell, "falls between the steps in which the model counts")
        by_text = {cell: -(-billionths * parts // size) for cell, billionths in exact.items()}
        self._check_range(list(by_text), list(by_text.values()))
        return list(map(by_text.get, self.column.cells))

    def _check_range(self, cells: Sequence[str], counts: list[int]) -> None:
        for extreme in (min(counts, default=0), max(counts, default=0)):
            if abs(extreme) > MAX_VALUE:
                cause = f"is beyond the limit of 2**{MAX_BITS} of the finest step; use a coarser unit"
                raise self.column.cell_fault(cells[counts.index(extreme)], cause)


class Quantities:
    """Reads columns together, since one cell may show the decimal mark or the date order of all."""

    def __init__(self, context: Context, columns: Sequence[Column]) -> None:
        self.context = context
        self.columns = columns
        zone = context.options.get("timezone")
        with located("--timezone"):
            self.zone = zone_named(zone) if zone else None
        self.numbers = Numbers(context.options.get("decimal"), self._cells)
        self.dates = Dates(context.options.get("date_order"), self.zone, self._cells)

    def _cells(self) -> Iterator[str]:
        return (cell for column in self.columns for cell in column.cells)

    def read(self, column: Column) -> Values:
        values = Values(column)
        if values.whole is None:
            absent = []
            for cell in dict.fromkeys(column.cells):
                text = cell.strip() if cell.isascii() else tidy(cell)
                if text.casefold() in _NO_VALUE:
                    absent.append(text)
                elif text:
                    self._read_cell(values, cell, text)
            if absent:
                self.context.notes.append(f"{listed(absent)} in column {quoted(column.title)} read as empty")
        return values

    def _read_cell(self, values: Values, cell: str, text: str) -> None:
        column = values.column
        try:
            if text.isdecimal() and len(text) < 30:
                values.bare[cell] = int(text) * ONE
            elif (moment := self.dates.moment(text)) is not None:
                values.moments[cell] = moment
            else:
                billionths, unit = self.numbers.length(
                    cell if cell == text else text, column.sheet.decimal_point
                )
                if unit == CLOCK and column.unit in ("min", "s") and text.count(":") == 1:
                    raise ModelError("may be hours or minutes under this header; write it like 1 min 30 s")
                (values.lengths if unit else values.bare)[cell] = billionths
                values.units.update([unit] if unit else [])
        except ModelError as error:
            raise column.cell_fault(cell, error) from None

    def amounts(self, column: Column) -> tuple[list[int | None], Fraction]:
        """A column of numbers that are not times, as counts of a step, and that step."""
        values = self.read(column)
        for cell in (*values.lengths, *values.moments):
            raise column.cell_fault(cell, "is not a plain number")
        step = math.gcd(ONE, values.bare_divisor())
        return not_negative(column, values.in_steps(step)), Fraction(step, ONE)

    def counts(self, column: Column) -> list[int]:
        """A column of whole numbers with no blank."""
        counts, step = self.amounts(column)
        for row, count in enumerate(counts):
            if count and count % step.denominator:
                raise column.fault(
                    row, f"{quoted(column.cells[row])} is not a whole number; use a finer unit"
                )
        return without_blanks(column, counts)


def not_negative(column: Column, numbers: list[Any]) -> list[Any]:
    if min(filter(None, numbers), default=0) < 0:
        row = next(row for row, number in enumerate(numbers) if number and number < 0)
        raise column.fault(row, f"{quoted(column.cells[row].strip())} is negative, which this cannot be")
    return numbers


def without_blanks(column: Column, numbers: list[Any]) -> list[int]:
    if None in numbers:
        raise column.fault(numbers.index(None), "a value is missing; fill it in, or remove the row")
    return numbers
