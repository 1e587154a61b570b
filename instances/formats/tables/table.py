"""From a grid of cells to columns with roles: finding the header, and telling data from the rest."""

from __future__ import annotations

import re
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from dueline.instances.errors import InputError
from dueline.instances.formats import limits
from dueline.instances.formats.faults import fault, listed
from dueline.instances.formats.source import SETTING, Context
from dueline.instances.formats.tables.cells import Measured, Uncomputed, tidy
from dueline.instances.formats.tables.headers import (
    IGNORED,
    ORDERS,
    TIMES,
    VAGUE,
    ColumnChoices,
    Vocabulary,
    column_choices,
    parse_header,
)
from dueline.instances.formats.tables.numbers import UNCOMPUTED, UNIT_NAMES
from dueline.instances.formats.tables.sheets import Column, Sheet
from dueline.instances.formats.tables.totals import find_totals, looks_like_total
from dueline.instances.phrases import quoted, suggestion

HEADER_REACH = 60
"""How many rows from the top the header may be."""

_NUMBER_START = re.compile(r"\s*[-+]?[.,]?\d")
_OUR_HEADER = re.compile(r"task,duration(?: \(\w+\))?(?:,[a-z]+(?: \(\w+\))?)*")
_RULING = " \t\xa0-:"


class Table(dict[str, Column]):
    """The data rows of a sheet, as columns by role. A column that is not there reads as blank."""

    def __init__(self, sheet: Sheet, titles: Sequence[str], positions: dict[str, int]) -> None:
        if len(sheet.rows) > limits.MAX_TASKS:
            raise too_many_rows(sheet.place)
        self.sheet = sheet
        self.size = len(sheet.rows)
        self.unknown_titles: dict[int, str] = {}
        for role, at in positions.items():
            self[role] = Column(sheet, tidy(titles[at]), list(map(itemgetter(at), sheet.rows)))

    def __missing__(self, role: str) -> Column:
        return Column(self.sheet, role, [""] * self.size)

    def filled(self, role: str) -> bool:
        return role in self and not self[role].is_blank

    def unknown(self) -> list[Column]:
        """The columns whose headers mean nothing to us."""
        rows, titles = self.sheet.rows, self.unknown_titles.items()
        return [Column(self.sheet, title, list(map(itemgetter(at), rows))) for at, title in titles]

    def with_rows(self, rows: Sequence[int]) -> Table:
        part = Table(self.sheet._replace(rows=[self.sheet.rows[row] for row in rows]), (), {})
        part.update({role: c.with_cells(rows, [c.cells[row] for row in rows]) for role, c in self.items()})
        return part

    @classmethod
    def of_roles(cls, sheet: Sheet, roles: Sequence[str]) -> Table:
        """A sheet that has data rows only, each with a cell for every role."""
        return cls(sheet, roles, {role: at for at, role in enumerate(roles) if role != IGNORED})

    @classmethod
    def under_header(cls, context: Context, sheet: Sheet, vocabulary: Vocabulary) -> Table:
        context.notes += sheet.notes
        choices = choices_for(context, vocabulary)
        if choices.by_position:
            return _by_position(context, sheet, choices.by_position, choices.as_typed)
        header = find_header(sheet.rows, vocabulary, choices)
        if header is None:
            raise _no_header(sheet, vocabulary)
        titles, first = sheet.rows[header.row], header.row + 1
        positions = _positions(sheet, header.row, vocabulary, choices)
        units = _units_row(sheet.rows[first : first + 1], positions)
        table = _table(context, sheet, _Layout(first + bool(units), titles, positions), vocabulary)
        for role, unit in units.items():
            table[role].unit = unit
        if vocabulary is ORDERS:
            _note_vague(context, table, choices)
        unknown = (at for at, title in enumerate(titles) if not _meaning(title, vocabulary, choices))
        table.unknown_titles = {at: tidy(titles[at]) for at in unknown if tidy(titles[at])}
        _note_ignored(context, table.sheet, titles, set(positions.values()), vocabulary)
        return table


def too_many_rows(place: str) -> InputError:
    return fault(place, f"has more rows than the limit of {limits.MAX_TASKS:,}; split it")


def choices_for(context: Context, vocabulary: Vocabulary) -> ColumnChoices:
    return column_choices(context.options.get("columns") if vocabulary is ORDERS else None)


class HeaderRow(NamedTuple):
    score: int
    row: int


def find_header(rows: list[list[str]], vocabulary: Vocabulary, choices: ColumnChoices) -> HeaderRow | None:
    """The row near the top that names the most columns, among those that name the required ones."""
    found = []
    for at, row in enumerate(rows[:HEADER_REACH]):
        words = [cell for cell in row if not _NUMBER_START.match(cell)]
        if not words or SETTING.match(words[0]):
            continue
        meanings = [_meaning(cell, vocabulary, choices) for cell in words]
        roles = {meaning[0] for meaning in meanings if meaning}
        if roles.issuperset(vocabulary.required) and (meanings[0] or not words[0].startswith("# ")):
            found.append(HeaderRow(len(roles) - (len(row) - len(words)), at))
    return max(found, key=itemgetter(0), default=None)


