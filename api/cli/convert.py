"""`dueline convert`."""

from pathlib import Path

import click

from dueline.cli.loading import Loader
from dueline.cli.options import PATH, loader_options, output_option, written_format_option
from dueline.cli.outputs import refuse_overwriting, write_model


@click.command("convert", short_help="Write an instance in another format.")
@click.argument("file", type=PATH)
@click.argument("target", type=PATH, required=False)
@output_option("-o", "--output", "outputs", text="Another way to name TARGET.")
@written_format_option("--to")
@loader_options(rules=False)
def command(
    file: Path, target: Path | None, outputs: list[Path], written_format: str | None, loader: Loader
) -> None:
    """Write the instance in FILE to TARGET, or to standard output, in another format.

    If that format cannot hold all of the instance, nothing is written and the message says what it lacks.
    """
    if target is not None and outputs:
        raise click.UsageError("give either TARGET or --output")
    targets = outputs if target is None else [target]
    for path in targets:
        refuse_overwriting(path, [file])
    write_model(loader.one(file), targets, written_format)
