"""Many instances: run side by side, each reported as it ends, and none able to stop the rest."""

import signal
import threading
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import attrs

from dueline.batch.jobs import Job, Lost
from dueline.batch.local import run_locally, usable_cores
from dueline.cli.exits import BY_ANSWER, Exit, diagnose, gravest
from dueline.cli.journal import Journals, Record, fingerprint
from dueline.cli.loading import Loaded
from dueline.cli.options import BatchOptions
from dueline.cli.terminal import complain, counted, note, say, say_json
from dueline.cli.workload import Workload
from dueline.engine.limits import Signal
from dueline.instances.model import Model

Work = Callable[[Model, Signal], Record]


@attrs.frozen
class Question:
    """What a command asks of each instance. `work` must pickle; it returns the instance's `--json` object."""

    work: Work
    answer_field: str
    describe: Callable[[Record], str]
    cores: int = 1


@attrs.frozen
class _Fault:
    status: Exit
    message: str


@attrs.define(eq=False)
class _Instance:
    file: Path
    label: str
    fingerprint: str
    outcome: Record | _Fault | None = None


def run_batch(workload: Workload, question: Question, *, as_json: bool) -> Exit:
    options, outputs = workload.options, workload.outputs
    journal = Journals(outputs, question.answer_field, resume=options.resume) if outputs else None
    with _interrupt_as_signal() as stop:
        batch = _Batch(question, journal, as_json, stop)
        try:
            for instance, outcome in _runner(options, question)(batch.jobs(workload.files), stop=stop):
                batch.finish(instance, outcome)
        finally:
            batch.print_the_rest()
    batch.summarise()
    return Exit.INTERRUPTED if stop.is_set() else gravest(batch.statuses)


def _runner(options: BatchOptions, question: Question) -> Callable[..., Iterator[tuple[_Instance, Any]]]:
    if options.cluster is None:
        return partial(run_locally, processes=options.jobs or max(1, usable_cores() // question.cores))
    from dueline.batch.cluster import run_on_cluster

    return partial(run_on_cluster, address=options.cluster)


@contextmanager
def _interrupt_as_signal() -> Iterator[threading.Event]:
    """The first Ctrl-C asks for an orderly end, so that no result is half written. The second insists."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


def _attempt(work: Work, model: Model, stop: Signal) -> Record | _Fault:
    try:
        return work(model, stop)
    except Exception as error:
        return _Fault(*diagnose(error))


@attrs.define
class _Batch:
    question: Question
    journal: Journals | None
    as_json: bool
    stop: Signal
    statuses: set[Exit] = attrs.field(factory=set)
    tally: Counter[str] = attrs.field(factory=Counter)
    resumed: int = 0
    # Results are saved as they end, but those of one file are printed in the file's order.
    unprinted: defaultdict[Path, deque[_Instance]] = attrs.field(factory=lambda: defaultdict(deque))

    def jobs(self, files: Iterable[Loaded]) -> Iterator[tuple[_Instance, Job]]:
        for file, models in files:
            if isinstance(models, Exception):
                self._report_fault(_Fault(*diagnose(models)))
                continue
            for model in models:
                key = "" if self.journal is None else fingerprint(model)
                earlier = None if self.journal is None else self.journal.claim(key)
                if earlier in BY_ANSWER:
                    self.resumed += 1
                    self._count(earlier)
                    continue
                instance = _Instance(file, f"{file}, {model.name}" if len(models) > 1 else str(file), key)
                self.unprinted[file].append(instance)
                yield instance, partial(_attempt, self.question.work, model)

    def finish(self, instance: _Instance, outcome: Record | _Fault | Lost) -> None:
        if isinstance(outcome, Lost):
            outcome = _Fault(Exit.NO_ANSWER, outcome.reason)
        if isinstance(outcome, _Fault):
            instance.outcome = _Fault(outcome.status, f"{instance.label}: {outcome.message}")
        else:
            instance.outcome = {**outcome, "file": str(instance.file)}
            if self.journal is not None and not self.stop.is_set():  # one cut short is not done
                self.journal.add(instance.fingerprint, instance.outcome)
        waiting = self.unprinted[instance.file]
        while waiting and waiting[0].outcome is not None:
            self._print(waiting.popleft())

    def print_the_rest(self) -> None:
        for waiting in self.unprinted.values():
            while waiting:
                self._print(waiting.popleft())

    def summarise(self) -> None:
        answers = [answer for answer in (*BY_ANSWER, "failed") if self.tally[answer]]
        parts = ", ".join(f"{self.tally[answer]:,} {answer}" for answer in answers)
        summary = counted(self.tally.total(), "instance") + (f": {parts}" if parts else "")
        if self.resumed:
            note(f"{counted(self.resumed, 'instance')} done earlier and skipped")
        if not self.as_json:
            say(summary)
        if self.stop.is_set():
            complain("interrupted" + ("" if self.journal is None else "; --resume goes on from here"))

    def _print(self, instance: _Instance) -> None:
        if isinstance(instance.outcome, _Fault):
            self._report_fault(instance.outcome)
        elif instance.outcome is not None:
            self._count(instance.outcome[self.question.answer_field])
            if self.as_json:
                say_json(instance.outcome)
            else:
                say(f"{instance.label}: {self.question.describe(instance.outcome)}")

    def _count(self, answer: str) -> None:
        self.tally[answer] += 1
        self.statuses.add(BY_ANSWER[answer])

    def _report_fault(self, fault: _Fault) -> None:
        self.tally["failed"] += 1
        self.statuses.add(fault.status)
        complain(fault.message)
