"""Exit statuses, and the status and the one line that each failure gets."""

from collections.abc import Iterable
from enum import IntEnum

import click

from dueline.instances.errors import DuelineError, InternalError


class Exit(IntEnum):
    SUCCESS = 0
    NEGATIVE = 1  # infeasible, a failed check, or disagreement
    BAD_INPUT = 2
    NO_ANSWER = 3
    INTERNAL_ERROR = 4
    INTERRUPTED = 130  # these two as a shell reports death by the signal
    BROKEN_PIPE = 141


BY_ANSWER = {
    "optimal": Exit.SUCCESS,
    "feasible": Exit.SUCCESS,
    "infeasible": Exit.NEGATIVE,
    "unknown": Exit.NO_ANSWER,
    "agree": Exit.SUCCESS,
    "disagree": Exit.NEGATIVE,
    "inconclusive": Exit.NO_ANSWER,
}
"""For each status of a result, and each verdict of a cross-validation."""

_GRAVEST_FIRST = (Exit.INTERNAL_ERROR, Exit.BAD_INPUT, Exit.NEGATIVE, Exit.NO_ANSWER, Exit.SUCCESS)


def gravest(statuses: Iterable[Exit]) -> Exit:
    return min(statuses, key=_GRAVEST_FIRST.index, default=Exit.SUCCESS)


def diagnose(error: Exception) -> tuple[Exit, str]:
    if isinstance(error, click.UsageError):
        command = error.ctx.command_path if error.ctx else "dueline"
        return Exit.BAD_INPUT, f"{' '.join(error.format_message().split())} (see `{command} --help`)"
    if isinstance(error, InternalError):
        return Exit.INTERNAL_ERROR, str(error)
    if isinstance(error, DuelineError):
        return Exit.BAD_INPUT, str(error)
    if isinstance(error, OSError):
        return Exit.BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return Exit.NO_ANSWER, "out of memory"
    hint = "this is a bug in Dueline, and DUELINE_TRACEBACK=1 shows where"
    return Exit.INTERNAL_ERROR, f"{type(error).__name__}: {error}; {hint}"
