"""Whether the machines of a cluster run what this one does."""

import functools
import importlib.metadata
import platform
from collections.abc import Iterator
from typing import Any, NamedTuple

_MISSING = "none"


class Versions(NamedTuple):
    """Of Python only the first two numbers count: the code of a rule travels as bytecode."""

    python: str
    dueline: str
    dask: str

    @classmethod
    def of(cls, python: object, dueline: object, dask: object) -> "Versions":
        """A version that could not be looked up comes as an exception."""
        first, *rest = (found if isinstance(found, str) else _MISSING for found in (python, dueline, dask))
        return cls(".".join(first.split(".")[:2]), *rest)


# They belong to the standard library, so they run on a machine with another Python, or without Dueline.
_QUESTIONS: tuple[tuple[Any, ...], ...] = (
    (platform.python_version,),
    (importlib.metadata.version, "dueline"),
    (importlib.metadata.version, "distributed"),
)


@functools.cache
def local_versions() -> Versions:
    return Versions.of(*(function(*arguments) for function, *arguments in _QUESTIONS))


def scheduler_versions(client: Any) -> Versions:
    def answers() -> Iterator[object]:
        for question in _QUESTIONS:
            try:
                yield client.run_on_scheduler(*question)
            except importlib.metadata.PackageNotFoundError as error:
                yield error

    return Versions.of(*answers())


def worker_versions(client: Any, workers: list[str]) -> dict[str, Versions]:
    """Without the workers that have gone meanwhile."""
    replies = [client.run(*question, workers=workers, on_error="return") for question in _QUESTIONS]
    answers = {worker: [reply.get(worker, OSError()) for reply in replies] for worker in workers}
    return {
        worker: Versions.of(*found)
        for worker, found in answers.items()
        if not any(isinstance(answer, OSError) for answer in found)
    }


def mismatch(who: str, theirs: Versions, ours: Versions) -> str | None:
    """What keeps that machine from running our jobs, in one line."""
    for name, there, here in (
        ("Python", theirs.python, ours.python),
        ("Dueline", theirs.dueline, ours.dueline),
    ):
        if there != here:
            found = f"no {name}" if there == _MISSING else f"{name} {there}"
            return f"{who} has {found}, but this machine has {name} {here}; install the same everywhere"
    return None
