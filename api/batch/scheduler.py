"""The line to a Dask scheduler, which may freeze or die in the middle of any call."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread
from typing import Any, TypeVar

from dueline.batch.jobs import SECONDS_BETWEEN_CHECKS
from dueline.engine.limits import Signal
from dueline.instances.errors import InputError
from dueline.reference.watch import fulfil

Answer = TypeVar("Answer")

_SECONDS_TO_CONNECT = 10
_SECONDS_OF_SILENCE = 15
_SECONDS_TO_CLOSE = 2


class Stopped(Exception):
    """The stop signal came while the scheduler was being waited for."""


class Scheduler:
    """Every call on `client` that waits for the scheduler goes through `ask`."""

    def __init__(self, address: str, stop: Signal) -> None:
        self.address, self.stop = address, stop
        self.client: Any = None

    def connect(self) -> None:
        try:
            from distributed import Client
            from distributed.versions import VersionMismatchWarning
        except ImportError:
            raise InputError("--cluster needs Dask: pip install 'dueline[cluster]'") from None
        # Dask reports at length the mishaps that get one line here.
        warnings.filterwarnings("ignore", category=VersionMismatchWarning)
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self.client = self._wait_for(
                lambda: Client(self.address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            )
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {self.address}: {error}") from None

    def ask(self, call: Callable[[], Answer]) -> Answer:
        try:
            return self._wait_for(call)
        except OSError:
            raise self._lost() from None
        except Exception:
            self.require_running()  # a client that has lost its scheduler fails in many ways
            raise

    def require_running(self) -> None:
        if self.client is not None and self.client.status != "running":
            raise self._lost() from None

    def close(self) -> None:
        """Dropping the connection cancels the jobs, and a scheduler that does not answer is left behind."""
        if self.client is not None:
            wait([_in_the_background(self.client.close)], _SECONDS_TO_CLOSE)

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self.address}")

    def _wait_for(self, call: Callable[[], Answer]) -> Answer:
        answer = _in_the_background(call)
        overdue = time.monotonic() + _SECONDS_OF_SILENCE
        while not wait([answer], SECONDS_BETWEEN_CHECKS).done:
            if self.stop.is_set():
                raise Stopped
            self.require_running()
            if time.monotonic() > overdue:
                overdue = float("inf")
                warnings.warn(f"the cluster at {self.address} does not answer; waiting for it", stacklevel=1)
        return answer.result()


@contextmanager
def connection(address: str, stop: Signal) -> Iterator[Scheduler]:
    scheduler = Scheduler(address, stop)
    try:
        scheduler.connect()
        yield scheduler
    finally:
        scheduler.close()


def _in_the_background(call: Callable[[], Answer]) -> Future[Answer]:
    """In a daemon thread. An executor would keep the process alive until the call returned."""
    answer: Future[Answer] = Future()
    Thread(target=fulfil, args=(call, answer), daemon=True).start()
    return answer
