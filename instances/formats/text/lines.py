"""A text file as lines of fields, without its comments, and a cursor over them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from dueline.instances.errors import InputError
from dueline.instances.formats import limits
from dueline.instances.formats.source import Source
from dueline.instances.phrases import quoted
from dueline.instances.values import MAX_BITS, MAX_VALUE

_NUMBER_START = re.compile(r"[-+*]?\.?\d")
_WHOLE = re.compile(r"([-+]?\d{1,30})(?:\.0*)?")


class LayoutError(InputError):
    """A file does not fit a layout. `reach` counts the lines that did; `cut` means that all of them did."""

    def __init__(self, message: str, reach: int = 0, cut: bool = False) -> None:
        super().__init__(message)
        self.reach = reach
        self.cut = cut


class Lines:
    """The lines that hold something, each split into fields. `at` is the next one to be read."""

    def __init__(self, source: Source, rows: list[list[str]], numbers: Sequence[int]) -> None:
        self.source = source
        self.rows = rows
        self.numbers = numbers
        self.at = 0

    @classmethod
    def of(cls, source: Source) -> Lines:
        text = source.text.replace("\u2212", "-")
        if any(mark in text for mark in ("#", "//", "%")):
            text = re.sub(r"(?:#|//|%).*", "", text)
        # A comma between digits is a decimal comma if something else separates the numbers.
        if "," in text and re.search(r"\d(?:[ \t]+|[ \t]*;[ \t]*)-?\d", text):
            text = re.sub(r",(?!\d)", " ", text)
        else:
            text = text.replace(",", " ")
        rows = [line.split() for line in text.replace(";", " ").split("\n")]
        return cls(source, list(filter(None, rows)), [number for number, row in enumerate(rows, 1) if row])

    def rewound(self) -> Lines:
        return Lines(self.source, self.rows, self.numbers)

    @property
    def done(self) -> bool:
        return self.at >= len(self.rows)

    @property
    def at_words(self) -> bool:
        """Whether the next line begins with a word rather than a number."""
        return not self.done and not is_number(self.rows[self.at][0])

    @property
    def is_terminated(self) -> bool:
        """Whether a line end follows the last line that holds something."""
        return self.source.text.count("\n") >= self.numbers[-1]

    def fault(self, cause: str, *, cut: bool = False) -> LayoutError:
        """An error at the line last read."""
        place = self.source.line(self.numbers[max(self.at - 1, 0)]) if self.rows else self.source.name
        return LayoutError(f"{place}: {cause}", self.at - (not cut), cut)

    def take(self, what: str) -> list[str]:
        if self.done:
            raise self.fault(f"the file ends before {what}; is it cut short?", cut=True)
        self.at += 1
        return self.rows[self.at - 1]

    def skip_words(self) -> list[str]:
        """Pass over captions, and return them."""
        captions = []
        while self.at_words:
            captions.append(" ".join(self.take("a caption")))
        return captions

    def integers(self, what: str, count: int | None = None, *, minimum: int = 0) -> list[int]:
        """The next line, which holds `what`: whole numbers, `count` of them if that is given."""
        fields = self.take(what)
        if count is not None and len(fields) != count:
            raise self.fault(f"expected {count} numbers for {what}, but found {len(fields)}")
        return [self.integer(field, what, minimum) for field in fields]

    def integer(self, field: str, what: str, minimum: int = 0) -> int:
        whole = _WHOLE.fullmatch(field)
        if whole is None:
            raise self.fault(f"{quoted(field)} in {what} is not a whole number")
        number = int(whole[1])
        if not minimum <= number <= MAX_VALUE:
            raise self.fault(f"{number} in {what} is not between {minimum} and 2**{MAX_BITS}")
        return number

    def check_size(self, tasks: int, machines: int = 1) -> None:
        """Refuse a header that announces more than the limits allow."""
        sizes = ((tasks, limits.MAX_TASKS, "tasks"), (machines, limits.MAX_MACHINES, "machines or resources"))
        for count, limit, what in sizes:
            if count > limit:
                error = self.fault(f"the header announces {count:,} {what}, beyond the limit of {limit:,}")
                error.reach += 1  # the line itself fits the layout
                raise error

    def expect_end(self, what: str) -> None:
        if not self.done:
            self.at += 1
            raise self.fault(f"the file goes on after {what}; correct the count in the header")


def is_number(field: str) -> bool:
    """Whether a field at least begins like a number."""
    return _NUMBER_START.match(field) is not None
