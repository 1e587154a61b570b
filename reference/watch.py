"""Runs a native solver so that limits and Ctrl-C still work."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Protocol, TypeVar

Answer = TypeVar("Answer")

_SECONDS_BETWEEN_POLLS = 0.01
_SECONDS_OF_PATIENCE = 5.0


class Clock(Protocol):
    """What the solvers need of a run's limits."""

    def check(self) -> None:
        """Raise an exception if the run must stop."""

    def remaining(self) -> float | None:
        """Seconds left; None if there is no time limit."""


def run_out(limits: Clock) -> None:
    """A solver stopped at its own copy of the time limit. The original is a moment from agreeing."""
    while limits.remaining() is not None:
        limits.check()
        time.sleep(_SECONDS_BETWEEN_POLLS / 10)


def watched(
    solve: Callable[[], Answer], poll: Callable[[], None], interrupt: Callable[[], None]
) -> tuple[Answer, BaseException | None]:
    """Call `solve` in another thread, and `poll` in this one, where Python handles signals.

    If `poll` raises or Ctrl-C is pressed, `interrupt` is called until `solve` returns. The exception then
    comes back beside the answer, for the caller to raise once it has saved what was found. A solver that
    does not listen is left behind after a while, and the exception is raised here.
    """
    answer: Future[Answer] = Future()
    cause: BaseException | None = None
    patience_ends = math.inf
    threading.Thread(target=_work, args=(solve, answer), daemon=True).start()
    while not answer.done():
        if cause is not None and time.monotonic() > patience_ends:
            raise cause
        try:
            if cause is not None:
                interrupt()  # again and again: a solver that has not quite started misses it
            if not wait([answer], _SECONDS_BETWEEN_POLLS).done and cause is None:
                poll()
        except BaseException as error:
            if cause is None:
                cause, patience_ends = error, time.monotonic() + _SECONDS_OF_PATIENCE
    return answer.result(), cause


def _work(solve: Callable[[], Answer], answer: Future[Answer]) -> None:
    try:
        answer.set_result(solve())
    except BaseException as error:
        answer.set_exception(error)
