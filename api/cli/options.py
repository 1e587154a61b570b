"""The flags that several commands share. Each group reaches a command as one object."""

import functools
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs
import click

from dueline.cli.loading import Loader
from dueline.instances.errors import ModelError
from dueline.instances.formats import FORMATS, MODEL_FORMATS
from dueline.instances.objectives import Objective
from dueline.instances.objectives.stated import stated_goal
from dueline.propagators.switches import SWITCHES
from dueline.search.branching.names import BRANCHINGS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)  # the readers and writers have better words for faults


@attrs.frozen
class BatchOptions:
    jobs: int | None
    cluster: str | None
    resume: bool


def _group(argument: str, build: Callable[..., object], *options: click.Option) -> Decorator:
    """Add these options to a command, and pass it `build(**their_values)` as one `argument`."""
    names = [str(option.name) for option in options]

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def grouped(**values: Any) -> Any:
            built = build(**{name: values.pop(name) for name in names})
            return function(**values, **{argument: built})

        vars(grouped).setdefault("__click_params__", []).extend(reversed(options))
        return grouped

    return decorate


def _option(declarations: str, metavar: str | None, text: str, **settings: Any) -> click.Option:
    return click.Option(declarations.split(), metavar=metavar, help=text, **settings)


def _parameters(context: click.Context, option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, float]:
    parameters = {}
    for pair in pairs:
        name, _, text = pair.partition("=")
        try:
            parameters[name] = int(text) if text.lstrip("+-").isdigit() else float(text)
        except ValueError:
            raise click.BadParameter(f"{pair!r} is not NAME=NUMBER") from None
    return parameters


def _gap(context: click.Context, option: click.Parameter, text: str | None) -> float | None:
    """A bare 1 is refused, as it is likelier to mean 1% than 100%."""
    if text is None:
        return None
    number, is_percentage = text.strip().removesuffix("%"), text.strip().endswith("%")
    with suppress(ArithmeticError):
        gap = Decimal(number).scaleb(-2 if is_percentage else 0)
        if 0 <= gap < 1 or (gap == 1 and is_percentage):
            return float(gap)
    raise click.BadParameter(f"{text!r} is neither a percentage such as 2% nor a fraction such as 0.02")


def _objectives(context: click.Context, option: click.Parameter, levels: tuple[str, ...]) -> tuple[str, ...]:
    try:
        return tuple(str(stated_goal(level)) for level in levels)
    except ModelError as error:
        raise click.BadParameter(str(error)) from None


_READING = (
    _option("--format", "NAME", f"One of {', '.join(FORMATS)}. Detected by default."),
    _option("--columns", "LIST", "What the columns are: by position (p,r,d) or by header (Termin=due)."),
    _option("--instance", "NAME", "The name or position of one instance in a file of several."),
    _option("--sheet", "NAME", "The sheet of a workbook that holds the tasks."),
    _option("--encoding", "NAME", "The text's encoding, such as cp1250."),
    _option("--delimiter", "CHAR", "What separates the cells of a table."),
    _option("--decimal", "[.|,]", "The decimal mark."),
    _option("--date-order", "[dmy|mdy]", "Whether dates give the day or the month first."),
    _option("--time-unit", "[s|min|h|d|w]", "The unit of durations written as bare numbers."),
    _option("--start", "DATE", "When the plan begins: a date, now or today."),
    _option("--timezone", "ZONE", "The zone of dates without an offset, such as Europe/Warsaw."),
    _option("--read-as", "[project|one-machine]", "What a table with no machine column is."),
    _option("--permutation", None, "All machines take the jobs in one order.", is_flag=True, default=None),
    _option("--no-wait", None, "A job never waits between its operations.", is_flag=True, default=None),
    _option("--blocking", None, "A job keeps its machine until it moves on.", is_flag=True, default=None),
    _option("--totals", "[keep|drop]", "What becomes of the rows that look like totals."),
)
_CALENDARS = (
    _option("--release-in-pauses", None, "A paused task does not hold its shared resources.", is_flag=True),
    _option("--setups-outside-breaks", None, "A setup needs working time of its machine.", is_flag=True),
)
_OBJECTIVE = _option(
    "--objective objectives",
    "NAME",
    f"One of {', '.join(Objective)}; or a sum such as '3*tardiness + makespan'. "
    "Repeat it to break ties, in order of priority.",
    multiple=True,
    callback=_objectives,
)
_PROPAGATOR = _option(
    "--propagator propagators",
    "FILE.py:FUNCTION",
    "A function that adds your rules to the model, or the name of an installed one.",
    multiple=True,
)
_EFFORT = (
    _option("--time-limit", "SECONDS", "Stop each search after this long.", type=click.FloatRange(0)),
    _option("--workers", "N", "Processes that search together.", type=click.IntRange(1), default=1),
    _option("--seed", "N", "One seed and one worker give one answer.", type=int, default=0),
)
_MEMORY = _option("--memory-limit", "MB", "Stop when a process holds this much.", type=click.FloatRange(0))
_GOOD_ENOUGH = (
    _option("--gap", "SHARE", "Stop once this close to the bound: 2% or 0.02.", callback=_gap),
    _option(
        "--patience", "SECONDS", "Stop after this long with no better schedule.", type=click.FloatRange(0)
    ),
)
_METHOD = (
    _option("--algorithm", "NAME", "See `dueline algorithms`; the default is auto.", default="auto"),
    _option(
        "--parameter parameters",
        "NAME=VALUE",
        "A setting of the algorithm.",
        multiple=True,
        callback=_parameters,
    ),
    _option("--disable", "RULE", f"Switch off a built-in rule: {', '.join(SWITCHES)}.", multiple=True),
    _option("--enable", "RULE", "Switch on a built-in rule.", multiple=True),
    _option("--branching", "NAME", f"How the exact search decides: {', '.join(BRANCHINGS)}."),
)
_EXPLAIN = _option("--explain", None, "Name the few tasks that force the optimum.", is_flag=True)


def loader_options(*, objectives: bool = True, rules: bool = True) -> Decorator:
    chosen = [option for option, wanted in ((_OBJECTIVE, objectives), (_PROPAGATOR, rules)) if wanted]
    return _group("loader", Loader.from_flags, *chosen, *_READING, *_CALENDARS)


# The keyword arguments of `solve`, `cross_validate` and `pareto`.
solve_options = _group("settings", dict, *_EFFORT, *_GOOD_ENOUGH, _MEMORY, *_METHOD, _EXPLAIN)
comparison_options = _group("settings", dict, *_EFFORT, *_METHOD)
pareto_options = _group("settings", dict, *_EFFORT, _MEMORY)

batch_options = _group(
    "batch",
    BatchOptions,
    _option("--jobs", "N", "Instances at a time; by default, what fills the cores.", type=click.IntRange(1)),
    _option("--cluster", "ADDRESS", "Run the instances on the Dask scheduler at this address."),
    _option("--resume", None, "Skip the instances that --output already holds.", is_flag=True),
)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each instance.")


def output_option(*declarations: str, text: str) -> Decorator:
    """A destination. It may be repeated, and reaches the command as a list with each path once."""
    return click.option(
        *declarations,
        type=PATH,
        multiple=True,
        callback=lambda context, option, paths: list(dict.fromkeys(paths)),
        help=f"{text} May be repeated.",
    )


def written_format_option(flag: str) -> Decorator:
    text = f"The format to write: {', '.join(MODEL_FORMATS)}. By default the file's suffix tells, else json."
    return click.option(flag, "written_format", type=click.Choice(MODEL_FORMATS), metavar="NAME", help=text)
