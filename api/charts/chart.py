"""A chart as plain data: what the page and the picture both draw, in the units of its axes."""

from __future__ import annotations

from itertools import pairwise
from typing import Literal, NamedTuple

import attrs

from dueline.charts.text import text_width

Point = tuple[float, float]

# Sizes in pixels.
HEADING = 28  # above a panel, for its title and legend
FOOTING = 56  # below a panel, for its axis
RIGHT_MARGIN = 36
LETTER = 7
LONGEST_TICK = 28  # letters


@attrs.frozen
class Axis:
    """Runs from `first` (left or bottom) to `last`. If `dated`, values are milliseconds since 1970.

    `ticks` are (value, label) pairs; without them the charting library chooses.
    """

    first: float
    last: float
    title: str = ""
    dated: bool = False
    ticks: tuple[tuple[float, str], ...] | None = None


class Box(NamedTuple):
    """A bar that bears its `label`, or its `alias` if only that fits.

    On hover it shows the lines of `details`, and a labelled rule at each of its `guides`. Boxes that
    are stacked in one row each take a `share` of the layer's thickness, around a `row` that is not whole.
    """

    left: float
    right: float
    row: float
    color: str
    label: str = ""
    alias: str = ""
    details: tuple[str, ...] = ()
    guides: tuple[tuple[float, str], ...] = ()
    share: float = 1.0


@attrs.frozen
class Boxes:
    """Bars that fill the share `thickness` of their rows. A layer without a `name` is not in the legend."""

    name: str
    items: list[Box]
    thickness: float

    def edges(self, axis: Axis) -> list[str]:
        """Outline colours: white parts neighbours, but a narrow bar needs its own to be seen at all."""
        wide = (axis.last - axis.first) / 120
        return ["white" if box.right - box.left > wide else box.color for box in self.items]


@attrs.frozen
class Line:
    """A line through points, broken at each None. With `fill`, the area down to 0 takes that colour."""

    name: str
    items: list[Point | None]
    color: str
    width: float = 1.5
    dashed: bool = False
    fill: str | None = None


class Mark(NamedTuple):
    x: float
    y: float
    details: tuple[str, ...] = ()


@attrs.frozen
class Marks:
    name: str
    items: list[Mark]
    color: str
    symbol: Literal["circle", "diamond", "triangle", "tick", "left", "right"]
    size: int = 9


Layer = Boxes | Line | Marks


def _not_empty(layers: list[Layer]) -> list[Layer]:
    return [layer for layer in layers if layer.items]


@attrs.frozen
class Panel:
    """One plot, with its layers from back to front. Panels with the same `x` zoom together."""

    title: str
    height: int
    x: Axis
    y: Axis
    layers: list[Layer] = attrs.field(converter=_not_empty)

    @property
    def has_rows(self) -> bool:
        return self.y.first > self.y.last


@attrs.frozen
class Chart:
    """Panels from top to bottom, under a title and (caption, value) facts. `notes` say what is left out."""

    title: str
    facts: list[tuple[str, str]]
    panels: list[Panel]
    notes: list[str] = attrs.field(factory=list)

    @property
    def height(self) -> int:
        return sum(HEADING + panel.height + FOOTING for panel in self.panels)

    @property
    def left_margin(self) -> int:
        widths = (text_width(label) for panel in self.panels for _, label in panel.y.ticks or ())
        return 36 + LETTER * max(3, max(widths, default=0))

    def axis_title(self, panel: Panel) -> str:
        """Panels that share an axis have its title once, under the last of them."""
        last = [other for other in self.panels if other.x == panel.x][-1]
        return panel.x.title if panel is last else ""

    def placed(self) -> list[tuple[int, Panel]]:
        """Each panel, after the distance from the top of the chart to its plot."""
        found, top = [], HEADING
        for panel in self.panels:
            found.append((top, panel))
            top += panel.height + FOOTING + HEADING
        return found


def steps(points: list[Point]) -> list[Point | None]:
    """The line that holds each point's level until the next point."""
    line: list[Point | None] = [*points[:1]]
    for (_, level), point in pairwise(points):
        line += [(point[0], level), point]
    return line


def value_axis(labels: dict[float, str], most: float, title: str = "") -> Axis:
    """An axis over these values, with room for `most` evenly spread labels; earlier entries go first."""
    low, high = min(labels), max(labels)
    reach = high - low or 1
    ticks: list[tuple[float, str]] = []
    for value, label in labels.items():
        if all(abs(value - taken) * most >= reach for taken, _ in ticks):
            ticks.append((value, label))
    return Axis(low - reach / 10, high + reach / 10, title, ticks=tuple(sorted(ticks)))
