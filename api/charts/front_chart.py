"""The chart of a Pareto front."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from dueline.charts import colors
from dueline.charts.chart import LETTER, Chart, Layer, Line, Mark, Marks, Panel, steps, value_axis
from dueline.charts.text import printable, shortened, text_width
from dueline.instances.errors import ModelError
from dueline.instances.objectives.stated import stated_goal
from dueline.instances.schedule import Schedule

_NARROW_PLOT = 700  # pixels
_GAP = 24  # between labels


def front_chart(labels: Sequence[str], points: Iterable[Any]) -> Chart:
    """A panel for each criterion after the first. Points that carry schedules show in the user's units."""
    points = sorted(points, key=_values)
    rows = list(map(_values, points))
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
    unproved = [number for number, point in enumerate(points) if not getattr(point, "proved", True)]
    for number in unproved:
        details[number] += ("not proved",)
    facts = [("points", f"{len(rows):,}"), *([("not proved", f"{len(unproved):,}")] if unproved else [])]
    title = "Pareto front" if schedule is None else f"{printable(schedule.model.name)}: Pareto front"
    criteria = list(map(_Criterion.of, names, shows, zip(*rows, strict=True)))
    return Chart(title, facts, list(_panels(criteria, details)))


class _Criterion(NamedTuple):
    """Values are drawn relative to the first point's, since a float cannot tell huge neighbours apart."""

    name: str
    places: list[int]
    labels: dict[float, str]  # by place, the two ends first

    @staticmethod
    def of(name: str, show: Callable[[int], str], values: Sequence[int]) -> _Criterion:
        labels: dict[float, str] = {v - values[0]: show(v) for v in (min(values), max(values), *values)}
        return _Criterion(name, [value - values[0] for value in values], labels)


def _panels(criteria: list[_Criterion], details: list[tuple[str, ...]]) -> Iterator[Panel]:
    first, *others = criteria
    widest = LETTER * max(map(text_width, first.labels.values()))
    across = value_axis(first.labels, _NARROW_PLOT / (widest + _GAP), first.name)
    height = 380 if len(others) == 1 else 190
    for other in others:
        marks = list(map(Mark, first.places, other.places, details))
        layers: list[Layer] = [Marks("", marks, colors.PLAIN[0], "circle", 10)]
        if len(others) == 1:  # with more criteria, a step would claim that the points above it are dominated
            layers.insert(0, Line("", steps([(mark.x, mark.y) for mark in marks]), colors.PLAIN[1]))
        yield Panel(other.name, height, across, value_axis(other.labels, height / _GAP), layers)


def _values(point: Any) -> tuple[int, ...]:
    return tuple(getattr(point, "values", point))


def _formatter(label: str, schedule: Schedule | None) -> Callable[[int], str]:
    if schedule is not None:
        with suppress(ModelError):  # the label may as well be a resource's
            return partial(schedule.model.time_scale.show_objective, stated_goal(label, schedule.model))
    return str
