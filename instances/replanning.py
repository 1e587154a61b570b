"""What is kept of a schedule when the rest is planned anew."""

from typing import Any

from dueline.instances.constraint import Problem
from dueline.instances.constraints.date_limits import DateLimits


def keep_elapsed_length(model: Problem, task: int, slot: Any, now: int) -> None:
    """A pinned task whose length may vary cannot end otherwise in the past than it did.

    If the model no longer allows that length, the model is taken to know better.
    """
    end = min(slot.end, now)
    modes, limits = model.modes_of(task), model.constraints.table(DateLimits)
    if not any(mode.is_elastic for mode in modes):
        return
    greatest = [mode.greatest_length for mode in modes]
    if task in model.pausing or any(most is None or end - slot.start <= most for most in greatest):
        limits.enter(task, None, max(end, limits.earliest_ends.get(task, end)))
    if slot.end < now and model.durations[task] <= end - slot.start:
        deadline = model.deadlines[task]
        model.deadlines[task] = end if deadline is None else min(end, deadline)
