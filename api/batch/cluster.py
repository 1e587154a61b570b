"""A batch on a Dask cluster. Models travel with their jobs, so the workers need no shared files.

The scheduler runs a job again elsewhere if its worker dies.
"""

import logging
import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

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
        pending: dict[Any, Key] = {}
        ended: SimpleQueue[Any] = SimpleQueue()

        def collect(down_to: int) -> Iterator[tuple[Key, Any]]:
            while (len(pending) > down_to or not ended.empty()) and not stop.is_set():
                try:
                    future = ended.get(timeout=SECONDS_BETWEEN_CHECKS)
                except Empty:
                    _require_scheduler(client, address)
                else:
                    yield pending.pop(future), _result_of(future)

        for key, job in jobs:
            _require_scheduler(client, address)
            try:
                packed = cloudpickle.dumps(job)
            except Exception as error:  # a user's rule may hold anything
                yield key, Lost(f"the model cannot be sent to the cluster: {error}")
                continue
            future = client.submit(_perform, packed, pure=False)
            pending[future] = key
            future.add_done_callback(ended.put)
            yield from collect(down_to=_JOBS_PER_THREAD * sum(client.nthreads().values()))
            if stop.is_set():
                return
        yield from collect(down_to=0)


@contextmanager
def _connection(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--cluster needs Dask: pip install 'dueline[cluster]'") from None
    log = logging.getLogger("distributed")
    log.setLevel(logging.CRITICAL)  # it logs, with tracebacks, the failures that are reported here in a line
    try:
        client: Any = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            logging.getLogger(__name__).warning("note: the cluster has no workers yet; waiting for one")
        yield client


def _require_scheduler(client: Any, address: str) -> None:
    if client.status != "running":
        raise InputError(f"lost the Dask scheduler at {address}")


def _result_of(future: Any) -> Any:
    try:
        return future.result()
    except Exception as error:  # it killed several workers in turn, or they lack a module
        return Lost(f"the cluster could not run it: {type(error).__name__}: {error}")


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
