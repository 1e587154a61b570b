"""Telling rows of totals from tasks. A label is not enough, since a task may well be named "Total"."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from dueline.instances.errors import ModelError
from dueline.instances.formats.tables.cells import NOTHING, Uncomputed, split_list, tidy
from dueline.instances.formats.tables.numbers import Numbers

# Each word holds one of the stems, which can be searched for quickly.
_STEMS = ("total", "totaal", "sum", "somm", "gesamt", "ergebnis", "razem", "итог", "всего", "計", "计")
_NEVER_A_TASK = (
    "(?:sub|grand|sous)[- ]?totals?|total g[eé]n[eé]ral|subtotaa?le?|(?:zwischen|gesamt)summe"
    "|gesamtergebnis|suma (?:częściowa|końcowa)|общий итог|[小総总][計计]"
)
_WORD = (
    f"(?:{_NEVER_A_TASK}|total[es]?|totaal|sum(?:me|m?a)?|somm[ae]|(?:ins)?gesamt|ergebnis|razem"
    "|итого?|всего|合[計计])"
)
_BARE = re.compile(_WORD)
_SURE = re.compile(rf"(?<!\w)(?:{_NEVER_A_TASK})(?!\w)")
_QUALIFIED = re.compile(rf"{_WORD}[ :(-]+(?:(?:for|of) )?(.+?)\)?|(.+?)[ :-]+{_WORD}")
_NEVER_OUR_LAST = re.compile("(?:grand |sub)?(?:totals?|sum)")  # no release wrote such a task last
_DECORATION = " :.*=-_()[]<>"
_BLOCK = 4096


class Totals(NamedTuple):
    """Positions of rows: those that are totals, and tasks that look much like one."""

    sure: list[int]
    doubtful: list[int]


class _Label(NamedTuple):
    """`group` is what the total is of, as in "Total for order 7"; empty if it does not say."""

    column: int
    text: str
    group: str


def find_totals(rows: Sequence[list[str]], positions: dict[str, int], *, may_be_ours: bool) -> Totals:
    """`positions` gives the column of each role. A table that `may_be_ours` has the header that we write."""
    labels = dict(_labels(rows))
    if not labels:
        return Totals([], [])
    evidence = _Evidence(rows, positions, labels, may_be_ours)
    labelled = [row for row in evidence.labels if evidence.stands_out(row)]
    return Totals(
        [row for row in labelled if evidence.is_total(row)],
        [row for row in labelled if not evidence.is_total(row) and evidence.is_like_one(row)],
    )


def looks_like_total(cell: str) -> bool:
    """Whether a cell says "Total" or the like, and nothing else."""
    label = _label(0, cell)
    return label is not None and not label.group


def has_labels(*columns: Sequence[str]) -> bool:
    """Whether a table with these cells might be taken to have rows of totals."""
    return any(_label(0, cell) for cells in columns if _has_stem("".join(cells)) for cell in cells)


def _labels(rows: Sequence[list[str]]) -> Iterator[tuple[int, _Label]]:
    for first in range(0, len(rows), _BLOCK):
        block = rows[first : first + _BLOCK]
        if _has_stem("".join(map("".join, block))):
            for row, cells in enumerate(block, first):
                if _has_stem("".join(cells)):
                    found = filter(None, (_label(*cell) for cell in enumerate(cells)))
                    if label := min(found, key=lambda label: bool(label.group), default=None):
                        yield row, label


def _has_stem(text: str) -> bool:
    return any(map(text.casefold().__contains__, _STEMS))


def _label(column: int, cell: str) -> _Label | None:
    text = tidy(cell[:200]).casefold().strip(_DECORATION)
    if _BARE.fullmatch(text):
        return _Label(column, text, "")
    qualified = None if isinstance(cell, Uncomputed) else _QUALIFIED.fullmatch(text)
    return _Label(column, text, qualified[1] or qualified[2]) if qualified else None


class _Evidence:
    def __init__(
        self, rows: Sequence[list[str]], positions: dict[str, int], labels: dict[int, _Label], ours: bool
    ) -> None:
        self.rows, self.positions, self.labels, self.ours = rows, positions, labels, ours
        self.plain = [row for row in range(len(rows)) if row not in labels]
        roles = positions.keys() - {"duration"}
        self.full = [role for role in roles if all(self._cell(row, role) for row in self.plain)]
        durations = [self._cell(row, "duration") for row in range(len(rows))]
        numbers = Numbers(None, lambda: durations)
        lengths = {cell: _length(numbers, cell) for cell in set(durations)}
        self.lengths = list(map(lengths.__getitem__, durations))
        self.below_group = self._adding_up(range(len(rows)))
        self.above_group = self._adding_up(reversed(range(len(rows))))

    def _cell(self, row: int, role: str) -> str:
        cells, at = self.rows[row], self.positions.get(role)
        cell = cells[at] if at is not None and at < len(cells) else ""
        return "" if role == "duration" and isinstance(cell, Uncomputed) else cell.strip()

    def _adding_up(self, order: Iterable[int]) -> set[int]:
        """The labelled rows that hold the sum since the table's edge or since another such row."""
        found, reached, marks = set(), 0, {0}
        for row in order:
            length = self.lengths[row]
            if row in self.labels and length and reached - length in marks and self.stands_out(row):
                found.add(row)
            else:
                reached += length or 0
            if row in self.labels:
                marks.add(reached)
        return found

    def _has_gaps(self, row: int) -> bool:
        """Whether the row lacks something that every task has."""
        return bool(self.plain) and not all(self._cell(row, role) for role in self.full)

    @cached_property
    def _awaited(self) -> set[str]:
        cells = {self._cell(row, "after") for row in range(len(self.rows))}
        return cells.union(*map(split_list, cells)) - {""}

    @cached_property
    def _groups(self) -> set[str]:
        cells = {cell for row in self.plain for cell in self.rows[row]}
        return {tidy(cell).casefold() for cell in cells if not cell.strip().isdecimal()} | {
            self._cell(row, "job").casefold() for row in self.plain
        }

    def stands_out(self, row: int) -> bool:
        """A label counts for nothing on a row with precedences, or as the name of a customer."""
        if self._cell(row, "task") in self._awaited or self._cell(row, "after").casefold() not in NOTHING:
            return False
        naming = self.positions.get("task", self.positions.get("job"))
        return naming in (None, self.labels[row].column) or self._has_gaps(row)

    def is_total(self, row: int) -> bool:
        label, has_gaps = self.labels[row], self._has_gaps(row)
        is_sure = bool(_SURE.search(label.text) or (label.group and label.group in self._groups))
        if not self._cell(row, "duration"):  # unless each machine brings its own, it is no task
            return (is_sure or not label.group) and not re.search("[:=]", self._cell(row, "machine"))
        is_nameless = "task" in self.full and not self._cell(row, "task")
        if row not in self.below_group and row not in self.above_group:
            return has_gaps and not self.ours and (is_sure or (is_nameless and not label.group))
        if is_nameless or (not self.ours and (is_sure or (has_gaps and not label.group))):
            return True
        return row in self._series or (not label.group and self._closes_group(row, is_sure))

    @cached_property
    def _series(self) -> set[int]:
        """Totals that part the whole table into groups, not all of one row, are no coincidence."""
        series, lengths = set[int](), self.lengths
        if self.ours and any(self._has_machine(row) for row in self.labels if self.stands_out(row)):
            return series
        for found, edge, side in ((self.below_group, len(self.rows) - 1, -1), (self.above_group, 0, 1)):
            is_whole = not self.ours or not any(map(self.stands_out, self.labels.keys() - found))
            if (
                is_whole
                and edge in found
                and len(found) > 1
                and any(lengths[row] != lengths[row + side] for row in found)
            ):
                series |= found
        return series

    def _has_machine(self, row: int) -> bool:
        machine = self._cell(row, "machine").casefold()
        return machine not in (*NOTHING, "all") and not looks_like_total(machine)

    def _closes_group(self, row: int, is_sure: bool) -> bool:
        if row not in self.below_group or self._has_machine(row):
            return False
        if self._has_gaps(row) and is_sure:
            return True
        is_known = not self.ours or _NEVER_OUR_LAST.fullmatch(self.labels[row].text) is not None
        return is_known and row == len(self.rows) - 1 > 1 and self._holds_whole_sum(row)

    def _holds_whole_sum(self, last: int) -> bool:
        parts = (length or 0 for row, length in enumerate(self.lengths[:last]) if row not in self.below_group)
        return sum(parts) == self.lengths[last]

    def is_like_one(self, row: int) -> bool:
        label = self.labels[row]
        return not label.group or row in self.below_group or _SURE.search(label.text) is not None


def _length(numbers: Numbers, cell: str) -> int | None:
    with suppress(ModelError):
        return numbers.length(cell, True).billionths
    return None
