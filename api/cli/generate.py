"""`dueline generate`: a subcommand for each family, with an option for each parameter of its function."""

import inspect
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from dueline.cli.options import output_option, written_format_option
from dueline.cli.outputs import write_model
from dueline.instances.generators import FAMILIES
from dueline.instances.model import Model


def _family_command(name: str, family: Callable[..., Model]) -> click.Command:
    @click.command(name, help=inspect.getdoc(family))
    @click.argument("size", type=int)
    @output_option("-o", "--output", "outputs", text="The file to write; by default, standard output.")
    @written_format_option("--format")
    def generate(size: int, outputs: list[Path], written_format: str | None, **parameters: Any) -> None:
        write_model(family(size, **parameters), outputs, written_format)

    types = typing.get_type_hints(family)
    _, *parameters = inspect.signature(family).parameters.values()
    generate.params[1:1] = [_option(parameter, types[parameter.name]) for parameter in parameters]
    return generate


def _option(parameter: inspect.Parameter, annotation: Any) -> click.Option:
    flag = parameter.name.replace("_", "-")
    kind, *_ = typing.get_args(annotation) or [annotation]  # `int | None` is an int
    declaration = f"--{flag}/--no-{flag}" if kind is bool else f"--{flag}"
    return click.Option([declaration], type=kind, default=parameter.default, show_default=True)


command = click.Group(
    "generate",
    [_family_command(name, family) for name, family in FAMILIES.items()],
    help="Make an instance of a known family. One size and one seed always give the same instance.",
    short_help="Make an instance of a known family.",
    options_metavar=None,
    subcommand_metavar="FAMILY SIZE [OPTIONS]",
)
