"""A result as a table: a row for each task that runs, in the order of the model."""

from collections.abc import Sequence
from typing import Any

from dueline.instances.errors import InputError
from dueline.instances.formats.json_result import detail_columns, running
from dueline.instances.formats.tables.export import Page, instant_column, length_column
from dueline.instances.formats.tables.name_lists import joined_names
from dueline.instances.objectives import Objective, task_due_dates
from dueline.instances.result import Result
from dueline.instances.schedule import Schedule


def result_sheets(content: Result | Schedule, format: str) -> dict[str, Page]:
    if isinstance(content, Schedule):
        return _schedule_pages(content, format)
    if content.schedule is None:
        raise InputError(f"there is no schedule to write, as the status is {content.status}; JSON holds that")
    return _schedule_pages(content.schedule, format) | {"summary": _summary_page(content)}


def _schedule_pages(schedule: Schedule, format: str) -> dict[str, Page]:
    """Variables get a sheet of their own, or else rows and columns of their own after those of the tasks."""
    tasks, values = _schedule_page(schedule), schedule.variables
    if not values:
        return {"schedule": tasks}
    variables: dict[str, Sequence[Any]] = {"variable": list(values), "value": list(values.values())}
    if format == "xlsx":
        return {"schedule": tasks, "variables": Page(variables)}
    above = {title: [*cells, *[None] * len(values)] for title, cells in tasks.columns.items()}
    below = {title: [*[None] * len(schedule), *cells] for title, cells in variables.items()}
    return {"schedule": Page({**above, **below})}


def _schedule_page(schedule: Schedule) -> Page:
    model, scale = schedule.model, schedule.model.time_scale
    ends = running(schedule, schedule.ends)
    columns: dict[str, Sequence[Any]] = {"task": running(schedule, model.names)}
    columns |= instant_column(scale, "start", running(schedule, schedule.starts))
    columns |= instant_column(scale, "end", ends)
    columns["machine"] = _names(model.machines, running(schedule, schedule.machines))
    columns |= detail_columns(schedule)
    if "extras" in columns:
        columns["extras"] = [joined_names(names) or None for names in columns["extras"]]
    if model.jobs:
        columns["job"] = _names(model.jobs, running(schedule, model.job_of))
    dues = running(schedule, task_due_dates(model, Objective.MAX_LATENESS))
    if max(filter(None, dues), default=0) > 0:  # otherwise they are tails
        lateness = [None if due is None else end - due for end, due in zip(ends, dues, strict=True)]
        columns |= instant_column(scale, "due", dues) | length_column(scale, "lateness", lateness)
    return Page(columns)


def _names(things: Sequence[Any], indexes: Sequence[int]) -> list[str | None]:
    """The index -1, for no machine or no job, gives None."""
    return list(map([*(thing.name for thing in things), None].__getitem__, indexes))


def _summary_page(result: Result) -> Page:
    model = result.model
    show, first = model.time_scale.show_objective, model.objectives[0]
    reached = zip(model.objectives, result.objectives, strict=False)
    facts = {"instance": model.name, "status": str(result.status)}
    facts |= {str(objective): show(objective, value) for objective, value in reached}
    if result.bound is not None:
        facts[f"bound on {first}"] = show(first, result.bound)
    facts |= {"algorithm": result.algorithm, "seconds": f"{result.seconds:.3f}"}
    return Page({"result": list(facts), "value": list(facts.values())})
