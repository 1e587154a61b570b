"""Where a batch keeps each result as it ends, and finds them again on `--resume`."""

import hashlib
import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from dueline.cli.outputs import require_writable_folder
from dueline.cli.workload import JOURNAL_SUFFIX
from dueline.instances.description import described
from dueline.instances.errors import InputError
from dueline.instances.formats import atomic_write
from dueline.instances.model import Model

Record = dict[str, Any]

_OPENING = b'{"fingerprint": '
_LONGEST_STEM = 60  # characters, each up to 4 bytes; file names end at 255


def fingerprint(model: Model) -> str:
    """Changes when the instance does, so that `--resume` never passes an old answer off as a new one."""
    digest = hashlib.sha256(repr([rule.name for rule in model.propagators]).encode())
    for value in described(model):
        digest.update(ascii(value).encode())
    return digest.hexdigest()[:16]


class Journal:
    """A `.jsonl` file with a line for each result, or a folder with a `.json` file for each."""

    def __init__(self, path: Path, answer_field: str, *, resume: bool) -> None:
        self.path = path
        self.is_folder = path.is_dir() or path.suffix.lower() != JOURNAL_SUFFIX
        self._answers: defaultdict[str, list[str]] = defaultdict(list)
        self._prepare(resume)
        for record in self._in_folder() if self.is_folder else self._in_lines(answer_field):
            if not resume:
                raise _occupied(path)
            if answer_field in record:
                self._answers[record["fingerprint"]].append(record[answer_field])

    def holds(self, key: str) -> bool:
        return bool(self._answers[key])

    def claim(self, key: str) -> str | None:
        """The status or verdict of an earlier result with this fingerprint. Each excuses one instance."""
        return self._answers[key].pop() if self._answers[key] else None

    def add(self, key: str, record: Record) -> None:
        line = json.dumps({"fingerprint": key, **record}).encode() + b"\n"
        if self.is_folder:
            atomic_write(self._free_name(record["instance"]), line)
            return
        with self.path.open("ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())

    def _prepare(self, resume: bool) -> None:
        if self.is_folder:
            require_writable_folder(self.path)
            self.path.mkdir(exist_ok=True)
            return
        self.path.open("ab").close()
        if self.path.stat().st_size and not resume:
            raise _occupied(self.path)

    def _in_folder(self) -> Iterator[Record]:
        records = (_parsed(file.read_bytes()) for file in sorted(self.path.glob("*.json")))
        return (record for record in records if record is not None)

    def _in_lines(self, answer_field: str) -> Iterator[Record]:
        with self.path.open("r+b") as file:
            for number, line in enumerate(file, 1):
                record = _parsed(line)
                if _OPENING.startswith(line[: len(_OPENING)]) and not line.endswith(b"\n"):
                    file.truncate(file.tell() - len(line))  # cut short when the last run was killed
                elif record is not None and answer_field in record:
                    yield record
                elif line.strip():
                    raise InputError(
                        f"{self.path}, line {number}: not a result of this command; choose another --output"
                    )

    def _free_name(self, instance: str) -> Path:
        stem = re.sub(r"[^\w.+-]", "_", instance).lstrip(".")[:_LONGEST_STEM] or "instance"
        names = (self.path / f"{stem}{f'-{copy}' if copy > 1 else ''}.json" for copy in count(1))
        return next(name for name in names if not os.path.lexists(name))


class Journals:
    """Each gets every result. An instance is done only if all hold it."""

    def __init__(self, paths: Sequence[Path], answer_field: str, *, resume: bool) -> None:
        distinct = {os.path.realpath(path): path for path in paths}.values()
        self._each = [Journal(path, answer_field, resume=resume) for path in distinct]

    def claim(self, key: str) -> str | None:
        if not all(journal.holds(key) for journal in self._each):
            return None
        return [journal.claim(key) for journal in self._each].pop()

    def add(self, key: str, record: Record) -> None:
        for journal in self._each:
            if journal.claim(key) is None:
                journal.add(key, record)


def _parsed(text: bytes) -> Record | None:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and isinstance(record.get("fingerprint"), str) else None


def _occupied(path: Path) -> InputError:
    return InputError(f"{path}: it already holds results; add --resume to go on from them, or remove it")
