"""The files a command writes. A bad destination is refused before the work, not after it."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from dueline.cli import terminal
from dueline.instances import formats
from dueline.instances.errors import InputError
from dueline.instances.model import Model

STANDARD_OUTPUT = Path("-")


def require_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    refuse_overwriting(path, inputs)
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file")
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot be written: it is read-only")
    # A file is replaced by writing another beside it; a pipe or a device is written in place.
    if (path.is_file() or not path.exists()) and not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot be written: the folder is read-only")


def require_writable_folder(path: Path) -> None:
    """The folder may be missing, if it can be made."""
    if not path.exists():
        require_writable(path)
    elif not path.is_dir():
        raise InputError(f"{path}: is a file, not a folder")
    elif not os.access(path, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot be written: the folder is read-only")


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: is also an input, which is never overwritten; choose another name")


def write_each(paths: Iterable[Path], write: Callable[[Path], object]) -> None:
    """A file that fails does not cost the others. The first failure is raised at the end."""
    failures = []
    for path in paths:
        try:
            write(path)
        except InputError as error:
            failures.append(error)
    for failure in failures[1:]:
        terminal.complain(str(failure))
    if failures:
        raise failures[0]


def write_model(model: Model, paths: Sequence[Path], format: str | None) -> None:
    """Without a path, to standard output."""

    def write(path: Path) -> None:
        if path == STANDARD_OUTPUT:
            terminal.write(formats.dumps(model, format or "json"))
        else:
            formats.write(model, path, format)

    write_each(paths or [STANDARD_OUTPUT], write)
