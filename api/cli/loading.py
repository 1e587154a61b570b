"""From the files named on the command line to models, with the user's objectives and rules."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, Self

import attrs

from dueline.cli.rules import rule_adder, rule_file
from dueline.cli.terminal import note
from dueline.instances import formats
from dueline.instances.constraints.breaks import Breaks
from dueline.instances.errors import DuelineError, InputError
from dueline.instances.formats.weights import notes_on_weights
from dueline.instances.model import Model
from dueline.instances.schedule import Schedule

_NEVER_INSTANCES = (".html", ".jsonl", ".md", ".pdf", ".png", ".py", ".pyc", ".svg")
_OF_DATES = ("date_order", "timezone")
_OF_TEXT = ("encoding", "delimiter", "decimal")


class Loaded(NamedTuple):
    """A file's models, or why it has none."""

    file: Path
    models: list[Model] | Exception


@attrs.define
class Loader:
    """`changes` are made to each model as it is read. `sources` are the other files that they come from."""

    reading: dict[str, Any]
    objectives: Sequence[str]
    changes: list[Callable[[Model], None]]
    sources: list[Path]
    release_in_pauses: bool = False
    setups_outside_breaks: bool = False
    _noted: set[str] = attrs.field(factory=set, init=False)

    @classmethod
    def from_flags(
        cls,
        objectives: Sequence[str] = (),
        propagators: Sequence[str] = (),
        *,
        release_in_pauses: bool = False,
        setups_outside_breaks: bool = False,
        **reading: Any,
    ) -> Self:
        sources = [file for file in map(rule_file, propagators) if file is not None]
        reading["objective"] = objectives or None  # how a table is read can depend on it
        changes = list(map(rule_adder, propagators))
        return cls(reading, objectives, changes, sources, release_in_pauses, setups_outside_breaks)

    def one(self, file: Path) -> Model:
        model = formats.read(file, **self.reading)
        self._prepare(model, file, "")
        return model

    def each(self, files: Sequence[Path]) -> Iterator[Loaded]:
        """Read the files one at a time, as they are asked for."""
        for file in files:
            try:
                models = formats.read_all(file, **self.reading)
                for model in models:
                    self._prepare(model, file, f"{file}: " if len(files) > 1 else "")
            except Exception as error:
                yield Loaded(file, error)
            else:
                yield Loaded(file, models)

    def schedule(self, file: Path, model: Model, *, ignore_unknown: bool = False) -> Schedule:
        """The flags describe the instance, so those about its text apply here only if they are needed."""

        def read(*flags: str) -> Schedule:
            options = {flag: self.reading[flag] for flag in flags}
            return formats.read_schedule(file, model, ignore_unknown=ignore_unknown, **options)

        try:
            return read(*_OF_DATES)
        except InputError:
            if not any(self.reading[flag] for flag in _OF_TEXT):
                raise
        return read(*_OF_DATES, *_OF_TEXT)

    def change(self, model: Model) -> None:
        if self.objectives:
            model.minimize(*self.objectives)
        for change in self.changes:
            change(model)

    def _prepare(self, model: Model, file: Path, prefix: str) -> None:
        for remark in (*model.notes, *notes_on_weights(model)):
            remark = remark if remark.startswith(prefix) else prefix + remark
            if remark not in self._noted:
                self._noted.add(remark)
                note(remark)
        with about(file):
            self.change(model)
        # Only where it can matter, since local search refuses a model with either.
        if model.constraints.table(Breaks):
            if self.release_in_pauses and model.pausing:
                model.release_in_pauses(model.resources)
            if self.setups_outside_breaks:
                model.keep_setups_outside_breaks(model.machines[host] for host in model.setups)


@contextmanager
def about(file: Path) -> Iterator[None]:
    """Name the file in the errors that its model causes."""
    try:
        yield
    except InputError:
        raise
    except DuelineError as error:
        raise type(error)(f"{'standard input' if str(file) == '-' else file}: {error}") from error


def instance_files(paths: Iterable[Path], outputs: Iterable[Path]) -> list[Path]:
    """The files, each once, with a folder standing for the instance files anywhere in it."""
    files: dict[Path, None] = {}
    saved = set(map(os.path.realpath, outputs))
    for path in paths:
        found = sorted(_files_in(path, saved)) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path}: the folder holds no instance files")
        files.update(dict.fromkeys(found))
    return list(files)


def _files_in(top: Path, outputs: set[str]) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise error

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        subfolders[:] = [
            name
            for name in subfolders
            if name[0] != "." and os.path.realpath(Path(folder, name)) not in outputs
        ]
        for name in names:
            # Excel keeps a ~$ file beside each workbook that is open.
            if not name.startswith((".", "~$")) and not name.lower().endswith(_NEVER_INSTANCES):
                yield Path(folder, name)
