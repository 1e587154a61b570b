"""`dueline solve`."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import click

from dueline.charts import chart_format, gantt
from dueline.cli import terminal
from dueline.cli.exits import BY_ANSWER, Exit
from dueline.cli.loading import Loader, about
from dueline.cli.options import (
    PATH,
    BatchOptions,
    batch_options,
    json_option,
    loader_options,
    output_option,
    solve_options,
)
from dueline.cli.outputs import STANDARD_OUTPUT, require_writable, write_each
from dueline.cli.progress import ProgressLine
from dueline.cli.report import show_result
from dueline.cli.workload import Workload
from dueline.engine.limits import Signal
from dueline.instances import formats
from dueline.instances.model import Model
from dueline.instances.result import Result
from dueline.instances.schedule import Schedule
from dueline.solving import solve


@click.command("solve", short_help="Find the best schedule, or why there is none.")
@click.argument("files", nargs=-1, required=True, type=PATH)
@output_option(
    "-o",
    "--output",
    "outputs",
    text="Save the schedule as .csv, .xlsx or .json; for many instances, in a folder or a .jsonl file.",
)
@output_option("--gantt", "charts", text="Draw the schedule as .html, .svg or .png.")
@json_option
@click.option("--statistics", is_flag=True, help="Show the work of the search and of each rule.")
@solve_options
@click.option("--initial", type=PATH, help="An earlier schedule to start from.")
@click.option("--now", metavar="TIME", help="Keep what --initial starts before this time; replan the rest.")
@batch_options
@loader_options()
def command(
    files: Sequence[Path],
    outputs: list[Path],
    charts: list[Path],
    as_json: bool,
    statistics: bool,
    settings: dict[str, Any],
    initial: Path | None,
    now: str | None,
    batch: BatchOptions,
    loader: Loader,
) -> Exit:
    """Find the best schedule for each instance in FILES, or why there is none.

    Give files, folders, or - for standard input. Ctrl-C keeps the best schedule so far.
    """
    solve(Model(), **settings)  # refuses a bad setting once, and before a large file is read
    if now is not None and initial is None:
        raise click.UsageError("--now needs the earlier schedule, as --initial FILE")
    if STANDARD_OUTPUT in outputs:
        outputs.remove(STANDARD_OUTPUT)
        as_json = True
    workload = Workload.of(files, loader, batch, outputs)
    if workload.single is None:
        if charts or initial:
            flag = "--gantt" if charts else "--initial"
            raise click.UsageError(
                f"{flag} is for one instance, not a batch; --instance picks one from a file"
            )
        return _solve_many(workload, settings, as_json)
    file, model = workload.single
    saver = _Saver(outputs, charts)
    saver.check([file, *loader.sources, *([initial] if initial else [])])
    with about(file):
        start = None if initial is None else _replanned(model, loader, initial, now)
        result = _solve_watched(model, {**settings, "initial": start})
    try:
        saver.save(result)
    finally:  # a full disk must not cost the answer
        if as_json:
            terminal.say_json(formats.result_record(result))
        else:
            show_result(result, statistics=statistics)
    return BY_ANSWER[result.status]


def _replanned(model: Model, loader: Loader, initial: Path, now: str | None) -> Schedule:
    schedule = loader.schedule(initial, model, ignore_unknown=True)
    if now is not None:
        model.replan(schedule, formats.parse_time(now, model, loader.reading["date_order"]))
    return schedule


def _solve_watched(model: Model, settings: dict[str, Any]) -> Result:
    if not sys.stderr.isatty():
        return solve(model, **settings)
    with ProgressLine(model) as line:
        return solve(model, on_progress=line.update, stop=line, **settings)


@attrs.frozen
class _Saver:
    outputs: list[Path]
    charts: list[Path]

    def check(self, inputs: Sequence[Path]) -> None:
        for output in self.outputs:
            require_writable(output, inputs)
            formats.output_format(output, result=True)
        for chart in self.charts:
            require_writable(chart, inputs)
            chart_format(chart)

    def save(self, result: Result) -> None:
        write_each([*self.outputs, *self.charts], partial(self._write, result))

    def _write(self, result: Result, path: Path) -> None:
        if result.schedule is None and path.suffix.lower() != ".json":
            terminal.note(f"there is no schedule, so {path} was not written")
        elif path in self.charts:
            gantt(result, path)
        else:
            formats.write(result, path)


def _solve_many(workload: Workload, settings: dict[str, Any], as_json: bool) -> Exit:
    from dueline.cli.batch import Question, run_batch

    question = Question(partial(_record, settings), "status", _describe, settings["workers"])
    return run_batch(workload, question, as_json=as_json)


def _record(settings: dict[str, Any], model: Model, stop: Signal) -> dict[str, Any]:
    return formats.result_record(solve(model, stop=stop, **settings))


def _describe(record: dict[str, Any]) -> str:
    parts = [record["status"]]
    parts += [f"{name} {value}" for name, value in record["objectives"].items() if value is not None]
    if record["status"] != "optimal" and record["bound"] is not None:
        parts.append(f"bound {record['bound']}")
    parts.append(f"{record['seconds']:.3f} s")
    reason = record.get("conflict") or record.get("bottleneck")
    return ", ".join(parts) + (f"; {reason['explanation']}" if reason else "")
