"""The panels of a result's chart, in order."""

from collections.abc import Iterator

from dueline.charts.chart import Chart
from dueline.charts.curves import progress_panel, resource_panels
from dueline.charts.plan import Plan
from dueline.charts.rows import Rows
from dueline.charts.text import printable, result_facts, shortened
from dueline.charts.timeline import Timeline
from dueline.instances.entities import NO_JOB
from dueline.instances.result import Result

_LONGEST_NAME = 22
_VALUES_IN_A_LINE = 5
_MOST_LINES = 6


def gantt_chart(result: Result) -> Chart:
    """Machines, jobs and resources over time, then the course of the search. Its size is bounded."""
    plan = Plan(result)
    timeline = Timeline(plan)
    notes: list[str] = []
    panels = [
        *Rows(plan, timeline, notes).panels(),
        *resource_panels(plan, timeline, notes),
        *progress_panel(result),
    ]
    return Chart(printable(plan.model.name), _facts(plan), panels, [*_variables(plan), *notes])


def _variables(plan: Plan) -> Iterator[str]:
    """Their values, on as many lines as the foot of a chart can spare."""
    values = [
        shortened(printable(name), _LONGEST_NAME) + f" = {n:,}" for name, n in plan.schedule.variables.items()
    ]
    shown = values[: _MOST_LINES * _VALUES_IN_A_LINE]
    for first in range(0, len(shown), _VALUES_IN_A_LINE):
        yield "Variables: " * (not first) + "; ".join(shown[first : first + _VALUES_IN_A_LINE])
    if len(values) > len(shown):
        yield f"Only the first {len(shown)} of {len(values):,} variables are given."


def _facts(plan: Plan) -> list[tuple[str, str]]:
    model, skipped = plan.model, len(plan.schedule.skipped)
    facts = [*result_facts(plan.result), ("tasks", f"{len(plan.running):,}")]
    if skipped:
        facts.append(("skipped", f"{skipped:,}"))
    if model.has_due_dates and not plan.has_tails:
        late = [task for task in plan.running if plan.late[task]]
        jobs = [model.job_of[task] for task in late]
        if model.jobs and NO_JOB not in jobs:
            facts.append(("late jobs", f"{len(set(jobs)):,} of {len(model.jobs):,}"))
        else:
            facts.append(("late tasks", f"{len(late):,}"))
    return facts
