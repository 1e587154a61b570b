"""How promptly every algorithm stops on a large model, and what memory it takes."""

import gc
import multiprocessing
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import chain

import attrs

import dueline
from benchmarks.harness import table
from benchmarks.large_models import CLASSES, KINDS
from benchmarks.one_machine_scale import peak_megabytes
from dueline import generators
from dueline.engine.limits import resident_megabytes

_ENGINE = ("auto", "learning")
_ALSO = {
    "job shop": ("dispatch", "local-search", "cp-sat"),
    "one machine": ("schrage", "mmf", "carlier", "dichotomy", "hybrid"),
}
_GENERAL = (*_ENGINE, *chain(*_ALSO.values()))
_PROMPT_SECONDS = 0.5
_MOST_MEGABYTES = 2048


class Watch:
    """A stop signal that is never set. It notes the longest processor time between two looks at it."""

    def __init__(self) -> None:
        self.last = time.process_time()
        self.longest = 0.0

    def is_set(self) -> bool:
        now = time.process_time()
        self.longest, self.last = max(self.longest, now - self.last), now
        return False


@attrs.frozen
class Stop:
    """One run under a time limit. `wind_up` is the processor time after the last look at the signal."""

    limit: float
    overrun: float
    gap: float
    wind_up: float
    first_schedule: float | None
    has_bound: bool
    megabytes: float

    def faults(self) -> str:
        failed = {
            "overruns": self.overrun > max(0.2, self.limit / 10),
            "slow to stop": max(self.gap, self.wind_up) > _PROMPT_SECONDS,
            "too large": self.megabytes > _MOST_MEGABYTES,
        }
        return ", ".join(fault for fault, found in failed.items() if found)

    def cells(self) -> list[str]:
        return [
            *(f"{seconds:.2f} s" for seconds in (self.limit, max(0, self.overrun), self.gap, self.wind_up)),
            "none" if self.first_schedule is None else f"{self.first_schedule:.2f} s",
            "yes" if self.has_bound else "no",
            f"{self.megabytes:.0f} MB",
            self.faults(),
        ]


def measure(model: dueline.Model, algorithm: str, limit: float) -> Stop:
    watch, started = Watch(), time.monotonic()
    result = dueline.solve(model, limit, algorithm=algorithm, stop=watch)
    overrun, wind_up = time.monotonic() - started - limit, time.process_time() - watch.last
    first = next((step.seconds for step in result.history if step.objective is not None), None)
    return Stop(limit, overrun, watch.longest, wind_up, first, result.bound is not None, peak_megabytes())


def _measure_apart(model: dueline.Model, algorithm: str, limit: float) -> Stop:
    """In a forked process, which has a peak of its own and need not be sent the model."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=lambda: sender.send(measure(model, algorithm, limit)))
    process.start()
    sender.close()
    stop = receiver.recv()
    process.join()
    return stop


def cases(size: int) -> Iterator[tuple[str, dueline.Model, str]]:
    """The engine on each kind of model, and every other algorithm on the largest model that it accepts."""
    for kind, make in KINDS.items():
        model = make(size)
        for algorithm in _ENGINE + _ALSO.get(kind, ()):
            yield kind, model, algorithm
    waiting = [algorithm for algorithm in dueline.algorithms() if algorithm.name not in _GENERAL]
    while waiting and size >= 100:
        for kind, make in CLASSES.items():
            toy = make(100)
            hopeful = [algorithm for algorithm in waiting if algorithm.refusal(toy) is None]
            model = make(size) if hopeful else toy
            for algorithm in hopeful:
                if algorithm.refusal(model) is None:
                    waiting.remove(algorithm)
                    yield kind, model, algorithm.name
        size //= 10
    if waiting:
        raise LookupError(f"no model is accepted by {', '.join(algorithm.name for algorithm in waiting)}")


def growth(solves: int) -> float:
    """The megabytes that small solves add to the process, once it has solved each of the models."""
    families = (generators.job_shop, generators.open_shop, generators.project, generators.lateness_l)
    models = [family(3, seed=seed) for family in families for seed in range(25)]
    held = []
    for rounds in (2, solves // len(models)):
        for _ in range(rounds):
            for model in models:
                dueline.solve(model)
            gc.collect()
        held.append(resident_megabytes())
    return held[1] - held[0]


def _row(kind: str, model: dueline.Model, algorithm: str, limit: float) -> list[str]:
    row = [algorithm, kind, f"{model.size:,}", *_measure_apart(model, algorithm, limit).cells()]
    print(*row, sep="  ", file=sys.stderr)
    return row


def report(quick: bool) -> str:
    size, solves, scale = (1000, 200, 0.1) if quick else (100_000, 10_000, 1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        grown = pool.submit(growth, solves).result()
    rows = [_row(*case, scale * (1.2 if case[2] in _GENERAL else 0.3)) for case in cases(size)]
    header = ["algorithm", "model", "tasks", "limit", "overrun", "longest gap", "wind-up", "first schedule"]
    return (
        "Each run has a process of its own. The gap is the processor time between two looks at the stop "
        "signal, and the wind-up that from the last look to the checked result. "
        f"{sum(bool(row[-1]) for row in rows)} of {len(rows)} runs have a fault. "
        f"{solves:,} small solves in a loop grow the process by {grown:.1f} MB.\n\n"
        + table([*header, "bound", "memory", "fault"], rows)
    )
