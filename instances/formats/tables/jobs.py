"""The rows of a job: the steps that they fall into, and the dates that they share."""

from itertools import groupby
from typing import Any

from dueline.instances.entities import NO_JOB
from dueline.instances.formats.tables.naming import Identity
from dueline.instances.formats.tables.quantities import Quantities
from dueline.instances.formats.tables.table import Table
from dueline.instances.model import Model
from dueline.instances.phrases import quoted

Steps = list[list[int]]


def job_steps(reader: Quantities, table: Table, identity: Identity) -> dict[str, Steps]:
    """For each job its steps in order, each a list of rows. Rows with one step number run in any order."""
    rows_of: dict[str, list[int]] = {}
    for row, job in enumerate(identity.jobs or ()):
        rows_of.setdefault(job, []).append(row)
    loose = rows_of.pop("", [])
    if table.filled("step") and rows_of:
        numbers: list[Any] = reader.amounts(table["step"])[0]
        for row, job in enumerate(identity.jobs or ()):
            if bool(job) != (numbers[row] is not None):
                blank = table["step" if job else "job"]
                raise blank.fault(row, "a value is missing; each row of a job needs the job and its step")
    elif rows_of and identity.labels != identity.names and "".join(identity.labels).isdecimal():
        numbers = [(len(label.lstrip("0")), label.lstrip("0")) for label in identity.labels]
    else:
        numbers = list(range(table.size))
    notes = reader.context.notes
    if loose:
        notes.append(f"rows with no job, such as {table.sheet.row_place(loose[0])}, are tasks on their own")
    if table.filled("step") and not rows_of:
        notes.append(f"ignored column {quoted(table['step'].title)}, as no job has several rows")
    key = numbers.__getitem__
    return {
        job: [list(step) for _, step in groupby(sorted(rows, key=key), key)] for job, rows in rows_of.items()
    }


def add_jobs(model: Model, table: Table, steps_of: dict[str, Steps], dates: dict[str, Any]) -> None:
    """Create the jobs, moving to them what their rows share. `dates` has the columns, None for a blank."""
    model.job_of = [NO_JOB] * model.size
    for name, steps in steps_of.items():
        rows = [row for step in steps for row in step]
        shared = {
            role: _shared(column, rows, last_counts=role != "release") for role, column in dates.items()
        }
        if len(rows) == 1 or table.filled("tail"):
            shared["due"] = None  # it stays with the task, where the fastest algorithms look for it
        for key in ("weight", "earliness_weight") if shared["due"] is not None else ():
            if key in dates and shared[key] is None and any(dates[key][row] for row in rows):
                cause = f"job {quoted(name)} has one due date, so it needs one {key.replace('_', ' ')}"
                raise table[key.replace("_", "")].fault(rows[-1], cause)
        for role, value in shared.items():
            for row in rows if value is not None else ():
                dates[role][row] = None if role == "due" else value
        if shared["weight"] is None:
            shared["weight"] = model.time_scale.weight_tick.denominator
        job = model.add_job(name, **shared)
        for row in rows:
            model.job_of[row] = job.index


def _shared(column: list[Any], rows: list[int], *, last_counts: bool) -> Any:
    """The job's value: one written on all its rows, on the first only, or on the last only."""
    filled = [row for row in rows if column[row] is not None]
    places = (rows, rows[:1], rows[-1:]) if last_counts else (rows, rows[:1])
    return column[filled[0]] if filled in places and len({column[row] for row in filled}) == 1 else None
