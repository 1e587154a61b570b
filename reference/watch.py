"""Runs a native solver so that limits and Ctrl-C still work."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Protocol, TypeVar

Answer = TypeVar("Answer")

_SECONDS_BETWEEN_POLLS = 0.01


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
    solve: Callable[[], Answer],
    poll: Callable[[], None],
    interrupt: Callable[[], None],
    patience: float = math.inf,
) -> tuple[Answer, BaseException | None]:
    """Call `solve` in another thread, and `poll` in this one, where Python handles signals.

    If `poll` raises or Ctrl-C is pressed, `interrupt` is called until `solve` returns. The exception then
    comes back beside the answer, for the caller to raise once it has saved what was found.

    The thread has ended by then, since one that calls back into an exiting interpreter aborts the process.
    Only a solver that stays deaf for `patience` seconds is left behind, and the exception is raised here.
    """
    answer: Future[Answer] = Future()
    thread = threading.Thread(target=fulfil, args=(solve, answer), daemon=True)
    cause: BaseException | None = None
    try:
        thread.start()
        while not wait([answer], _SECONDS_BETWEEN_POLLS).done:
            poll()
        thread.join()
    except BaseException as error:
        cause = error
        if not _stopped(thread, answer, interrupt, time.monotonic() + patience):
            raise
    return answer.result(), cause


def _stopped(
    thread: threading.Thread, answer: Future[Answer], interrupt: Callable[[], None], deadline: float
) -> bool:
    """Whether the solver came to an answer by the deadline. A further Ctrl-C changes nothing."""
    while time.monotonic() < deadline:
        with suppress(KeyboardInterrupt):
            if answer.cancel():  # it had not begun, and now never will
                return False
            interrupt()  # again and again: a solver that has not quite started misses it
            if wait([answer], _SECONDS_BETWEEN_POLLS).done:
                thread.join()
                return True
    return False


def fulfil(call: Callable[[], Answer], answer: Future[Answer]) -> None:
    """The body of a thread: what the call returns or raises goes into `answer`, unless that is cancelled."""
    if answer.set_running_or_notify_cancel():
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)
