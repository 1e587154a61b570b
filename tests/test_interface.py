"""Programs written against a release must keep working, so every public name, signature and flag is pinned.

interface.txt is release 1.0.0's, and is never edited: each of its lines must stay true, except that a
signature may gain optional arguments at its end, and an enumeration members. What has come since is in
interface_added.txt, which `python tests/test_interface.py` writes.
"""

import enum
import inspect
import re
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

RELEASED = (Path(__file__).parent / "interface.txt").read_text("utf-8").splitlines()
ADDED = Path(__file__).parent / "interface_added.txt"


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def members(name, kind):
    if issubclass(kind, enum.Enum):
        yield f"{name}: {' '.join(member.value for member in kind)}"
        return
    if attrs.has(kind):
        yield from (f"{name}.{field.name}" for field in attrs.fields(kind) if not field.name.startswith("_"))
    parts = [base for base in kind.__mro__ if base is kind or base.__name__.endswith("Methods")]
    for member, value in (pair for part in parts for pair in vars(part).items()):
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
    plumbing += tuple(
        f"dueline.Model.{name}"
        for name in ("constraints", "multi_mode", "detailed", "modes_of", "set_modes", "arrivals")
    )
    return sorted(line for line in interface() if not line.startswith(plumbing))


def additions():
    return [line for line in listing() if line not in RELEASED]


def extends(new, old):
    """Whether `new` is `old` with optional arguments, or an enumeration's further members, at its end.

    An argument that was required may also have become optional.
    """
    for required in re.findall(r"[( ](\w+)(?=[,)])", old):
        new = re.sub(rf"\b{required}=None", required, new)
    if ": " in old and "(" not in old:
        return new.startswith(f"{old} ")
    if not (old.endswith(")") and new.startswith(old[:-1] + ", ")):
        return False
    extra = re.sub(r"\([^()]*\)", "", new[len(old) + 1 : -1]).split(", ")
    return all("=" in argument or argument.startswith("*") for argument in extra)


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("f(a, b=1)", True),
        ("f(a, *, b=(1, 2))", True),
        ("f(a=None, *, b=1)", True),
        ("f(a, b)", False),
        ("f(ab=1)", False),
        ("f()", False),
    ],
)
def test_only_optional_arguments_extend_a_signature(new, fits):
    assert extends(new, "f(a)") == fits


def test_the_released_interface_is_whole():
    added = additions()
    changed = set(RELEASED).difference(listing())
    assert [old for old in changed if not any(extends(new, old) for new in added)] == []


def test_what_has_been_added_is_pinned():
    assert additions() == ADDED.read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    ("name", "thing"), list(public_things()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_help_has_something_to_say(name, thing):
    if inspect.isfunction(thing) or inspect.isclass(thing):
        assert thing.__doc__, name
    else:
        assert not inspect.isbuiltin(thing), f"{name} is compiled, which loses its docstring"


if __name__ == "__main__":
    ADDED.write_text("".join(f"{line}\n" for line in additions()), "utf-8")