def _meaning(title: str, vocabulary: Vocabulary, choices: ColumnChoices) -> tuple[str, int] | None:
    key = parse_header(title).key
    return (choices.by_header[key], -1) if key in choices.by_header else vocabulary.meanings.get(key)


def _no_header(sheet: Sheet, vocabulary: Vocabulary) -> InputError:
    top = sheet.rows[:HEADER_REACH]
    if not any(map(any, top)):
        return fault(sheet.place, "is empty")
    widest = max(range(len(top)), key=lambda at: sum(bool(cell.strip()) for cell in top[at]))
    remedy = "; rename one, or use --columns HEADER=duration" if vocabulary is ORDERS else ""
    cause = f"no header names {' and '.join(vocabulary.required)}: found {listed(filter(None, top[widest]))}"
    return fault(sheet.row_place(widest), cause + remedy)


def _positions(sheet: Sheet, row: int, vocabulary: Vocabulary, choices: ColumnChoices) -> dict[str, int]:
    titles = sheet.rows[row]
    for key in choices.by_header.keys() - {parse_header(title).key for title in titles}:
        raise fault(
            sheet.row_place(row), f"--columns names {quoted(key)}, but the header has {listed(titles)}"
        )
    rivals: dict[str, list[tuple[int, int]]] = {}
    for at, title in enumerate(titles):
        meaning = _meaning(title, vocabulary, choices)
        if meaning and meaning[0] != IGNORED:
            rivals.setdefault(meaning[0], []).append((meaning[1], at))
    for role, ranked in rivals.items():
        ranked.sort()
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            both = " and ".join(quoted(titles[at]) for _, at in ranked[:2])
            cause = f"both {both} could be the {role}; rename one, or choose with --columns HEADER={role}"
            raise fault(sheet.row_place(row), cause)
    return {role: ranked[0][1] for role, ranked in rivals.items()}


def _units_row(rows: list[list[str]], positions: dict[str, int]) -> dict[str, str]:
    """The units in the row below the header, if it holds units and no number."""
    if not rows or any(re.search(r"\d", cell) for cell in rows[0]):
        return {}
    words = {
        role: rows[0][at].strip(" ()[]").casefold() for role, at in positions.items() if at < len(rows[0])
    }
    units = {role: UNIT_NAMES[word] for role, word in words.items() if word in UNIT_NAMES}
    return units if units.keys() & {"duration", "time"} else {}


def _by_position(context: Context, sheet: Sheet, roles: list[str], titles: Sequence[str]) -> Table:
    key = roles.index("duration")
    numeric = (at for at, row in enumerate(sheet.rows) if key < len(row) and _NUMBER_START.match(row[key]))
    first = next(numeric, None)
    if first is None:
        raise fault(sheet.place, f"--columns puts the duration in column {key + 1}, which has no numbers")
    if above := [cell for row in sheet.rows[:first] for cell in row if cell.strip()]:
        context.notes.append(f"columns taken by position, ignoring {listed(above)} above the data")
    positions = {role: at for at, role in enumerate(roles) if role != IGNORED}
    names = [title if role == "after" else role for role, title in zip(roles, titles, strict=True)]
    return _table(context, sheet, _Layout(first, names, positions), ORDERS)


class _Layout(NamedTuple):
    """The row at which the data begin, the headers, and the column of each role."""

    first: int
    titles: Sequence[str]
    positions: dict[str, int]


def _table(context: Context, sheet: Sheet, layout: _Layout, vocabulary: Vocabulary) -> Table:
    table = Table(_body(context, sheet, layout, vocabulary), layout.titles, layout.positions)
    for role, column in table.items() if sheet.grid else ():
        kinds = set(map(type, column.cells))
        if Uncomputed in kinds:
            row = next(row for row, cell in enumerate(column.cells) if isinstance(cell, Uncomputed))
            raise column.fault(row, f"{quoted(column.cells[row])} {UNCOMPUTED}")
        if Measured in kinds and role in TIMES:
            column.apply_formats(context.notes)
        if any(layout.positions[role] in hidden for hidden in sheet.hidden_columns):
            where = f"column {quoted(column.title)} of sheet {quoted(sheet.name)}"
            context.notes.append(f"{where} is hidden, but counts like the rest")
    return table


