"""Milestones: tasks of no length that a reader puts between two large groups of tasks.

With one, "all of these before all of those" takes m + n precedences and not m * n. To the solvers it is a
task like any other; users are never shown it or asked for it. Its name marks it, so it stays a milestone
in a derived model and in JSON.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dueline.instances.model import Model
    from dueline.instances.schedule import Schedule

_MARK = "\u2060"  # it is invisible, and the readers of tables remove it from users' names
_NAME = re.compile(f"{_MARK}(?:step ([1-9][0-9]*) of|job) ([^{_MARK}]+){_MARK}")


def milestone_name(job: str, step: int | None = None) -> str:
    """For the end of a job, or of the step at this position in it, counted from 1."""
    return f"{_MARK}{f'step {step} of' if step else 'job'} {job}{_MARK}"


def job_and_step(name: str) -> tuple[str, int | None]:
    """What `milestone_name` was given."""
    ((step, job),) = _NAME.findall(name)
    return job, int(step) if step else None


def is_milestone(name: str) -> bool:
    return name[0] == _MARK and _NAME.fullmatch(name) is not None


def milestones(model: Model) -> set[int]:
    if not model.jobs or _MARK not in "".join(model.names):
        return set()
    return {task for task, name in enumerate(model.names) if is_milestone(name)}


def own_tasks(model: Model) -> Sequence[int]:
    """The indexes of the user's tasks."""
    hidden = milestones(model)
    return [task for task in range(model.size) if task not in hidden] if hidden else range(model.size)


def place_milestones(model: Model, starts: list[int], ends: list[int], missing: set[int]) -> None:
    """Complete a schedule of the user's tasks: each milestone lies where the last task before it ends."""
    for milestone, earlier in _earlier_tasks(model).items():
        if milestone in missing:
            times = (ends[task] for task in earlier if task not in missing)
            starts[milestone] = ends[milestone] = max([model.releases[milestone], *times])
            missing.remove(milestone)


def in_own_tasks(schedule: Schedule, violations: list[str]) -> list[str]:
    """The same words, with each milestone replaced by the task that ends last before it."""
    names, blamed = schedule.model.names, dict[str, str]()
    for milestone, earlier in _earlier_tasks(schedule.model).items() if violations else ():
        running = (task for task in earlier if task not in schedule.skipped)
        last = names[max(running, key=schedule.ends.__getitem__, default=milestone)]
        blamed[names[milestone]] = blamed.get(last, last)
    if not blamed:
        return violations
    return [_NAME.sub(lambda name: blamed.get(name[0], name[0]), words) for words in violations]


def _earlier_tasks(model: Model) -> dict[int, list[int]]:
    """By milestone, in the order of the model, which has each after those that it waits for."""
    earlier: dict[int, list[int]] = {milestone: [] for milestone in sorted(milestones(model))}
    for arc in model.precedences if earlier else ():
        if arc.after in earlier:
            earlier[arc.after].append(arc.before)
    return earlier
