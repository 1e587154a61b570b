"""`with_workers`: the parent searches too, and passes on what each worker finds to the rest."""

import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import attrs

from dueline.engine.limits import LimitReached
from dueline.search.run import Run
from dueline.search.workers.channel import Channel, wait_for_any
from dueline.search.workers.failure import WorkerFailure
from dueline.search.workers.news import News, Peer, add_clauses
from dueline.search.workers.processes import CannotStart, Children

Strategy = Callable[[Run], None]

_SECONDS_BETWEEN_STATISTICS = 0.02
_SECONDS_BETWEEN_IDLE_CHECKS = 0.01


class _Closed(Exception):
    """Unwinds a strategy from `run.sync()`, as a limit does, once nothing is left to find."""


def with_workers(run: Run, own: Strategy, others: Sequence[Strategy]) -> None:
    """Run `own` here and each of `others` in a new process, until the run closes or all have returned.

    Each worker has a run of its own that begins as a copy of this one. Whenever a strategy calls
    `run.sync()`, schedules, bounds, proofs and the clauses in `run.outbox` pass between them. Workers are
    killed at the end, so the statistics they add are those they had last reported from `sync`.

    A worker that dies or reaches the memory limit costs only its own work. One that raises an exception
    makes this call raise it.
    """
    peers: list[Peer] = []
    former_sync, run.sync = run.sync, partial(_sync, run, peers)
    if patience := run.limits.patience:
        patience.hears_of_a_gain = lambda: any(peer.has_brought_better(run) for peer in peers)
    try:
        with Children() as children, suppress(_Closed):
            _start(run, others, children, peers)
            _lead(run, own, peers)
    finally:
        run.sync = former_sync
        if patience:
            patience.hears_of_a_gain = None
        for peer in peers:
            run.add_effort(peer.statistics)


def _start(run: Run, strategies: Sequence[Strategy], children: Children, peers: list[Peer]) -> None:
    try:
        for strategy in strategies:
            child = children.start(partial(_work, _copy_for_worker(run), strategy), run.limits)
            peers.append(Peer(child.channel, run))
    except CannotStart as error:
        warnings.warn(f"going on with fewer workers: {error}", RuntimeWarning, stacklevel=2)


def _copy_for_worker(run: Run) -> Run:
    """The run without what must stay in this process: its callbacks and its stop signal."""
    limits = run.limits.for_worker()
    return Run(
        run.model, limits, run.options, run.ceilings, hint=run.hint, incumbent=run.incumbent, lower=run.lower
    )


def _lead(run: Run, own: Strategy, peers: list[Peer]) -> None:
    try:
        own(run)
        while not run.closed and (busy := [peer.channel for peer in peers if not peer.channel.ended]):
            wait_for_any(busy, _SECONDS_BETWEEN_IDLE_CHECKS)
            run.sync()
            run.limits.check()
        _listen(run, peers)  # the last words of a worker may have been set aside
    except LimitReached:
        _listen(run, peers)  # what has arrived since the last `sync` still counts
        raise


def _sync(run: Run, peers: list[Peer]) -> None:
    _listen(run, peers)
    if run.closed:
        raise _Closed
    for peer in peers:
        if not peer.channel.ended:
            add_clauses(peer.clauses, run.outbox)
            peer.tell(run)
    run.outbox.clear()


def _listen(run: Run, peers: list[Peer]) -> None:
    for peer in peers:
        for message in peer.messages():
            if isinstance(message, WorkerFailure):
                raise message.rebuilt()
            if isinstance(message, News):
                peer.heard(message)
                message.apply_to(run)
                for other in peers:
                    if other is not peer:
                        add_clauses(other.clauses, message.clauses)
            else:
                peer.statistics = message


@attrs.define
class _Worker:
    """A worker's side of the exchange, with the parent as its only peer."""

    run: Run
    parent: Peer
    next_report: float = 0.0

    def sync(self) -> None:
        _sync(self.run, [self.parent])
        if self.parent.channel.ended:
            raise _Closed
        if time.monotonic() >= self.next_report and self.parent.channel.flush():
            self.report_statistics()

    def report_statistics(self) -> None:
        self.parent.channel.send(self.run.statistics())
        self.next_report = time.monotonic() + _SECONDS_BETWEEN_STATISTICS


def _work(run: Run, strategy: Strategy, channel: Channel) -> None:
    worker = _Worker(run, Peer(channel, run))
    run.sync = worker.sync
    try:
        strategy(run)
    except (_Closed, LimitReached, MemoryError):
        pass
    except Exception as error:
        channel.send(WorkerFailure.of(error))
        return
    worker.report_statistics()
    add_clauses(worker.parent.clauses, run.outbox)
    worker.parent.tell_now(run)
