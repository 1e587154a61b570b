"""Runs benchmarks. Reports go to standard output and to build/benchmarks/, progress to standard error."""

import inspect
import pkgutil
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import attrs
import click

from benchmarks.harness import OUTPUT, MissingData, hardware
from benchmarks.selection import Selection


def discover() -> dict[str, Callable[..., str]]:
    """The `report` function of each module here that has one."""
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    modules = {name: import_module(f"benchmarks.{name}") for name in names if not name.startswith("_")}
    return {name: module.report for name, module in sorted(modules.items()) if hasattr(module, "report")}


@click.command()
@click.argument("names", nargs=-1)
@click.option("--quick", is_flag=True, help="A few instances and short limits, to see that all works.")
@click.option("--count", type=click.IntRange(1), help="The number of models in the campaign.")
@click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Where to draw the proof times."
)
@click.option("--release", type=click.Path(path_type=Path), help="The Python of a release to compare with.")
@click.option("--part", "parts", multiple=True, help="Run only this family or size. May be repeated.")
@click.option("--instances", type=click.IntRange(1), help="At most so many of each part, evenly spread.")
@click.option("--tuning", is_flag=True, help="The instances for tuning, not those for the report.")
@click.option("--seconds", type=click.FloatRange(0, min_open=True), help="The time limit of each run.")
@click.option("--one-worker", is_flag=True, help="Also run Dueline on one worker.")
@click.option("--alone", is_flag=True, help="Leave out CP-SAT and CP Optimizer.")
def main(names: tuple[str, ...], quick: bool, **options: Any) -> None:
    """Run the benchmarks of these NAMES, or all. Public instances are read from $DUELINE_DATA.

    The options from --part on are for plants and richer_schedules.
    """
    reports = discover()
    options["selection"] = Selection(**{name: options.pop(name) for name in attrs.fields_dict(Selection)})
    for name in set(names).difference(reports):
        raise click.UsageError(f"there is no benchmark {name!r}; choose from {', '.join(reports)}")
    parts = [
        part for name in names or reports for part in getattr(inspect.getmodule(reports[name]), "PARTS", ())
    ]
    for part in set(options["selection"].parts).difference(parts):
        raise click.UsageError(f"there is no part {part!r}; the parts are {', '.join(parts) or 'none'}")
    click.echo(f"{hardware()}\n")
    failed = [name for name in names or reports if not run(name, reports[name], quick, options)]
    if failed:
        raise click.ClickException(f"failed: {', '.join(failed)}")


def run(name: str, report: Callable[..., str], quick: bool, options: dict[str, Any]) -> bool:
    """Print and save one report. A failure must not cost the benchmarks after it their turn."""
    taken = inspect.signature(report).parameters
    try:
        text = report(quick, **{key: value for key, value in options.items() if value and key in taken})
    except MissingData as reason:
        click.echo(f"## {name}\n\nSkipped: {reason}.\n")
        return True
    except Exception:
        traceback.print_exc()
        return False
    OUTPUT.mkdir(parents=True, exist_ok=True)
    stem = options["selection"].stem(name) if "selection" in taken else name
    (OUTPUT / f"{stem}{'-quick' if quick else ''}.md").write_text(f"{text}\n", "utf-8")
    click.echo(f"## {name}\n\n{text}\n")
    return True


if __name__ == "__main__":
    main()
