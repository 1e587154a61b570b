"""A chart as SVG or PNG, drawn by Matplotlib without a screen or a browser."""

import warnings
from io import BytesIO
from typing import Any

from matplotlib import dates, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.patches import Patch
from matplotlib.ticker import StrMethodFormatter

from dueline.charts import colors
from dueline.charts.chart import LETTER, RIGHT_MARGIN, Axis, Boxes, Chart, Line, Marks, Panel
from dueline.charts.text import fitted, shortened, text_width

_WIDTH = 1100
_HEADER = 96
_NOTE = 18
_PNG_SCALE = 1.5
_DOTS = 72  # an inch; it makes Matplotlib's point our pixel
_DAY = 86_400_000
_LOWEST_LABELLED_ROW = 20
_SYMBOLS = {"circle": "o", "diamond": "D", "triangle": "v", "tick": "|", "left": "<", "right": ">"}
# Tried in turn for letters that Matplotlib's own font lacks.
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")


def picture(chart: Chart, kind: str) -> bytes:
    """The file's content, for the `kind` "svg" or "png". The user's Matplotlib settings play no part."""
    file = BytesIO()
    with style.context(_settings(), after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        metadata = {"Date": None} if kind == "svg" else None
        _figure(chart).savefig(file, format=kind, dpi=_DOTS * _PNG_SCALE, metadata=metadata)
    return file.getvalue()


def _settings() -> dict[str, Any]:
    installed = {font.name for font in fontManager.ttflist}
    return {
        "font.family": [
            "DejaVu Sans",
            *(name for name in _FALLBACK_FONTS if name in installed),
            "sans-serif",
        ],
        "font.size": 11,
        "text.color": colors.INK,
        "text.parse_math": False,  # a name between dollar signs is not a formula
        "svg.fonttype": "none",
        "svg.hashsalt": "dueline",  # the same chart gives the same file
        "axes.axisbelow": True,
        "axes.edgecolor": colors.FRAME,
        "axes.labelcolor": colors.MUTED,
        "axes.spines.left": False,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "grid.color": colors.GRID,
        "xtick.color": colors.FRAME,
        "xtick.labelcolor": colors.MUTED,
        "ytick.labelcolor": colors.INK,
        "ytick.major.size": 0,
        "ytick.major.pad": 8,
    }


def _figure(chart: Chart) -> Figure:
    height = _HEADER + chart.height + _NOTE * len(chart.notes) + 8
    figure = Figure(figsize=(_WIDTH / _DOTS, height / _DOTS), dpi=_DOTS)

    def write(x: float, y: float, text: str, **look: Any) -> None:
        figure.text(x / _WIDTH, 1 - y / height, text, **look)

    write(20, 34, shortened(chart.title, 70), size=19, weight="bold")
    x = 20.0
    for caption, value in chart.facts:
        write(x, 60, caption, color=colors.MUTED)
        write(x, 78, value, size=13)
        x += max(text_width(caption) * 6.2, text_width(value) * 7.6) + 28
    for number, note in enumerate(chart.notes, 1):
        write(20, _HEADER + chart.height + _NOTE * number - 8, note, color=colors.MUTED)
    left = chart.left_margin
    width = _WIDTH - left - RIGHT_MARGIN
    for top, panel in chart.placed():
        write(20, _HEADER + top - 11, panel.title, size=13, weight="bold")
        bottom = height - _HEADER - top - panel.height
        axes = figure.add_axes((left / _WIDTH, bottom / height, width / _WIDTH, panel.height / height))
        _draw_panel(axes, panel, width)
        axes.set_xlabel(chart.axis_title(panel), loc="right", labelpad=4)
    return figure


def _draw_panel(axes: Axes, panel: Panel, width: int) -> None:
    keys = []
    for depth, layer in enumerate(panel.layers, 1):
        if isinstance(layer, Boxes):
            key = _draw_boxes(axes, panel, layer, depth)
            _label_boxes(axes, panel, layer, width)
        elif isinstance(layer, Line):
            key = _draw_line(axes, panel.x, layer, depth)
        else:
            key = _draw_marks(axes, panel.x, layer, depth)
        if layer.name:
            key.set_label(layer.name)
            keys.append(key)
    _draw_axes(axes, panel)
    if keys:
        look: dict[str, Any] = {
            "frameon": False,
            "handlelength": 1.4,
            "columnspacing": 1.4,
            "borderaxespad": 0.2,
        }
        axes.legend(handles=keys, ncols=len(keys), loc="lower right", bbox_to_anchor=(1, 1), **look)


def _x(axis: Axis, value: float) -> float:
    return value / _DAY if axis.dated else value


def _draw_axes(axes: Axes, panel: Panel) -> None:
    x, y = panel.x, panel.y
    if x.ticks is not None:
        axes.set_xticks([value for value, _ in x.ticks], [label for _, label in x.ticks])
    elif x.dated:
        locator = dates.AutoDateLocator(minticks=5, maxticks=13)
        formats = ["%Y", "%b", "%a %d", "%H:%M", "%H:%M", "%H:%M:%S"]
        firsts = ["", "%Y", "%a %d %b", "%a %d %b", "%H:%M", "%H:%M"]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(
            dates.ConciseDateFormatter(locator, formats=formats, zero_formats=firsts, show_offset=False)
        )
    else:
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
        axes.locator_params("x", nbins=10 if max(abs(x.first), abs(x.last)) < 1e9 else 6, steps=[1, 2, 5, 10])
    axes.set_yticks([value for value, _ in y.ticks or ()], [label for _, label in y.ticks or ()])
    axes.set(xlim=(_x(x, x.first), _x(x, x.last)), ylim=(y.first, y.last))
    axes.grid(axis="x" if panel.has_rows else "both")


def _draw_boxes(axes: Axes, panel: Panel, layer: Boxes, depth: int) -> Artist:
    shapes = []
    for box in layer.items:
        half = layer.thickness * box.share / 2
        left, right = _x(panel.x, box.left), _x(panel.x, box.right)
        shapes.append(
            [(left, box.row - half), (right, box.row - half), (right, box.row + half), (left, box.row + half)]
        )
    fills = [box.color for box in layer.items]
    edges = layer.edges(panel.x)
    collection = PolyCollection(
        shapes, facecolors=fills, edgecolors=edges, linewidths=0.8, snap=False, zorder=depth
    )
    axes.add_collection(collection, autolim=False)
    return Patch(color=fills[0])


def _label_boxes(axes: Axes, panel: Panel, layer: Boxes, width: int) -> None:
    x = panel.x
    for box in layer.items:
        if panel.height * box.share < _LOWEST_LABELLED_ROW * (panel.y.first - panel.y.last):
            continue
        room = int(((box.right - box.left) * width / (x.last - x.first) - 3) / (LETTER - 0.7))
        if label := fitted(box.label, box.alias, room):
            middle = _x(x, (box.left + box.right) / 2)
            axes.text(
                middle, box.row, label, color="white", size=10, ha="center", va="center_baseline", zorder=99
            )


def _draw_line(axes: Axes, axis: Axis, layer: Line, depth: int) -> Artist:
    points = [point or (float("nan"), float("nan")) for point in layer.items]
    xs, ys = [_x(axis, x) for x, _ in points], [y for _, y in points]
    if layer.fill:
        axes.fill_between(xs, ys, color=layer.fill, linewidth=0, zorder=depth)
    dashes = "--" if layer.dashed else "-"
    return axes.plot(xs, ys, color=layer.color, linewidth=layer.width, linestyle=dashes, zorder=depth)[0]


def _draw_marks(axes: Axes, axis: Axis, layer: Marks, depth: int) -> Artist:
    return axes.plot(
        [_x(axis, mark.x) for mark in layer.items],
        [mark.y for mark in layer.items],
        linestyle="none",
        marker=_SYMBOLS[layer.symbol],
        markersize=layer.size * (0.75 if layer.symbol == "diamond" else 1),
        color=layer.color,
        markeredgecolor=layer.color if layer.symbol == "tick" else "white",
        markeredgewidth=2 if layer.symbol == "tick" else 0.6,
        zorder=depth,
    )[0]
