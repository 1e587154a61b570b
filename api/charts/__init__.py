"""Gantt charts and Pareto fronts. The charting libraries are loaded only when a chart is drawn."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dueline.instances.errors import InputError
from dueline.instances.result import Result

if TYPE_CHECKING:
    from rich.console import ConsoleRenderable

    from dueline.charts.chart import Chart

__all__ = ["chart_format", "gantt", "notebook_html", "plot_front", "terminal_gantt"]


def gantt(result: Result, path: str | PathLike[str]) -> None:
    """Write a result's Gantt chart: an interactive page (.html) or a picture (.svg, .png).

    The page needs no network. An existing file is replaced only once the new one is complete. A result
    without a schedule is a `ModelError`.
    """
    from dueline.charts.gantt_chart import gantt_chart

    kind = chart_format(path)
    _write(gantt_chart(result), kind, path)


def plot_front(labels: Sequence[str], points: Iterable[Any], path: str | PathLike[str]) -> None:
    """Write a Pareto front as .html, .svg or .png, with each further criterion against the first.

    `labels` name the criteria. `points` are those of `dueline.pareto`, or plain tuples of values.
    """
    from dueline.charts.front_chart import front_chart

    kind = chart_format(path)
    _write(front_chart(labels, points), kind, path)


def terminal_gantt(result: Result, width: int | None = None) -> ConsoleRenderable:
    """A compact Gantt chart for a Rich console to print, `width` columns wide or as wide as the console."""
    from dueline.charts.terminal import TerminalGantt

    return TerminalGantt(result, width)


def notebook_html(result: Result) -> str:
    """What a notebook shows for a result: its chart as inline SVG, or why there is no schedule."""
    from dueline.charts.notebook import result_html

    return result_html(result)


def chart_format(path: str | PathLike[str]) -> str:
    """The format that a file's name asks for: "html", "svg" or "png". Any other is an `InputError`."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".html", ".htm", ".svg", ".png"):
        raise InputError(f"{path}: the name of a chart must end in .html, .svg or .png")
    return "html" if suffix == ".htm" else suffix[1:]


def _write(chart: Chart, kind: str, path: str | PathLike[str]) -> None:
    from dueline.instances.formats import atomic_write

    if kind == "html":
        from dueline.charts.page import page

        atomic_write(path, page(chart).encode())
    else:
        from dueline.charts.picture import picture

        atomic_write(path, picture(chart, kind))
