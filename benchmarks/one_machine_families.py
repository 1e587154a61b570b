"""The experiment of Lazarev (2019), table 3.1: five algorithms on the families `l` and `s`."""

from collections.abc import Iterator
from itertools import product
from statistics import fmean, median

import dueline
from benchmarks.harness import Contradiction, table
from dueline.instances.generators import lateness_l, lateness_s

FAMILIES = {"l": lateness_l, "s": lateness_s}
SPREADS = range(20, 61, 10)
CLASSIC = ("mmf", "carlier")
PROPAGATING = ("dichotomy", "hybrid", "auto")
CLASSIC_SECONDS = 0.25
SECONDS = 60


def instances(family: str, size: int, per_cell: int) -> Iterator[dueline.Model]:
    for seed, (_, k_r, k_d) in enumerate(product(range(per_cell), SPREADS, SPREADS)):
        yield FAMILIES[family](size, seed=seed, k_r=k_r, k_d=k_d)


def row(family: str, size: int, per_cell: int, sample: int) -> list[str]:
    runs: dict[str, list[tuple[bool, float, int]]] = {name: [] for name in CLASSIC + PROPAGATING}
    for count, model in enumerate(instances(family, size, per_cell)):
        optima = set()
        for name in CLASSIC + PROPAGATING if count < sample else PROPAGATING:
            result = dueline.solve(model, CLASSIC_SECONDS if name in CLASSIC else SECONDS, algorithm=name)
            runs[name].append((result.status == "optimal", result.seconds, result.statistics.nodes))
            if result.status == "optimal":
                optima.add(result.objective)
        if len(optima) > 1:
            raise Contradiction(f"{model.name} has the optima {optima}")
    return [f"{family}-{size}", *map(cell, runs.values())]


def cell(runs: list[tuple[bool, float, int]]) -> str:
    proved, seconds, nodes = zip(*runs, strict=True)
    times = f"{1000 * median(seconds):.2f} / {1000 * fmean(seconds):.2f}"
    return f"{100 * fmean(proved):.2f} / {times} / {fmean(nodes):.1f}"


def report(quick: bool) -> str:
    sizes, per_cell, sample = ((50, 300), 1, 10) if quick else (range(50, 301, 50), 100, 100)
    rows = [row(family, size, per_cell, sample) for family in FAMILIES for size in sizes]
    return (
        f"Each row is {25 * per_cell:,} instances with a limit of {SECONDS} s; `mmf` and `carlier` get the "
        f"first {sample} and {CLASSIC_SECONDS} s. A cell is % proved / median ms / mean ms / mean nodes.\n\n"
        + table(["set", *(f"`{name}`" for name in CLASSIC + PROPAGATING)], rows)
    )
