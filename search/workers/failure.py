"""An exception on its way from a worker to its parent."""

import pickle
import traceback
from contextlib import suppress
from typing import Self

import attrs

from dueline.instances.errors import RuleError


@attrs.frozen
class WorkerFailure:
    """The exception and its cause, each pickled if it can be, and the traceback as text."""

    error: bytes | None
    cause: bytes | None
    summary: str
    traceback: str

    @classmethod
    def of(cls, error: BaseException) -> Self:
        summary = f"{type(error).__name__}: {error}"
        return cls(
            _packed(error), _packed(error.__cause__), summary, "".join(traceback.format_exception(error))
        )

    def rebuilt(self) -> BaseException:
        # Dueline's own errors all pickle, so one that does not came from the user's code.
        error = _unpacked(self.error) or RuleError(self.summary)
        error.__cause__ = _unpacked(self.cause)
        error.add_note(f"In a worker process:\n{self.traceback}")
        return error


def _packed(error: BaseException | None) -> bytes | None:
    import cloudpickle

    # By name if possible, so that the parent gets its own class; else as cloudpickle sent it here.
    for pickler in (pickle, cloudpickle):
        with suppress(Exception):
            return bytes(pickler.dumps(error))
    return None


def _unpacked(data: bytes | None) -> BaseException | None:
    with suppress(Exception):
        error: BaseException | None = None if data is None else pickle.loads(data)
        return error
    return None
