"""A chart as one HTML file, drawn by the copy of plotly.js that it carries."""

import json
from datetime import timedelta
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from plotly.offline import get_plotlyjs

from dueline.charts import colors
from dueline.charts.chart import RIGHT_MARGIN, Axis, Boxes, Chart, Layer, Line, Marks, Panel
from dueline.charts.timeline import EPOCH

Json = dict[str, Any]

_SYMBOLS = {"circle": "circle", "diamond": "diamond", "triangle": "triangle-down", "tick": "line-ns"}
_SYMBOLS |= {"left": "triangle-left", "right": "triangle-right"}
_ROOM_FOR_TOOLTIP = 260  # pixels
_FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
# Plotly reads tags, entities, %{fields} and $formulas$ in any text it is given.
_ENTITIES = str.maketrans({letter: f"&#{ord(letter)};" for letter in "&<>%$"})


def page(chart: Chart) -> str:
    """The whole page. Names reach it only as escaped HTML or as JSON that holds no "<"."""
    folder = files("dueline.charts")
    figure = {"data": _traces(chart), "layout": _layout(chart), "panels": _overlays(chart)}
    facts = (
        f"<div><dt>{escape(caption)}</dt><dd>{escape(value)}</dd></div>" for caption, value in chart.facts
    )
    return Template((folder / "page.html").read_text("utf-8")).substitute(
        title=escape(chart.title),
        facts="".join(facts),
        notes="".join(f"<p>{escape(note)}</p>" for note in chart.notes),
        figure=json.dumps(figure, separators=(",", ":")).replace("<", "\\u003c"),
        library=get_plotlyjs(),
        script=(folder / "page.js").read_text("utf-8"),
    )


def _x(axis: Axis, value: float) -> float | str:
    """Dates go as text: Plotly would move numbers into the time zone of whoever opens the page."""
    return str(EPOCH + timedelta(milliseconds=value)) if axis.dated else value


def _suffix(number: int) -> str:
    return str(number + 1) if number else ""


def _layout(chart: Chart) -> Json:
    height = max(chart.height, _ROOM_FOR_TOOLTIP)
    layout: Json = {
        "height": height,
        "margin": {"l": chart.left_margin, "r": RIGHT_MARGIN, "t": 0, "b": 0, "autoexpand": False},
        "font": {"family": _FONT, "size": 12, "color": colors.INK},
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": colors.FRAME, "align": "left"},
        "showlegend": True,
    }
    layout["hoverlabel"]["font"] = layout["font"]
    for number, (top, panel) in enumerate(chart.placed()):
        suffix = _suffix(number)
        domain = [1 - (top + panel.height) / height, 1 - top / height]
        across = _axis(panel.x) | {"anchor": f"y{suffix}", "showline": True, "ticks": "outside"}
        if number and panel.x == chart.panels[0].x:
            across["matches"] = "x"
        layout[f"xaxis{suffix}"] = across
        upright = {"anchor": f"x{suffix}", "domain": domain, "fixedrange": True, "ticklabelstandoff": 8}
        layout[f"yaxis{suffix}"] = (
            _axis(panel.y) | upright | {"showgrid": not panel.has_rows, "showline": False, "ticks": ""}
        )
        corner = {"x": 1, "xanchor": "right", "y": domain[1], "yanchor": "bottom"}
        layout[f"legend{suffix}"] = corner | {
            "orientation": "h",
            "itemdoubleclick": False,
            "bgcolor": "#fff0",
        }
    return layout


def _axis(axis: Axis) -> Json:
    found: Json = {
        "type": "date" if axis.dated else "linear",
        "range": [_x(axis, axis.first), _x(axis, axis.last)],
        "zeroline": False,
        "gridcolor": colors.GRID,
        "linecolor": colors.FRAME,
        "tickcolor": colors.FRAME,
        "exponentformat": "none",
        "separatethousands": True,
    }
    if axis.ticks is not None:
        found["tickvals"] = [value for value, _ in axis.ticks]
        found["ticktext"] = [label.translate(_ENTITIES) for _, label in axis.ticks]
    return found


def _traces(chart: Chart) -> list[Json]:
    traces = []
    for number, panel in enumerate(chart.panels):
        suffix = _suffix(number)
        place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "legend": f"legend{suffix}"}
        for layer in panel.layers:
            traces.append(
                place | {"name": layer.name, "showlegend": bool(layer.name)} | _trace(panel.x, layer)
            )
    return traces


def _trace(axis: Axis, layer: Layer) -> Json:
    if isinstance(layer, Line):
        return _line(axis, layer)
    hover: Json = {"hoverinfo": "skip"}
    if layer.items[0].details:
        hover = {"hoverinfo": "text", "hovertext": [_hover(item.details) for item in layer.items]}
    return hover | (_boxes(axis, layer) if isinstance(layer, Boxes) else _marks(axis, layer))


def _hover(details: tuple[str, ...]) -> str:
    heading, *lines = (line.translate(_ENTITIES) for line in details)
    return "<br>".join([f"<b>{heading}</b>", *lines])


def _boxes(axis: Axis, layer: Boxes) -> Json:
    outline = {"color": layer.edges(axis), "width": 0.8}
    widths = [layer.thickness * box.share for box in layer.items]
    return {
        "type": "bar",
        "orientation": "h",
        "base": [_x(axis, box.left) for box in layer.items],
        "x": [box.right - box.left for box in layer.items],
        "y": [box.row for box in layer.items],
        "width": widths if set(widths) != {layer.thickness} else layer.thickness,
        "marker": {"color": [box.color for box in layer.items], "line": outline},
    }


def _line(axis: Axis, layer: Line) -> Json:
    return {
        "type": "scatter",
        "mode": "lines",
        "hoverinfo": "skip",
        "x": [point and _x(axis, point[0]) for point in layer.items],
        "y": [point and point[1] for point in layer.items],
        "line": {"color": layer.color, "width": layer.width, "dash": "dash" if layer.dashed else "solid"},
    } | ({"fill": "tozeroy", "fillcolor": layer.fill} if layer.fill else {})


def _marks(axis: Axis, layer: Marks) -> Json:
    outline = (
        {"color": layer.color, "width": 2} if layer.symbol == "tick" else {"color": "white", "width": 0.6}
    )
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [_x(axis, mark.x) for mark in layer.items],
        "y": [mark.y for mark in layer.items],
        "marker": {
            "color": layer.color,
            "size": layer.size,
            "symbol": _SYMBOLS[layer.symbol],
            "line": outline,
        },
    }


def _overlays(chart: Chart) -> list[Json]:
    """What page.js writes over the plot. Plotly would lay out the label of every bar, however narrow."""
    return [
        {
            "title": panel.title,
            "unit": chart.axis_title(panel),
            "ticks": 40 if panel.x.dated else 26,  # the height of their labels
            "top": top,
            "height": panel.height,
            "rows": panel.y.first - panel.y.last,
            "layers": _labels(panel),
        }
        for top, panel in chart.placed()
    ]


def _labels(panel: Panel) -> list[list[Any]]:
    return [
        [
            (box.left, box.right, box.row, box.label, box.alias, box.details[0], box.guides, box.share)
            for box in layer.items
        ]
        if isinstance(layer, Boxes) and layer.items[0].details
        else []
        for layer in panel.layers
    ]
