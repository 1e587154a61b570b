"""Proofs of the weighted number of late jobs with releases."""

import statistics
from itertools import product

import dueline
from benchmarks.harness import table
from dueline.instances.generators import late_jobs_s

SPREADS = (1, 5, 10, 20)


def report(quick: bool) -> str:
    limit = 5 if quick else 30
    settings = list(product(SPREADS[::3] if quick else SPREADS, repeat=2))
    rows = []
    for size, seeds in [(140, 1)] if quick else [(140, 2), (200, 1), (500, 1)]:
        models = [late_jobs_s(size, seed=seed, k_r=r, k_d=d) for seed in range(seeds) for r, d in settings]
        results = [dueline.solve(model, limit) for model in models]
        proved = sum(result.status is dueline.Status.OPTIMAL for result in results)
        seconds = [result.seconds for result in results]
        gap = max(1 - (result.bound or 0) / result.objective for result in results if result.objective)
        times = f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s"
        rows.append([size, f"{proved} of {len(results)}", *times, f"{gap:.2%}"])
    return (
        f"Family `late-jobs-s` with weights up to 99, in {len(settings)} settings of the spread of "
        f"releases and of slacks; `auto`, one worker, {limit} s each.\n\n"
    ) + table(["jobs", "proved", "median", "slowest", "largest gap"], rows)
