"""Whether the files and flags of a command make one instance or a batch."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Self

import attrs
import click

from dueline.cli.loading import Loaded, Loader, instance_files
from dueline.cli.options import BatchOptions
from dueline.cli.outputs import refuse_overwriting
from dueline.instances.model import Model

JOURNAL_SUFFIX = ".jsonl"


@attrs.frozen
class Workload:
    """`single` is the one instance, if there is just one and no flag asks for what only a batch does."""

    files: Iterable[Loaded]
    options: BatchOptions
    outputs: Sequence[Path]
    single: tuple[Path, Model] | None = None

    @classmethod
    def of(
        cls, paths: Sequence[Path], loader: Loader, options: BatchOptions, outputs: Sequence[Path]
    ) -> Self:
        plain = [
            path for path in outputs if path.suffix.lower() not in (JOURNAL_SUFFIX, "") and not path.is_dir()
        ]
        journalled = len(plain) < len(outputs)
        if options.resume and not journalled:
            raise click.UsageError(f"--resume needs --output, with a folder or a {JOURNAL_SUFFIX} file")
        for output in outputs:
            refuse_overwriting(output, paths)
        files: Iterable[Loaded] = loader.each(instance_files(paths, outputs))
        if len(paths) == 1 and not paths[0].is_dir():
            files = [(loaded := next(iter(files)))]
            if isinstance(loaded.models, Exception):
                raise loaded.models
            if len(loaded.models) == 1 and not journalled and options.cluster is None:
                return cls(files, options, outputs, (loaded.file, loaded.models[0]))
        if plain:
            raise click.UsageError(
                f"{plain[0]} can hold one result, and this is a batch; give --output a folder or a "
                f"{JOURNAL_SUFFIX} file, or pick one instance with --instance"
            )
        return cls(files, options, outputs)
