"""The precedences that a table states: the steps of each job, and the column `after`."""

from collections.abc import Iterator

from dueline.instances.constraints.precedence import Precedence
from dueline.instances.constraints.stages import Stages
from dueline.instances.formats.tables.cells import NOTHING, split_list
from dueline.instances.formats.tables.jobs import Steps
from dueline.instances.formats.tables.naming import Identity, unknown
from dueline.instances.formats.tables.table import Table
from dueline.instances.model import Model
from dueline.instances.phrases import quoted

# Beyond both of these, groups of rows are ordered as stages, and not pair by pair.
_MOST_ARCS_IN_ALL = 100_000
_MOST_ARCS_A_ROW = 32


def add_order(model: Model, table: Table, identity: Identity, steps_of: dict[str, Steps]) -> None:
    waits = list(_predecessors(model, table, identity, steps_of)) if table.filled("after") else []
    awaited = _awaited_jobs(waits, steps_of)
    is_large = (
        sum(_pairs(model, steps) for steps in (*steps_of.values(), *awaited.values())) > _MOST_ARCS_IN_ALL
    )
    arcs: list[Precedence] = []
    for steps in steps_of.values():
        if not (is_large and _add_as_stages(model, steps)):
            arcs += (
                Precedence(a, b) for earlier, step in _neighbours(model, steps) for a in earlier for b in step
            )
    rows_of = {job: [] if is_large and _add_as_stages(model, two) else two[0] for job, two in awaited.items()}
    for earlier, row in waits:
        arcs += (
            Precedence(before, row)
            for before in (rows_of[earlier] if isinstance(earlier, str) else [earlier])
        )
    model.precedences.extend(dict.fromkeys(arcs) if waits else arcs)


def _add_as_stages(model: Model, steps: Steps) -> bool:
    """If that saves much. Returns whether it does."""
    is_dense = _pairs(model, steps) > _MOST_ARCS_A_ROW * sum(map(len, steps))
    if is_dense:
        model.constraints.add(Stages(tuple(map(tuple, steps))))
    return is_dense


def _pairs(model: Model, steps: Steps) -> int:
    return sum(len(earlier) * len(step) for earlier, step in _neighbours(model, steps))


def _neighbours(model: Model, steps: Steps) -> Iterator[tuple[list[int], list[int]]]:
    """Each step, after the rows that must be put before it. That list is good until the next is asked for."""
    earlier: list[int] = []
    for step in steps:
        yield earlier, step
        # A precedence with a skipped task is void, so the order must reach across a step that may be.
        if not model.optional.issuperset(step):
            earlier = []
        earlier += step


def _awaited_jobs(waits: list[tuple[int | str, int]], steps_of: dict[str, Steps]) -> dict[str, Steps]:
    """For each job that is waited for as a whole, two steps: its rows, and those that wait."""
    waiting: dict[str, dict[int, None]] = {}
    for earlier, row in waits:
        if isinstance(earlier, str):
            waiting.setdefault(earlier, {})[row] = None
    return {
        job: [[row for step in steps_of[job] for row in step], list(rows)] for job, rows in waiting.items()
    }


def _predecessors(
    model: Model, table: Table, identity: Identity, steps_of: dict[str, Steps]
) -> Iterator[tuple[int | str, int]]:
    """What each row comes after: a row, or a job by its name.

    An entry is an operation of the same job, any task, or a whole job, tried in that order.
    """
    column, jobs = table["after"], identity.jobs or [""] * table.size
    in_job = {(jobs[row], label): row for row, label in enumerate(identity.labels) if jobs[row]}
    in_job |= {(jobs[row], name): row for row, name in enumerate(identity.names) if jobs[row]}

    def named(name: str, job: str) -> list[int | str]:
        if (job, name) in in_job:
            return [in_job[job, name]]
        if model.has_task(name):
            return [model.index_of(name)]
        return [name] if name in steps_of else []

    for row, cell in enumerate(column.names):
        job = jobs[row]
        if cell.casefold() in NOTHING and not named(cell, job):
            continue
        for entry in [cell] if named(cell, job) else split_list(cell):
            words = [entry] if named(entry, job) else [w.removesuffix(".0") for w in entry.split()]
            if not all(named(word, job) for word in words):
                raise column.fault(row, unknown(entry, "task or job", model.names))
            earlier = [before for word in words for before in named(word, job)]
            if row in earlier or job in earlier:
                raise column.fault(row, f"task {quoted(model.names[row])} cannot come after itself")
            yield from ((before, row) for before in earlier)
