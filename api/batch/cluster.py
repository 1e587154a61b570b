"""A batch on a Dask cluster. Models travel with their jobs, so the workers need no shared files.

The scheduler runs a job again elsewhere if its worker dies.
"""

import logging
import pickle
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, Generic, TypeVar

import cloudpickle

from dueline.batch.jobs import SECONDS_BETWEEN_CHECKS, Job, Lost
from dueline.engine.limits import Signal
from dueline.instances.errors import InputError

Key = TypeVar("Key")

_SECONDS_TO_CONNECT = 10
_JOBS_PER_THREAD = 2  # one runs while the next is on its way


def run_on_cluster(jobs: Iterable[tuple[Key, Job]], address: str, stop: Signal) -> Iterator[tuple[Key, Any]]:
    """Each job's result, as it ends. Once `stop` is set, the jobs still on the cluster are cancelled."""
    with _connection(address) as client:
        flight: _Flight[Key] = _Flight(client, address, stop)
        for key, job in jobs:
            flight.submit(key, job)
            yield from flight.collect(down_to=_JOBS_PER_THREAD * sum(client.nthreads().values()))
            if stop.is_set():
                return
        yield from flight.collect(down_to=0)


class _Flight(Generic[Key]):
    """The jobs that are on the cluster."""

    def __init__(self, client: Any, address: str, stop: Signal) -> None:
        self.client = client
        self.address = address
        self.stop = stop
        self.pending = 0
        self.ended: SimpleQueue[tuple[Key, Any]] = SimpleQueue()

    def submit(self, key: Key, job: Job) -> None:
        self._require_scheduler()
        self.pending += 1
        try:
            packed = cloudpickle.dumps(job)
        except Exception as error:  # a user's rule may hold anything
            self.ended.put((key, Lost(f"the model cannot be sent to the cluster: {error}")))
            return
        future = self.client.submit(_perform, packed, pure=False)
        # A thread each: fetching a result whose worker has just died waits for the job to run again.
        Thread(target=self._fetch, args=(key, future), daemon=True).start()

    def collect(self, down_to: int) -> Iterator[tuple[Key, Any]]:
        while (self.pending > down_to or not self.ended.empty()) and not self.stop.is_set():
            try:
                key, result = self.ended.get(timeout=SECONDS_BETWEEN_CHECKS)
            except Empty:
                self._require_scheduler()
                continue
            if isinstance(result, Lost):
                self._require_scheduler()
            self.pending -= 1
            yield key, result

    def _fetch(self, key: Key, future: Any) -> None:
        try:
            self.ended.put((key, future.result()))
        except BaseException as error:  # cancelled, or it killed several workers, or they lack a module
            self.ended.put((key, Lost(f"the cluster could not run it: {type(error).__name__}: {error}")))

    def _require_scheduler(self) -> None:
        if self.client.status != "running":
            raise InputError(f"lost the Dask scheduler at {self.address}")


@contextmanager
def _connection(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--cluster needs Dask: pip install 'dueline[cluster]'") from None
    for name in ("distributed", "distributed.client"):  # they log the mishaps that are handled here
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client: Any = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warnings.warn("the cluster has no workers yet; waiting for one", stacklevel=1)
        yield client


def _perform(packed: bytes) -> Any:
    return pickle.loads(packed)(_Cancellation())


class _Cancellation:
    """Set once nobody wants the running job's result. Dask itself cannot stop a job it has started."""

    def __init__(self) -> None:
        from distributed import get_worker

        worker = get_worker()
        self.task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return bool(self.task.state == "cancelled")
