"""A result as a table: a row for each task that runs, in the order of the model."""

from collections.abc import Sequence
from typing import Any

from dueline.instances.errors import InputError
from dueline.instances.formats.json_result import running
from dueline.instances.formats.tables.export import Page, instant_column, length_column
from dueline.instances.objectives import Objective, task_due_dates
from dueline.instances.result import Result
from dueline.instances.schedule import Schedule


def result_sheets(content: Result | Schedule) -> dict[str, Page]:
    if isinstance(content, Schedule):
        return {"schedule": _schedule_page(content)}
    if content.schedule is None:
        raise InputError(f"there is no schedule to write, as the status is {content.status}; JSON holds that")
    return {"schedule": _schedule_page(content.schedule), "summary": _summary_page(content)}


def _schedule_page(schedule: Schedule) -> Page:
    model, scale = schedule.model, schedule.model.time_scale
    ends = running(schedule, schedule.ends)
    columns: dict[str, Sequence[Any]] = {"task": running(schedule, model.names)}
    columns |= instant_column(scale, "start", running(schedule, schedule.starts))
    columns |= instant_column(scale, "end", ends)
    columns["machine"] = _names(model.machines, running(schedule, schedule.machines))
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
