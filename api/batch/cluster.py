"""A batch on a Dask cluster. Models travel with their jobs, so the workers need no shared files.

The scheduler runs a job again elsewhere if its worker dies.
"""

import pickle
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any, Generic, TypeVar

import cloudpickle

from dueline.batch.jobs import SECONDS_BETWEEN_CHECKS, Job, Lost
from dueline.batch.scheduler import Scheduler, Stopped, connection
from dueline.batch.versions import Versions, local_versions, mismatch
from dueline.batch.workforce import Workforce
from dueline.engine.limits import Signal

Key = TypeVar("Key")

_JOBS_PER_THREAD = 2  # one runs while the next is on its way
_SECONDS_BETWEEN_COUNTS = 0.5


def run_on_cluster(jobs: Iterable[tuple[Key, Job]], address: str, stop: Signal) -> Iterator[tuple[Key, Any]]:
    """Each job's result, as it ends. Once `stop` is set, the jobs still on the cluster are cancelled."""
    with suppress(Stopped), connection(address, stop) as scheduler:
        flight: _Flight[Key] = _Flight(scheduler)
        for key, job in jobs:
            yield from flight.make_room()
            flight.submit(key, job)
        yield from flight.land()


class _Flight(Generic[Key]):
    """The jobs that are on the cluster."""

    def __init__(self, scheduler: Scheduler) -> None:
        self.scheduler = scheduler
        self.workforce = Workforce(scheduler)
        self.threads, self.next_count = 0, 0.0
        self.pending = 0
        self.ended: SimpleQueue[tuple[Key, Any]] = SimpleQueue()

    def submit(self, key: Key, job: Job) -> None:
        self.pending += 1
        try:
            packed = cloudpickle.dumps(job)
        except Exception as error:  # a user's rule may hold anything
            self.ended.put((key, Lost(f"the model cannot be sent to the cluster: {error}")))
            return
        client, versions = self.scheduler.client, tuple(self.workforce.versions)
        future = self.scheduler.ask(lambda: client.submit(_perform, packed, versions, pure=False))
        # A thread each: fetching a result whose worker has just died waits for the job to run again.
        Thread(target=self._fetch, args=(key, future), daemon=True).start()

    def make_room(self) -> Iterator[tuple[Key, Any]]:
        self._look_round()
        while self.pending >= _JOBS_PER_THREAD * self.threads or not self.ended.empty():
            yield from self._collect()

    def land(self) -> Iterator[tuple[Key, Any]]:
        while self.pending:
            yield from self._collect()

    def _collect(self) -> Iterator[tuple[Key, Any]]:
        """The next result, if one comes in a moment."""
        try:
            key, result = self.ended.get(timeout=SECONDS_BETWEEN_CHECKS)
        except Empty:
            self._look_round()
            return
        if isinstance(result, Lost):
            self.next_count = 0  # the cause may be one that ends the batch
            self._look_round()
        self.pending -= 1
        yield key, result

    def _look_round(self) -> None:
        if self.scheduler.stop.is_set():
            raise Stopped
        self.scheduler.require_running()
        if time.monotonic() >= self.next_count:
            self.threads = self.workforce.count_threads()
            self.next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS

    def _fetch(self, key: Key, future: Any) -> None:
        try:
            self.ended.put((key, future.result()))
        except BaseException as error:  # cancelled, or it killed several workers, or they lack a module
            self.ended.put((key, Lost(f"the cluster could not run it: {type(error).__name__}: {error}")))


def _perform(packed: bytes, versions: tuple[str, str, str]) -> Any:
    """A worker that joins late can be handed a job before its versions have been asked for."""
    if fault := mismatch("its worker", local_versions(), Versions(*versions)):
        return Lost(fault)
    return pickle.loads(packed)(_Cancellation())


class _Cancellation:
    """Set once nobody wants the running job's result. Dask itself cannot stop a job it has started."""

    def __init__(self) -> None:
        from distributed import get_worker

        worker = get_worker()
        self.task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return bool(self.task.state == "cancelled")
