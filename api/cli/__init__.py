"""The `dueline` command. Each subcommand is a module, imported only when it is used."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import click

from dueline.cli.exits import Exit, diagnose
from dueline.cli.terminal import complain, note, prepare_streams

_COMMANDS = ("solve", "check", "cross-validate", "pareto", "generate", "convert", "algorithms")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command


@click.group("dueline", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dueline", message="dueline %(version)s")
def _dueline() -> None:
    """Find the best schedule, or why there is none.

    \b
    Exit status: 0 a schedule, or agreement
                 1 infeasible, a failed check, or disagreement
                 2 bad input
                 3 no answer within the limits
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status. A failure is one line on standard error."""
    prepare_streams()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(str(message))
            return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        complain("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        return Exit.BROKEN_PIPE
    except Exception as error:
        if os.environ.get("DUELINE_TRACEBACK"):
            raise
        status, message = diagnose(error)
        complain(message)
        return status


def _dispatch(arguments: list[str]) -> int:
    # Click's own `main` is not used: it gives a broken pipe and Ctrl-C the status that means infeasible.
    try:
        with _dueline.make_context("dueline", arguments) as context:
            return int(_dueline.invoke(context) or Exit.SUCCESS)
    except click.exceptions.Exit as early:
        return early.exit_code
    except click.exceptions.NoArgsIsHelpError as bare:
        bare.show()
        return Exit.BAD_INPUT
