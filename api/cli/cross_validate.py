"""`dueline cross-validate`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from dueline.cli import terminal
from dueline.cli.batch import Question, run_batch
from dueline.cli.exits import BY_ANSWER, Exit
from dueline.cli.loading import Loader, about
from dueline.cli.options import (
    PATH,
    BatchOptions,
    batch_options,
    comparison_options,
    json_option,
    loader_options,
    output_option,
)
from dueline.cli.outputs import require_writable_folder
from dueline.cli.report import describe_value, show_field
from dueline.cli.workload import JOURNAL_SUFFIX, Workload
from dueline.engine.limits import Signal
from dueline.instances.formats import result_record
from dueline.instances.model import Model
from dueline.instances.random_models import KINDS
from dueline.instances.random_plants import PLANT
from dueline.instances.result import Result
from dueline.solving import solve
from dueline.validation import Comparison, Summary, campaign, cross_validate

_CAMPAIGN_FLAGS = ("count", "kind", "output", "as_json", "time_limit", "seed", "algorithm", "propagators")
_SIDE_FIELDS = ("status", "objective", "bound", "seconds", "algorithm", "stopped_by")
_CASES_FOLDER = Path("disagreements")


@click.command("cross-validate", short_help="Compare Dueline's answers with CP-SAT's.")
@click.argument("files", nargs=-1, type=PATH)
@click.option(
    "--random", "count", type=click.IntRange(1), metavar="N", help="Use N random models, from --seed."
)
@click.option("--kind", type=click.Choice([*KINDS, PLANT]), help="The kind of random model; by default, all.")
@output_option(
    "-o",
    "--output",
    text=f"A folder or a {JOURNAL_SUFFIX} file for the verdicts. With --random, the folder for the smallest "
    f"instances that show a disagreement; by default, {_CASES_FOLDER}.",
)
@json_option
@comparison_options
@batch_options
@loader_options()
def command(
    files: Sequence[Path],
    count: int | None,
    kind: str | None,
    output: list[Path],
    as_json: bool,
    settings: dict[str, Any],
    batch: BatchOptions,
    loader: Loader,
) -> Exit:
    """Solve FILES, or random models, with Dueline and with CP-SAT, and compare the answers.

    The verdict is agree, disagree or inconclusive. Each side gets the whole time limit.
    """
    solve(Model(), **settings)  # refuses a bad setting once, and before a large file is read
    if bool(files) == (count is not None) or (files and kind):
        raise click.UsageError("give either FILES, or --random N with an optional --kind")
    if count is not None:
        if len(output) > 1:
            raise click.UsageError("with --random, --output names one folder")
        return _run_campaign(count, kind, output[0] if output else _CASES_FOLDER, as_json, settings, loader)
    workload = Workload.of(files, loader, batch, output)
    if workload.single is None:
        question = Question(partial(_compared, settings), "verdict", _describe, settings["workers"])
        return run_batch(workload, question, as_json=as_json)
    if output:
        raise click.UsageError(f"--output takes a folder or a {JOURNAL_SUFFIX} file")
    file, model = workload.single
    with about(file):
        comparison = cross_validate(model, **settings)
    if as_json:
        terminal.say_json(_record(model, comparison))
    else:
        _show(model, comparison)
    return BY_ANSWER[comparison.verdict]


def _compared(settings: dict[str, Any], model: Model, stop: Signal) -> dict[str, Any]:
    return _record(model, cross_validate(model, stop=stop, **settings))


def _record(model: Model, comparison: Comparison) -> dict[str, Any]:
    def side(result: Result | None) -> dict[str, Any] | None:
        record = None if result is None else result_record(result)
        return record and {field: record[field] for field in _SIDE_FIELDS}

    return {
        "instance": model.name,
        "verdict": comparison.verdict.value,
        "reason": comparison.reason,
        "engine": side(comparison.engine),
        "reference": side(comparison.reference),
    }


def _describe(record: dict[str, Any]) -> str:
    return f"{record['verdict']}; {record['reason']}"


def _show(model: Model, comparison: Comparison) -> None:
    show_field("instance", model.name)
    show_field("verdict", comparison.verdict)
    show_field("reason", comparison.reason)
    for name, result in (("Dueline", comparison.engine), ("CP-SAT", comparison.reference)):
        if result is not None:
            best, bound = (
                describe_value(model, model.objectives[0], v) for v in (result.objective, result.bound)
            )
            show_field(name, f"{result.status}, objective {best}, bound {bound}, {result.seconds:.3f} s")


def _run_campaign(
    count: int, kind: str | None, folder: Path, as_json: bool, settings: dict[str, Any], loader: Loader
) -> Exit:
    typed = _typed_flags()
    if unused := [flag for name, flag in typed.items() if name not in _CAMPAIGN_FLAGS]:
        raise click.UsageError(f"{unused[0]} does not go with --random")
    if "output" in typed:
        require_writable_folder(folder)
    chosen = {name: settings[name] for name in ("time_limit", "seed", "algorithm") if name in typed}
    rules = loader.change if loader.changes else None
    with _progress_bar(count) as advance:
        summary = campaign(count, kind=kind, add_rules=rules, folder=folder, on_progress=advance, **chosen)
    if as_json:
        terminal.say_json(_summary_record(summary))
    else:
        for line in str(summary).splitlines():
            terminal.say(line)
    return BY_ANSWER[summary.verdict]


def _typed_flags() -> dict[str, str]:
    """The flags that the user gave, by the name of their parameter."""
    context = click.get_current_context()
    return {
        name: option.opts[-1]
        for option in context.command.params
        if context.get_parameter_source(name := str(option.name)) is ParameterSource.COMMANDLINE
    }


@contextmanager
def _progress_bar(count: int) -> Iterator[Callable[[Summary], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "{task.description}")
    with Progress(*columns, console=terminal.console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=count)

        def advance(summary: Summary) -> None:
            tally = f"{len(summary.disagreements)} disagree, {summary.inconclusive} inconclusive"
            bar.update(task, completed=summary.count, description=tally)

        yield advance


def _summary_record(summary: Summary) -> dict[str, Any]:
    return {
        "verdict": summary.verdict.value,
        "models": summary.count,
        "agreed": summary.agreed,
        "inconclusive": summary.inconclusive,
        "interrupted": summary.interrupted,
        "disagreements": [
            {"seed": case.seed, "reason": case.reason, "file": case.path and str(case.path)}
            for case in summary.disagreements
        ],
    }
