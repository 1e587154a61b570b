"""When each task that must run can run, by its own dates alone."""

from collections.abc import Mapping
from typing import NamedTuple

from dueline.engine.vectors import INFINITY
from dueline.instances.constraint import start_windows
from dueline.instances.model import Model
from dueline.instances.modes import greatest_length


class Window(NamedTuple):
    """`closing` and `latest_start` are INFINITY if nothing bounds them."""

    opening: int
    latest_start: int
    closing: int


Windows = Mapping[int, Window]


def has_fixed_length(model: Model, task: int) -> bool:
    return greatest_length(model, task) == model.durations[task]


def windows_of(model: Model) -> dict[int, Window]:
    """By task. Optional tasks are left out: they can always give way."""
    windows, bounded = {}, start_windows(model)
    for task, deadline in enumerate(model.deadlines):
        if task in model.optional:
            continue
        opening, duration = model.releases[task], model.durations[task]
        latest_start, closing = (INFINITY, INFINITY) if deadline is None else (deadline - duration, deadline)
        if task in bounded:
            opening, latest_start = max(opening, bounded[task][0]), min(latest_start, bounded[task][1])
            if has_fixed_length(model, task):
                closing = latest_start + duration
        windows[task] = Window(opening, latest_start, closing)
    return windows
