"""Random models against CP-SAT, and against their own shifted, scaled, mirrored and renamed selves."""

import multiprocessing
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import attrs

from benchmarks.harness import OUTPUT, Contradiction, table
from dueline.instances.random_models import random_model
from dueline.instances.random_plants import PLANT, plant_model
from dueline.validation import campaign, check_invariance

_BATCH = 500
_MODELS_PER_INVARIANCE_CHECK = 20
_SECONDS = 0.5


@attrs.frozen
class Tally:
    counts: Counter[str] = attrs.field(factory=Counter)
    algorithms: Counter[str] = attrs.field(factory=Counter)
    doubts: Counter[str] = attrs.field(factory=Counter)
    faults: list[str] = attrs.field(factory=list)


def report(quick: bool, count: int | None = None) -> str:
    return tallied(range(count or (200 if quick else 100_000)))


def tallied(seeds: range, kind: str | None = None) -> str:
    total, started, batch = Tally(), time.perf_counter(), partial(run_batch, kind=kind)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for tally in pool.map(batch, (seeds[first : first + _BATCH] for first in seeds[::_BATCH])):
            total.counts.update(tally.counts)
            total.algorithms.update(tally.algorithms)
            total.doubts.update(tally.doubts)
            total.faults.extend(tally.faults)
            print(*tally.faults, dict(total.counts), sep="\n", file=sys.stderr)
    if total.faults:
        raise Contradiction("\n".join([f"{len(total.faults)} faults:", *total.faults]))
    method = (
        f"{len(seeds):,} random models, solved by {len(total.algorithms)} algorithms with random switches "
        f"and by CP-SAT, {_SECONDS} s a side; {time.perf_counter() - started:.0f} s on two processes."
    )
    rows = [*total.counts.items(), *((f"inconclusive: {why}", n) for why, n in total.doubts.most_common(5))]
    return f"{method}\n\n{table(['outcome', 'models'], ([what, f'{n:,}'] for what, n in rows))}"


def run_batch(seeds: range, kind: str | None) -> Tally:
    summary = campaign(
        len(seeds), seeds.start, time_limit=_SECONDS, kind=kind, folder=OUTPUT / "disagreements"
    )
    if summary.interrupted:
        raise KeyboardInterrupt
    make = plant_model if kind == PLANT else random_model
    upsets = [check_invariance(make(s), _SECONDS, seed=s) for s in seeds[::_MODELS_PER_INVARIANCE_CHECK]]
    counts = {
        "agree": summary.agreed,
        "disagree": len(summary.disagreements),
        "inconclusive": summary.inconclusive,
        "also shifted, scaled, mirrored and renamed": len(upsets),
        "of those, with a different optimum": sum(map(bool, upsets)),
    }
    faults = [*map(str, summary.disagreements), *(fault for faults in upsets for fault in faults)]
    return Tally(Counter(counts), summary.algorithms, summary.doubts, faults)
