"""A batch on this machine: a few processes, each taking one job after another.

A process that dies, of too little memory say, loses only the job it had, and is replaced.
"""

import os
import pickle
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, Generic, TypeVar

import cloudpickle

from dueline.batch.jobs import SECONDS_BETWEEN_CHECKS, Job, Lost
from dueline.engine.limits import Signal
from dueline.search.workers.channel import Channel, wait_for_any
from dueline.search.workers.processes import CannotStart, Child, Children

Key = TypeVar("Key")

_SECONDS_TO_WIND_UP = 1.0


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(jobs: Iterable[tuple[Key, Job]], processes: int, stop: Signal) -> Iterator[tuple[Key, Any]]:
    """Each job's result, as it ends. Jobs are drawn only as processes come free.

    Once `stop` is set no job starts, and those running get a moment to hand in what they have.
    """
    with Children() as children:
        pool: _Pool[Key] = _Pool(children)
        for key, job in jobs:
            if not stop.is_set() and not pool.hand_over(key, job):
                yield key, job(stop)
            yield from pool.collect(0)
            while len(pool.busy) >= processes and not stop.is_set():
                yield from pool.collect(SECONDS_BETWEEN_CHECKS)
            if stop.is_set():
                break
        while pool.busy and not stop.is_set():
            yield from pool.collect(SECONDS_BETWEEN_CHECKS)
        yield from pool.wind_up()


class _Pool(Generic[Key]):
    def __init__(self, children: Children) -> None:
        self.children = children
        self.busy: dict[Child, Key] = {}

    def hand_over(self, key: Key, job: Job) -> bool:
        """Give the job to an idle or a new process; False if it has to run in this one."""
        try:
            packed = cloudpickle.dumps(job)
        except Exception:  # a user's rule may hold anything
            return False
        try:
            child = self._idle_child() or self.children.start(_serve)
        except CannotStart:
            return False
        child.channel.send(packed)
        child.channel.drain()
        self.busy[child] = key
        return True

    def collect(self, seconds: float) -> Iterator[tuple[Key, Any]]:
        if self.busy:
            wait_for_any((child.channel for child in self.busy), seconds)
        for child in list(self.busy):
            results = child.channel.receive()
            if results or child.channel.ended:
                yield self.busy.pop(child), results[0] if results else Lost("its process died")

    def wind_up(self) -> Iterator[tuple[Key, Any]]:
        for child in self.busy:
            with suppress(ProcessLookupError):
                os.kill(child.pid, signal.SIGTERM)
        deadline = time.monotonic() + _SECONDS_TO_WIND_UP
        while self.busy and time.monotonic() < deadline:
            yield from (
                pair for pair in self.collect(SECONDS_BETWEEN_CHECKS) if not isinstance(pair[1], Lost)
            )

    def _idle_child(self) -> Child | None:
        for child in [child for child in self.children.living if child not in self.busy]:
            child.channel.receive()  # only to learn whether it is still there
            if not child.channel.ended:
                return child
            self.children.end(child)
        return None


def _serve(channel: Channel) -> None:
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    while not channel.ended and not stop.is_set():
        wait_for_any([channel], SECONDS_BETWEEN_CHECKS)
        for packed in channel.receive():
            channel.send(pickle.loads(packed)(stop))
            channel.drain()
