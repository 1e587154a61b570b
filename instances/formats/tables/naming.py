"""The names in a table of tasks: what each row is called, its job, its machines, and what it refers to."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from dueline.instances.formats.faults import listed
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.cells import NOTHING, split_list
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.formats.tables.table import Table
from dueline.instances.phrases import quoted, suggestion


class Spellings:
    """Takes names that differ only in letter case or width for the first of them, and says so."""

    def __init__(self, context: Context) -> None:
        self.notes = context.notes
        self.first: dict[str, str] = {}
        self.undotted: dict[str, str] = {}

    def of(self, name: str) -> str:
        first = self.first.setdefault(unicodedata.normalize("NFKC", name).casefold(), name)
        if first != name:
            self.notes.append(f"{quoted(name)} read as {quoted(first)}")
        elif (twin := self.undotted.setdefault(name.rstrip("."), name)) != name:
            self.notes.append(f"{quoted(twin)} and {quoted(name)} differ by a full stop, and count as two")
        return first

    def of_all(self, names: list[str]) -> list[str]:
        return list(map({name: self.of(name) for name in dict.fromkeys(names)}.__getitem__, names))


class Identity(NamedTuple):
    """By row: the task's name, what the table calls it within its job, and the job (if there are jobs)."""

    names: list[str]
    labels: list[str]
    jobs: list[str] | None


def identify(context: Context, table: Table) -> Identity:
    """Tasks are named as in the table. Where names repeat in each job, the job's name goes in front."""
    if not table.filled("job"):
        column = table["task"]
        names = list(map(str, range(1, table.size + 1))) if column.is_blank else column.names
        return Identity(_checked(column, names), names, None)
    jobs = table["job"].names
    if not table.filled("task") and len(set(jobs)) == len(jobs):
        return Identity(_checked(table["job"], jobs), jobs, None)
    jobs = Spellings(context).of_all(jobs)
    labels = table["task"].names
    if "" not in labels and len(set(labels)) == len(labels):
        return Identity(labels, labels, jobs)
    seen: Counter[str] = Counter()
    labels = list(labels)
    for row, (job, step) in enumerate(zip(jobs, table["step"].names, strict=True)):
        seen[job] += 1
        labels[row] = labels[row] or (job and (step or str(seen[job])))
    names = [f"{job}.{label}" if job else label for job, label in zip(jobs, labels, strict=True)]
    if table.filled("step") and len(set(names)) < len(names):  # a job that comes back to an operation
        steps = table["step"].names
        names = [f"{job}.{step}" if job else name for job, step, name in zip(jobs, steps, names, strict=True)]
    return Identity(_checked(table["task" if table.filled("task") else "job"], names), labels, jobs)


def _checked(column: Column, names: list[str]) -> list[str]:
    if "" in names:
        raise column.fault(names.index(""), "the name is missing; fill it in, or remove the row")
    if len(set(names)) < len(names):
        first_row: dict[str, int] = {}
        for row, name in enumerate(names):
            if first_row.setdefault(name, row) != row:
                cause = f"{quoted(name)} is also the name on line {column.sheet.lines[first_row[name]]}"
                raise column.fault(row, f"{cause}; give each task one row and a name of its own")
    return names


def machine_lists(context: Context, column: Column, known: Iterable[str]) -> dict[str, list[str]]:
    """The entries of each distinct cell. A comma or a slash may also be part of a single name."""
    cells = dict.fromkeys(column.names)
    whole = set(known)
    sure = whole | {part for cell in cells if not re.search("[,/]", cell) for part in split_list(cell)}
    lists = {}
    for cell in cells:
        slashed = [part.strip() for part in cell.split("/")]
        if cell in whole or cell.casefold() in NOTHING:
            lists[cell] = [cell] if cell in whole else []
        elif len(slashed) > 1 and sure.issuperset(slashed):
            lists[cell] = slashed
        else:
            lists[cell] = split_list(cell)
        if len(lists[cell]) > 1 and not re.search("[;|:]", cell) and not sure.issuperset(lists[cell]):
            context.notes.append(f"{quoted(cell)} read as a choice of the machines {listed(lists[cell])}")
    return lists


def name_and_amount(entry: str) -> tuple[str, str | None]:
    """The two sides of "saw: 1:30" or "crew=2"."""
    sides = re.fullmatch(r"(.+?) ?[:=] ?([.,]?\d.*)", entry)
    return (sides[1], sides[2]) if sides else (entry, None)


def unknown(name: str, kind: str, known: Iterable[str]) -> str:
    return f"there is no {kind} {quoted(name)}{suggestion(name, known)}"
