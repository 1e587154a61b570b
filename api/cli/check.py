"""`dueline check`."""

from pathlib import Path

import click

from dueline.cli.exits import Exit
from dueline.cli.loading import Loader, about
from dueline.cli.options import PATH, json_option, loader_options
from dueline.cli.report import show_field, show_objectives
from dueline.cli.terminal import counted, say, say_json
from dueline.instances.checker import check
from dueline.instances.objectives import objective_value

_MOST_VIOLATIONS = 50


@click.command("check", short_help="Check a schedule against an instance.")
@click.argument("file", type=PATH)
@click.argument("schedule_file", metavar="SCHEDULE", type=PATH)
@json_option
@loader_options()
def command(file: Path, schedule_file: Path, as_json: bool, loader: Loader) -> Exit:
    """Check that SCHEDULE meets every constraint of the instance in FILE, and give its objective."""
    model = loader.one(file)
    with about(schedule_file):
        schedule = loader.schedule(schedule_file, model)
        violations = check(model, schedule)
    values = () if violations else tuple(objective_value(schedule, goal) for goal in model.objectives)
    if as_json:
        amounts = list(map(model.time_scale.objective_amount, model.objectives, values))
        say_json(
            {
                "instance": model.name,
                "valid": not violations,
                "objective": amounts[0] if amounts else None,
                "objectives": dict(zip(map(str, model.objectives), amounts, strict=False)),
                "violations": violations,
            }
        )
    elif violations:
        _show_violations(violations)
    else:
        show_field("schedule", "valid")
        show_objectives(model, values)
    return Exit.NEGATIVE if violations else Exit.SUCCESS


def _show_violations(violations: list[str]) -> None:
    show_field("schedule", f"invalid ({counted(len(violations), 'violation')})")
    for violation in violations[:_MOST_VIOLATIONS]:
        say(f"  {violation}")
    if len(violations) > _MOST_VIOLATIONS:
        say(f"  and {len(violations) - _MOST_VIOLATIONS:,} more; --json gives them all")
