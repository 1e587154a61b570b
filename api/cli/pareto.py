"""`dueline pareto`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from dueline.charts import chart_format, plot_front
from dueline.cli.exits import Exit
from dueline.cli.loading import Loader, about
from dueline.cli.options import PATH, json_option, loader_options, output_option, pareto_options
from dueline.cli.outputs import require_writable, write_each
from dueline.cli.report import show_field
from dueline.cli.terminal import counted, note, say, say_json, show_table
from dueline.fronts import Front, Point, pareto
from dueline.instances.formats.json_result import schedule_record
from dueline.instances.model import Model
from dueline.instances.objectives import Goal, Objective
from dueline.instances.objectives.stated import stated_goal


@click.command("pareto", short_help="Trade the makespan against another objective or peak use.")
@click.argument("file", type=PATH)
@click.option(
    "--against",
    metavar="NAME",
    help="An objective or a weighted sum (max-lateness by default with due dates), or peaks, for the peak "
    "use of each resource.",
)
@output_option("--plot", "plots", text="Draw the front as .html, .svg or .png.")
@json_option
@click.option("--algorithm", default="auto", metavar="NAME", help="auto, engine or interval-graphs.")
@pareto_options
@loader_options(objectives=False)
def command(
    file: Path,
    against: str | None,
    plots: list[Path],
    as_json: bool,
    algorithm: str,
    settings: dict[str, Any],
    loader: Loader,
) -> Exit:
    """List every best trade-off between the makespan and another criterion for the instance in FILE."""
    for plot in plots:
        require_writable(plot, [file, *loader.sources])
        chart_format(plot)
    model = loader.one(file)
    against = against or ("peaks" if model.resources and not model.has_due_dates else "max-lateness")
    with about(file):
        front = pareto(model, against, algorithm=algorithm, **settings)
    # What the first of a point's values are; the rest are amounts.
    goals: list[Goal] = [Objective.MAKESPAN, *([] if against == "peaks" else [stated_goal(against, model)])]
    try:
        write_each(plots, partial(_plot, front))
    finally:
        if as_json:
            say_json(_record(model, front, goals))
        else:
            _show(model, front, goals)
    if front.points:
        return Exit.SUCCESS
    return Exit.NEGATIVE if front.complete else Exit.NO_ANSWER


def _plot(front: Front, path: Path) -> None:
    if front.points:
        plot_front(front.labels, front.points, path)
    else:
        note(f"there is no schedule, so {path} was not written")


def _record(model: Model, front: Front, goals: list[Goal]) -> dict[str, Any]:
    def point_record(point: Point) -> dict[str, Any]:
        return {
            "values": [
                *map(model.time_scale.objective_amount, goals, point.values),
                *point.values[len(goals) :],
            ],
            "proved": point.proved,
            **{
                key: v
                for key, v in schedule_record(point.schedule).items()
                if key in ("schedule", "variables")
            },
        }

    return {
        "instance": model.name,
        "labels": front.labels,
        "complete": front.complete,
        "stopped_by": front.stopped_by,
        "seconds": round(front.seconds, 6),
        "algorithm": front.algorithm,
        "points": list(map(point_record, front.points)),
    }


def _show(model: Model, front: Front, goals: list[Goal]) -> None:
    def row(point: Point) -> list[str]:
        cells = [
            *map(model.time_scale.show_objective, goals, point.values),
            *map(str, point.values[len(goals) :]),
        ]
        return cells if front.complete else [*cells, "yes" if point.proved else "no"]

    extent = "complete" if front.complete else f"incomplete (stopped by {front.stopped_by})"
    infeasible = front.complete and not front.points
    show_field("instance", model.name)
    show_field("front", "infeasible" if infeasible else f"{counted(len(front.points), 'point')}, {extent}")
    show_field("time", f"{front.seconds:.3f} s ({front.algorithm})")
    if front.points:
        say()
        headings = front.labels if front.complete else (*front.labels, "proved")
        show_table(headings, map(row, front.points), text_columns=0)
