"""A table of tasks with no machine column: do they all share one machine, or are they a project?"""

import re

from dueline.instances.formats.faults import fault
from dueline.instances.formats.options import ONE_MACHINE, PROJECT, stated_objectives
from dueline.instances.formats.source import Context
from dueline.instances.formats.tables.headers import parse_header
from dueline.instances.formats.tables.sheets import Column
from dueline.instances.formats.tables.table import Table
from dueline.instances.objectives import Objective
from dueline.instances.phrases import quoted

_OF_ONE_MACHINE = ("release", "due", "tail", "deadline", "weight", "family")
_MACHINE_WORDS = re.compile("mach|masch|maszyn|m[aá]quin|workcent|station|equipm|resource|arbeitsplatz|стан")
_OTHER_WORDS = re.compile(
    "time|date|hour|setup|qty|quantity|amount|count|cost|price|rate|priority|status|note|comment|remark|descr"
)
_NOT_A_NAME = re.compile(r"[-+]?\d+[.,:/-]\d.*|\d+ ?(?:h|min|s|d|%)|yes|no|true|false", re.IGNORECASE)


def is_project(context: Context, table: Table, plant: dict[str, Table], jobs: list[str] | None) -> bool:
    """Whether the tasks need no machine. Where the other reading is conceivable, a note names it."""
    stated = context.options.get("read_as")
    if "machine" in table:
        if stated:
            column = quoted(table["machine"].title)
            context.notes.append(f"--read-as does not apply, as column {column} names the machines")
        return False
    if stated == PROJECT and (sheet := _sheet_on_machines(plant)):
        raise fault(plant[sheet].sheet.place, "is about machines, and with --read-as project there are none")
    if stated:
        return stated == PROJECT
    _ask_for_machines(context, table, jobs)
    is_linked = table.filled("after") or table.filled("uses") or "precedences" in plant
    if is_linked and not _suggests_one_machine(context, table, plant):
        context.notes.append(
            "read as a project, whose tasks may run at the same time; "
            f"--read-as {ONE_MACHINE} runs them in turn"
        )
        return True
    if is_linked or jobs or "after" in table:
        context.notes.append(
            "there is no machine column, so all tasks share one machine; "
            f"--read-as {PROJECT} lets them run at the same time"
        )
    return False


def _suggests_one_machine(context: Context, table: Table, plant: dict[str, Table]) -> bool:
    return (
        any(map(table.filled, _OF_ONE_MACHINE))
        or stated_objectives(context.options)[:1] not in ([], [Objective.MAKESPAN])
        # These two are how a model of one machine is written.
        or ("after" in table and parse_header(table["after"].title).key == "after")
        or _sheet_on_machines(plant) is not None
    )


def _sheet_on_machines(plant: dict[str, Table]) -> str | None:
    """Shifts and breaks that name no machine are not: they make as much sense for a project."""
    for kind, table in plant.items():
        if kind == "setups" or {name.casefold() for name in table["machine"].names} - {"", "*", "all"}:
            return kind
    return None


def _ask_for_machines(context: Context, table: Table, jobs: list[str] | None) -> None:
    """A shop whose machine column went unrecognised would be solved as one machine."""
    columns = [column for column in table.unknown() if _holds_names(column)]
    titled = [column for column in columns if _MACHINE_WORDS.search(parse_header(column.title).key)]
    if not jobs:
        context.notes += (f"if column {quoted(c.title)} names the machines, {_remedy(c)}" for c in titled)
    elif likely := titled or [column for column in columns if _is_visited(column, jobs)]:
        which = " or ".join(quoted(column.title) for column in likely)
        raise fault(
            table.sheet.place,
            f"has jobs but no machine column; if that is {which}, {_remedy(likely[0])}; "
            f"if there is none, use --read-as {ONE_MACHINE} or --read-as {PROJECT}",
        )


def _holds_names(column: Column) -> bool:
    cells = set(map(str.strip, column.cells)) - {""}
    is_measure = column.unit or _OTHER_WORDS.search(parse_header(column.title).key)
    return bool(cells) and not is_measure and not any(map(_NOT_A_NAME.fullmatch, cells))


def _is_visited(column: Column, jobs: list[str]) -> bool:
    """Whether the cells are like machines: a job goes to several, and several jobs go to one."""
    visits = {(job, cell.strip()) for job, cell in zip(jobs, column.cells, strict=True) if cell.strip()}
    return len(visits) > max(len({job for job, _ in visits}), len({cell for _, cell in visits}))


def _remedy(column: Column) -> str:
    header = re.sub("[,=\"'$`!\\\\]", " ", column.title)  # only letters and digits tell headers apart
    entry = f"{header}=machine"
    return f"say so with --columns {entry}" if header.isalnum() else f'say so with --columns "{entry}"'
