"""Random PyJobShop models against its own solver, with each schedule handed back to its own model."""

import sys
import time
from collections import Counter
from importlib.metadata import version
from importlib.util import find_spec

from benchmarks.harness import Contradiction, MissingData, table

_SECONDS = 2


def report(quick: bool, count: int | None = None) -> str:
    if find_spec("pyjobshop") is None:
        raise MissingData("PyJobShop is not installed")
    seeds, started = range(count or (100 if quick else 3200)), time.perf_counter()
    outcomes = run(seeds)
    method = (
        f"{len(seeds):,} random models of PyJobShop {version('pyjobshop')}, one worker and {_SECONDS} s a "
        f"side; {time.perf_counter() - started:.0f} s in all."
    )
    rows = ([what, f"{number:,}"] for what, number in outcomes.most_common())
    return f"{method}\n\n{table(['outcome', 'models'], rows)}"


def run(seeds: range) -> Counter[str]:
    from benchmarks.pyjobshop_trials.models import random_data
    from benchmarks.pyjobshop_trials.trial import Mismatch, compare

    outcomes: Counter[str] = Counter()
    faults = []
    for seed in seeds:
        try:
            outcomes[compare(random_data(seed), _SECONDS)] += 1
        except Mismatch as mismatch:
            faults.append(f"seed {seed}: {mismatch}")
            print(faults[-1], file=sys.stderr)
    if faults:
        raise Contradiction("\n".join([f"{len(faults)} faults:", *faults]))
    return outcomes
