"""`dueline algorithms`."""

import shutil
import textwrap
from pathlib import Path
from typing import Any

import click

from dueline.catalog import algorithms
from dueline.cli.loading import Loader
from dueline.cli.options import PATH, loader_options
from dueline.cli.report import show_field
from dueline.cli.terminal import say, say_json
from dueline.search.algorithm import Algorithm
from dueline.three_field import three_field


@click.command("algorithms", short_help="List the algorithms, or those that apply to a file.")
@click.argument("file", type=PATH, required=False)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@loader_options()
def command(file: Path | None, as_json: bool, loader: Loader) -> None:
    """List the algorithms with their classes and promises.

    For a FILE, give its class in three-field notation and only the algorithms that accept it.
    """
    model = None if file is None else loader.one(file)
    heading = {} if model is None else {"instance": model.name, "class": three_field(model)}
    fitting = algorithms(model)
    if as_json:
        say_json({**heading, "algorithms": list(map(_record, fitting))})
        return
    for label, value in heading.items():
        show_field(label, value)
    if heading:
        say()
    for algorithm in fitting:
        _show(algorithm)


def _record(algorithm: Algorithm) -> dict[str, Any]:
    return {
        "name": algorithm.name,
        "class": algorithm.problem,
        "promise": algorithm.promise,
        "summary": algorithm.summary,
        "parameters": dict(algorithm.parameters),
    }


def _show(algorithm: Algorithm) -> None:
    say(f"{algorithm.name}  ({algorithm.problem}; promise: {algorithm.promise})")
    defaults = "".join(f" [--parameter {name}={value}]" for name, value in algorithm.parameters.items())
    for line in textwrap.wrap(algorithm.summary + defaults, max(40, shutil.get_terminal_size().columns - 5)):
        say(f"    {line}")