def _body(context: Context, sheet: Sheet, layout: _Layout, vocabulary: Vocabulary) -> Sheet:
    """The data rows, each at least as wide as the header. Only rows that look odd are examined."""
    first, titles, positions = layout
    rows, width, key = sheet.rows, len(titles), positions[vocabulary.required[0]]
    odd = [
        at
        for at, row in enumerate(rows[first:], first)
        if len(row) != width or not row[key].strip(_RULING) or row[0].startswith("#")
    ]
    dropped = {at for at in odd if _is_filler(context, sheet, at)}
    kept = [at for at in range(first, len(rows)) if at not in dropped]
    if vocabulary is ORDERS:
        totals = _totals(context, sheet, kept, titles, positions)
    else:
        totals = [at for at in kept[2:][-1:] if at in odd and _is_closing_row(rows[at], key, positions)]
    if totals:
        rest = f", and {len(totals) - 1:,} more" * (len(totals) > 1)
        context.notes.append(f"ignored the row of totals ({sheet.row_place(totals[0])}){rest}")
        dropped.update(totals)
        kept = [at for at in kept if at not in dropped]
    uneven = [at for at in odd if at not in dropped and len(rows[at]) != width]
    if not sheet.grid:
        _check_widths(context, sheet, uneven, titles, kept[-1] if kept else 0)
    for at in uneven:
        rows[at] += [""] * (width - len(rows[at]))
    return sheet._replace(rows=[rows[at] for at in kept], lines=[sheet.lines[at] for at in kept])


def _is_filler(context: Context, sheet: Sheet, at: int) -> bool:
    row = sheet.rows[at]
    if not any(tidy(cell).strip(_RULING) for cell in row):
        return True
    if row[0].startswith("#") and not any(map(tidy, row[1:])) and not row[0][1:2].isdigit():
        return True
    if row[0].startswith("# ") and not sheet.grid:  # "#12" is more likely the number of an order
        context.notes.append("ignored the rows that begin with '# ' as comments")
        return True
    return False


def _totals(
    context: Context, sheet: Sheet, kept: list[int], titles: Sequence[str], positions: dict[str, int]
) -> list[int]:
    stated = context.options.get("totals")
    if stated == "keep" or sheet.is_ours:
        return []
    may_be_ours = _OUR_HEADER.fullmatch(",".join(titles)) is not None
    sure, doubtful = find_totals([sheet.rows[at] for at in kept], positions, may_be_ours=may_be_ours)
    if stated == "drop":
        sure = sorted(sure + doubtful)
    elif doubtful:
        place = sheet.row_place(kept[doubtful[0]])
        context.notes.append(
            f"{place} looks like a total, but was read as a task; --totals drop ignores such rows"
        )
    return [kept[row] for row in sure]


def _is_closing_row(row: list[str], key: int, positions: dict[str, int]) -> bool:
    """A variable may well be named "total"."""
    named = (key, positions.get("variable", key))
    return not any("".join(row[at : at + 1]).strip() for at in named) and any(map(looks_like_total, row))


def _check_widths(
    context: Context, sheet: Sheet, uneven: list[int], titles: Sequence[str], last: int
) -> None:
    named = 1 + max(at for at, title in enumerate(titles) if title.strip())
    for at in uneven:
        if any(map(str.strip, sheet.rows[at][len(titles) :])):
            cause = f"{len(sheet.rows[at])} cells for {named} columns; quote a cell that holds the separator"
            raise fault(sheet.row_place(at), cause)
    short = [at for at in uneven if len(sheet.rows[at]) < named]
    if short == [last]:
        cause = f"only {len(sheet.rows[last])} of {named} cells; if the file is whole, add the empty ones"
        raise fault(sheet.row_place(last), cause)
    if short:
        lines = listed(sheet.lines[at] for at in short)
        context.notes.append(f"too few cells on line {lines}; the last columns were taken to be empty")


def _note_vague(context: Context, table: Table, choices: ColumnChoices) -> None:
    """A "delivery time" is a tail to a researcher, but may be a due date to a planner."""
    for role, column in table.items():
        meaning = _meaning(column.title, ORDERS, choices)
        if meaning and meaning[1] >= VAGUE and role not in ("task", "job"):
            context.notes.append(f"column {quoted(column.title)} read as the {role}; if not, use --columns")


def _note_ignored(
    context: Context, body: Sheet, titles: Sequence[str], used: set[int], vocabulary: Vocabulary
) -> None:
    unused_names = [name for name in vocabulary.meanings if len(name) > 2]
    ignored = []
    for at in range(max(map(len, [titles, *body.rows]))):
        title = tidy(titles[at]) if at < len(titles) else ""
        if at in used:
            continue
        if title:
            key = parse_header(title).key
            hint = "" if key in vocabulary.meanings else suggestion(key, unused_names)
            ignored.append(quoted(title) + hint)
        elif any(at < len(row) and row[at].strip() for row in body.rows):
            ignored.append(f"number {at + 1}, which has no header")
    if ignored:
        where = f" of sheet {quoted(body.name)}" if body.name else ""
        context.notes.append(f"ignored column{'s' * (len(ignored) > 1)}{where}: {', '.join(ignored)}")
