"""Programs written against a release must keep working, so every public name, signature and flag is pinned.

Adding to the interface means adding to interface.txt: `python tests/test_interface.py > tests/interface.txt`.
A line that is there may never go or change, except that a signature may gain optional arguments at its end.
"""

import enum
import inspect
from importlib import import_module
from pathlib import Path

import attrs
import click
import pytest

from dueline import algorithms
from dueline.cli import _dueline

PUBLIC = ["dueline", "dueline.charts", "dueline.generators", "dueline.testing", "dueline.validation"] + [
    f"dueline.classic.{problem}"
    for problem in ("graphical", "late_jobs", "lateness", "no_idle", "peaks", "tardiness", "unit_jobs")
]


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def members(name, kind):
    if issubclass(kind, enum.Enum):
        yield f"{name}: {' '.join(member.value for member in kind)}"
        return
    if attrs.has(kind):
        yield from (f"{name}.{field.name}" for field in attrs.fields(kind) if not field.name.startswith("_"))
    for member, value in vars(kind).items():
        if inspect.isfunction(value) or isinstance(value, classmethod):
            if not member.startswith("_") or (member == "__init__" and not attrs.has(kind)):
                yield f"{name}.{member}{signature(getattr(kind, member))}"
        elif isinstance(value, property) and not member.startswith("_"):
            yield f"{name}.{member}"


def public_things():
    for module in map(import_module, PUBLIC):
        yield from ((f"{module.__name__}.{name}", getattr(module, name)) for name in module.__all__)


def flags(name, command):
    for parameter in command.params:
        yield f"{name} {' '.join(parameter.opts)}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for inner in command.list_commands(context):
            yield from flags(f"{name} {inner}", command.get_command(context, inner))


def interface():
    for name, thing in public_things():
        yield f"{name}{signature(thing)}" if inspect.isfunction(thing) else name
        if inspect.isclass(thing):
            yield from members(name, thing)
    yield from (f"algorithm {entry.name} {' '.join(entry.parameters)}".strip() for entry in algorithms())
    yield from flags("$ dueline", _dueline)


def listing():
    plumbing = ("dueline.Model.lineage", "dueline.Result.html_view", "dueline.Store.__init__")
    return sorted(line for line in interface() if not line.startswith(plumbing))


def test_the_interface_is_as_pinned():
    pinned = (Path(__file__).parent / "interface.txt").read_text("utf-8").splitlines()
    assert listing() == pinned


@pytest.mark.parametrize(
    ("name", "thing"), list(public_things()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_help_has_something_to_say(name, thing):
    if inspect.isfunction(thing) or inspect.isclass(thing):
        assert thing.__doc__, name
    else:
        assert not inspect.isbuiltin(thing), f"{name} is compiled, which loses its docstring"


if __name__ == "__main__":
    print("\n".join(listing()))
