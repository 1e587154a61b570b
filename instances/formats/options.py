"""What the user may say about a file where its content leaves a doubt."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypedDict

from dueline.instances.errors import InputError
from dueline.instances.objectives.stated import levels_in
from dueline.instances.phrases import quoted, suggestion

TEXT_FORMATS = (
    "columns",
    "jobshop",
    "taillard",
    "openshop",
    "flowshop",
    "fjsp",
    "jobshop-setup",
    "psplib",
    "patterson",
    "rcpsp-max",
    "stg",
    "orlib-wt",
)
FORMATS = ("csv", "xlsx", "json", *TEXT_FORMATS)
PROJECT, ONE_MACHINE = "project", "one-machine"
OVERTAKING = (
    "jobs may overtake each other between machines, so the result may lie below the published bounds for "
    "flow shops; --permutation keeps one order of the jobs on all machines, as those do"
)


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read`. Each has a command-line flag of the same name; None is no choice."""

    format: str | None
    columns: str | Sequence[str] | Mapping[str, str] | None
    instance: str | int | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    date_order: str | None
    time_unit: str | None
    start: str | date | None
    timezone: str | None
    sheet: str | int | None
    read_as: str | None
    totals: str | None
    permutation: bool | None
    no_wait: bool | None
    blocking: bool | None
    objective: str | Sequence[str] | None


_CHOICES = {
    "format": FORMATS,
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy"),
    "read_as": (PROJECT, ONE_MACHINE),
    "totals": ("keep", "drop"),
}


def check_options(options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if name not in ReadOptions.__annotations__:
            raise TypeError(f"unknown option {name!r}{suggestion(name, ReadOptions.__annotations__)}")
        if value is not None and value not in _CHOICES.get(name, (value,)):
            choices = ", ".join(map(repr, _CHOICES[name]))
            raise InputError(f"--{name.replace('_', '-')} is one of {choices}, not {quoted(value)}")


def stated_objectives(options: ReadOptions) -> list[str]:
    given = options.get("objective") or ()
    return levels_in(given) if isinstance(given, str) else list(given)
