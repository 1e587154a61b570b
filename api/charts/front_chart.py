"""The chart of a Pareto front."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from dueline.charts import colors
from dueline.charts.chart import LETTER, Chart, Layer, Line, Mark, Marks, Panel, steps, value_axis
from dueline.charts.text import printable, shortened, text_width
from dueline.instances.entities import Objective
from dueline.instances.errors import ModelError
from dueline.instances.schedule import Schedule

_NARROW_PLOT = 700  # pixels


def front_chart(labels: Sequence[str], points: Iterable[Any]) -> Chart:
    """A panel for each criterion after the first. Points that carry schedules show in the user's units."""
    points = list(points)
    rows = sorted(tuple(getattr(point, "values", point)) for point in points)
    if not rows:
        raise ModelError("there is no front to draw: it has no points")
    if len(labels) < 2 or any(len(row) != len(labels) for row in rows):
        raise ModelError(f"a front needs two or more labels, and a value for each in every point: {labels!r}")
    schedule: Schedule | None = getattr(points[0], "schedule", None)
    names = [shortened(printable(label), 60) for label in labels]
    shows = [_formatter(label, schedule) for label in labels]
    details = [
        (f"Point {number}", *(f"{n}: {show(v)}" for n, show, v in zip(names, shows, row, strict=True)))
        for number, row in enumerate(rows, 1)
    ]
    # Values are drawn relative to the first point's, since a float cannot tell huge neighbours apart.
    columns = [[value - values[0] for value in values] for values in zip(*rows, strict=True)]
    ticks = [
        {row[k] - rows[0][k]: show(row[k]) for row in (rows[0], rows[-1], *rows)}
        for k, show in enumerate(shows)
    ]
    widest = LETTER * max(map(text_width, ticks[0].values()))
    across = value_axis(ticks[0], _NARROW_PLOT / (widest + 24), names[0])
    height = 380 if len(labels) == 2 else 190
    panels = []
    for name, column, labelled in zip(names[1:], columns[1:], ticks[1:], strict=True):
        marks = list(map(Mark, columns[0], column, details))
        layers: list[Layer] = [Marks("", marks, colors.PLAIN[0], "circle", 10)]
        if len(labels) == 2:  # with more criteria, a step would claim that the points above it are dominated
            layers.insert(0, Line("", steps([(mark.x, mark.y) for mark in marks]), colors.PLAIN[1]))
        panels.append(Panel(name, height, across, value_axis(labelled, height / 24), layers))
    title = "Pareto front" if schedule is None else f"{printable(schedule.model.name)}: Pareto front"
    return Chart(title, [("points", f"{len(rows):,}")], panels)


def _formatter(label: str, schedule: Schedule | None) -> Callable[[int], str]:
    if schedule is not None and label in tuple(Objective):
        return partial(schedule.model.time_scale.show_objective, Objective(label))
    return str
