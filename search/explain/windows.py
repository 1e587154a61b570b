"""When each task that must run can run, by its own dates alone."""

from typing import NamedTuple

from dueline.instances.model import Model
from dueline.search.one_machine.effort import ENDLESS


class Window(NamedTuple):
    """`closing` and `latest_start` are ENDLESS if nothing bounds them."""

    opening: int
    latest_start: int
    closing: int


def has_fixed_length(model: Model, task: int) -> bool:
    return task not in model.pausing and all(p == model.durations[task] for _, p in model.modes(task))


def windows_of(model: Model) -> dict[int, Window]:
    """By task. Optional tasks are left out: they can always give way."""
    windows = {}
    for task, deadline in enumerate(model.deadlines):
        if task in model.optional:
            continue
        opening, duration = model.releases[task], model.durations[task]
        latest_start, closing = (ENDLESS, ENDLESS) if deadline is None else (deadline - duration, deadline)
        if task in model.pins:
            opening, latest_start = max(opening, model.pins[task]), min(latest_start, model.pins[task])
            if has_fixed_length(model, task):
                closing = latest_start + duration
        windows[task] = Window(opening, latest_start, closing)
    return windows
