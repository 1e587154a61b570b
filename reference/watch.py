"""Runs a native solver so that limits and Ctrl-C still work."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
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
    solve: Callable[[], Answer], poll: Callable[[], None], interrupt: Callable[[], None]
) -> tuple[Answer, BaseException | None]:
    """Call `solve` in another thread, and `poll` in this one, where Python handles signals.

    If `poll` raises or Ctrl-C is pressed, `interrupt` is called until `solve` returns. The exception then
    comes back beside the answer, for the caller to raise once it has saved what was found.
    """
    cause: BaseException | None = None
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(solve)
        while not answer.done():
            try:
                if cause is not None:
                    interrupt()  # again and again: a solver that has not quite started misses it
                if not wait([answer], _SECONDS_BETWEEN_POLLS).done and cause is None:
                    poll()
            except BaseException as error:
                cause = cause or error
        return answer.result(), cause
