"""`dueline convert`."""

from pathlib import Path

import click

from dueline.cli.loading import Loader
from dueline.cli.options import PATH, loader_options, written_format_option
from dueline.cli.outputs import refuse_overwriting, write_model


@click.command("convert", short_help="Write an instance in another format.")
@click.argument("file", type=PATH)
@click.argument("target", type=PATH, required=False)
@click.option("-o", "--output", type=PATH, help="Another way to name TARGET.")
@written_format_option("--to")
@loader_options(rules=False)
def command(
    file: Path, target: Path | None, output: Path | None, written_format: str | None, loader: Loader
) -> None:
    """Write the instance in FILE to TARGET, or to standard output, in another format.

    If that format cannot hold all of the instance, nothing is written and the message says what it lacks.
    """
    if target is not None and output is not None:
        raise click.UsageError("give either TARGET or --output")
    target = target or output
    if target is not None:
        refuse_overwriting(target, [file])
    write_model(loader.one(file), target, written_format)
