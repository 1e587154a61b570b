"""This checkout against another installation of Dueline, to see that a change has cost no speed."""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import dueline
from benchmarks import job_shop_proofs, large_shops
from benchmarks.harness import Instance, Measurement, MissingData, excesses, named, proofs, table

_SCRIPT = Path(__file__).with_name("solve_once.py")
_REPEATS = 7

Pairs = list[tuple[Measurement, Measurement]]
"""For each run: this checkout's, and the release's."""


def report(quick: bool, release: Path | None = None) -> str:
    if release is None:
        raise MissingData("name the Python of the other installation with --release")
    limit, jobs = (1, 1000) if quick else (10, 1_000_000)
    small = named("jobshop", job_shop_proofs.QUICK if quick else job_shop_proofs.ALL)
    groups = large_shops.GROUPS.values()
    large = [one for problem, names in groups for one in named(problem, names[:1] if quick else names)]
    proving, improving = _race(small, release, limit, 1), _race(large, release, limit, 2)
    scaling = [_pair(str(jobs), "one machine", 1, release, 60, 1) for _ in range(_REPEATS)]
    rows = [
        _times("job-shop proofs, 1 worker", proving),
        _times(f"one machine, {jobs:,} jobs", scaling),
    ]
    quality = [
        [label, proofs(runs), *excesses(runs)]
        for label, runs in zip(("this checkout", "the release"), zip(*improving, strict=True), strict=True)
    ]
    return "\n\n".join(
        [
            f"The two take turns on each instance, in new processes, with a limit of {limit} s.",
            table(
                ["runs", "proved", "by the release", "time over the release's, median", "geometric mean"],
                rows,
            ),
            table(["large instances, 2 workers", "proved", "above best known, median", "mean"], quality),
        ]
    )


def _times(label: str, pairs: Pairs) -> list[str]:
    ratios = [ours.proof_seconds / theirs.proof_seconds for ours, theirs in pairs]
    figures = (f"{average(ratios):.3f}" for average in (statistics.median, statistics.geometric_mean))
    return [label, *map(proofs, zip(*pairs, strict=True)), *figures]


def _race(instances: Sequence[Instance], release: Path, limit: float, workers: int) -> Pairs:
    pairs = []
    with tempfile.TemporaryDirectory() as folder:
        for instance in instances:
            dueline.write(instance.model(), file := f"{folder}/{instance.name}.json")
            pairs.append(_pair(file, instance.name, instance.upper, release, limit, workers))
    return pairs


def _pair(
    source: str, name: str, best_known: int, release: Path, limit: float, workers: int
) -> tuple[Measurement, Measurement]:
    def measure(side: str, python: Path | str) -> Measurement:
        command = [str(python), "-P", str(_SCRIPT), source, str(limit), str(workers)]
        row = Measurement(name, side, best_known, limit, *json.loads(subprocess.check_output(command)))
        print(f"{name:<14}{side:<16}{row}", file=sys.stderr)
        return row

    return measure("this checkout", sys.executable), measure("the release", release)
